// SPDX-License-Identifier: GPL-2.0
/* The frames of hotlift top. The guest test has the screen. */
#include "commands.h"

#define PAGES_PER_MIB 256ULL

/* The module's age at each reading. It is gone after the last. */
static const uint64_t *ages_s;
static uint64_t age_s, scale = 1;

static void reply_with_status(void)
{
	struct nl_msg *reply = fake_module_reply(HOTLIFT_CMD_GET_STATUS);
	struct nlattr *pair = nla_nest_start(reply, HOTLIFT_STATUS_A_PAIR);

	PUT_NEST(reply, HOTLIFT_PAIR_A_FAST_NODE, [HOTLIFT_NODE_A_TOTAL_BYTES] = scale << 32,
		 [HOTLIFT_NODE_A_FREE_BYTES] = scale << 30);
	PUT_NEST(reply, HOTLIFT_PAIR_A_SLOW_NODE, [HOTLIFT_NODE_A_ID] = 1);
	nla_put_u64(reply, HOTLIFT_PAIR_A_THRESHOLD, 4095);
	nla_nest_end(reply, pair);
	PUT_NEST(reply, HOTLIFT_STATUS_A_SCAN, [HOTLIFT_SCAN_A_UPTIME_NS] = age_s * 1000000000,
		 [HOTLIFT_SCAN_A_CPU_NS] = age_s * 25000000);
	PUT_NEST(reply, HOTLIFT_STATUS_A_MOVES,
		 [HOTLIFT_MOVES_A_PROMOTED_PAGES] = age_s * scale * 30 * PAGES_PER_MIB,
		 [HOTLIFT_MOVES_A_DEMOTED_PAGES] = age_s * scale * 20 * PAGES_PER_MIB);
	PUT_NEST(reply, HOTLIFT_STATUS_A_SKIPS, [HOTLIFT_SKIP_A_BUSY] = age_s * 3);
	PUT_NEST(reply, HOTLIFT_STATUS_A_HINTS, [HOTLIFT_HINTS_A_PROCESSES] = 1,
		 [HOTLIFT_HINTS_A_TASKS] = age_s * scale * 7);
}

static void reply_with_workload(uint32_t pid, const char *name, uint64_t slow_accesses,
				uint64_t promoted_mib_per_s)
{
	struct nl_msg *reply = fake_module_reply(HOTLIFT_CMD_GET_WORKLOADS);

	nla_put_u32(reply, HOTLIFT_WORKLOAD_A_PID, pid);
	nla_put_string(reply, HOTLIFT_WORKLOAD_A_NAME, name);
	nla_put_u64(reply, HOTLIFT_WORKLOAD_A_SLOW_BYTES, scale * pid << 10);
	nla_put_u64(reply, HOTLIFT_WORKLOAD_A_FAST_ACCESSES, scale * 100);
	nla_put_u64(reply, HOTLIFT_WORKLOAD_A_SLOW_ACCESSES, scale * slow_accesses);
	nla_put_u64(reply, HOTLIFT_WORKLOAD_A_PROMOTED_PAGES,
		    age_s * scale * promoted_mib_per_s * PAGES_PER_MIB);
}

static int answer(enum hotlift_cmd command)
{
	if (command == HOTLIFT_CMD_GET_STATUS) {
		age_s = *ages_s++;
		reply_with_status();
		return age_s ? 0 : -ENODEV;
	}
	reply_with_workload(4194304, "\033[2J\n\xff\1\2\3\4\5\6", 0, 0);
	reply_with_workload(20, "second", 100, 10);
	reply_with_workload(10, "first", 300, 20);
	return 0;
}

#define TOP(count, ...)                                                       \
	({                                                                    \
		ages_s = (const uint64_t[]){ __VA_ARGS__, 0 };                \
		fake_module_answer_with(answer);                              \
		RUN(top_command, "--interval=0.05", "--count=" #count, NULL); \
	})

TEST(rates_are_per_second_of_the_modules_time)
{
	ASSERT_EQ(0, TOP(1, 100, 104));
	EXPECT_CONTAINS(output, "2.5% of a CPU");
	EXPECT_CONTAINS(output, "3.0G of 4.0G   threshold 4095\n");
	EXPECT_CONTAINS(output, "30M/s promoted, 20M/s demoted, 12K/s skipped");
	EXPECT_CONTAINS(output, "7 tasks/s");
	EXPECT_CONTAINS(output, "700/s, 43% of them fast");
}

TEST(the_most_slow_accesses_come_first_with_their_moves_since_the_start)
{
	ASSERT_EQ(0, TOP(2, 100, 101, 104));
	EXPECT_CONTAINS(
		output,
		"LIMIT\n"
		"first                     10    0B   10K    100    300  25%    80M     0B      -\n"
		"second                    20    0B   20K    100    100  50%    40M     0B      -\n"
		"...");
}

TEST(a_reload_gives_no_rate_until_the_next_frame)
{
	ASSERT_EQ(0, TOP(2, 100, 2, 3));
	ASSERT_TRUE(strstr(output, "measuring"));
	EXPECT_CONTAINS(strstr(output, "measuring"), "30M/s promoted");
}

TEST(it_fails_when_the_module_goes)
{
	EXPECT_EQ(EXIT_FAILURE, TOP(5, 100, 101));
	EXPECT_CONTAINS(output, "WORKLOAD");
}

TEST(a_huge_machine_and_an_awkward_name_fit_80_columns)
{
	scale = 255000;
	ASSERT_EQ(0, TOP(1, 100, 101));
	EXPECT_EQ(80, widest_line());
	EXPECT_CONTAINS(output, "\\x05\\x06");
	EXPECT_FALSE(strchr(output, '\033'));
}

TEST_HARNESS_MAIN
