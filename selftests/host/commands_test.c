// SPDX-License-Identifier: GPL-2.0
/* The subcommands, run against the fake module. */
#include <json-c/json.h>

#include "command.h"
#include "fake_module.h"
#include "support.h"

#define RUN(command, ...) run(&(command), (char *[]){ #command, __VA_ARGS__ })

static char output[16384];

/* Leaves what @command printed in output. @argv ends with NULL. */
static int run(const struct command *command, char **argv)
{
	struct hotlift *hl = hotlift_open();
	FILE *real_stdout = stdout;
	int argc = 0, status;

	while (argv[argc])
		argc++;
	optind = 0;
	output[0] = '\0';
	stdout = fmemopen(output, sizeof(output), "w");
	status = command->run(hl, argc, argv);
	fclose(stdout);
	stdout = real_stdout;
	hotlift_close(hl);
	return status;
}

/* Gives each attribute of [first, end) the value base + its number. */
static void put_range(struct nl_msg *reply, int first, int end, uint64_t base)
{
	for (int type = first; type < end; type++)
		nla_put_u64(reply, type, base + type);
}

static void put_nest(struct nl_msg *reply, int type, int end, uint64_t base)
{
	struct nlattr *nest = nla_nest_start(reply, type);

	put_range(reply, 2, end, base); /* after UNSPEC and PAD */
	nla_nest_end(reply, nest);
}

static void reply_with_status(uint64_t base)
{
	struct nl_msg *reply = fake_module_reply(HOTLIFT_CMD_GET_STATUS);
	struct nlattr *pair = nla_nest_start(reply, HOTLIFT_STATUS_A_PAIR);

	put_nest(reply, HOTLIFT_PAIR_A_FAST_NODE, __HOTLIFT_NODE_A_COUNT, base);
	put_nest(reply, HOTLIFT_PAIR_A_SLOW_NODE, __HOTLIFT_NODE_A_COUNT, base + 10);
	nla_put_string(reply, HOTLIFT_PAIR_A_SOURCE, "parameters");
	put_range(reply, HOTLIFT_PAIR_A_CLEAN_PAGES, __HOTLIFT_PAIR_A_COUNT, base);
	nla_nest_end(reply, pair);
	put_nest(reply, HOTLIFT_STATUS_A_SCAN, __HOTLIFT_SCAN_A_COUNT, base);
	put_nest(reply, HOTLIFT_STATUS_A_MOVES, __HOTLIFT_MOVES_A_COUNT, base);
	put_nest(reply, HOTLIFT_STATUS_A_SKIPS, __HOTLIFT_SKIP_A_COUNT, base);
	put_nest(reply, HOTLIFT_STATUS_A_SHADOWS, __HOTLIFT_SHADOWS_A_COUNT, base);
	put_nest(reply, HOTLIFT_STATUS_A_HINTS, __HOTLIFT_HINTS_A_COUNT, base);
}

static struct nl_msg *reply_with_workload(uint32_t pid, const char *name, uint64_t base)
{
	struct nl_msg *reply = fake_module_reply(HOTLIFT_CMD_GET_WORKLOADS);

	nla_put_u32(reply, HOTLIFT_WORKLOAD_A_PID, pid);
	nla_put_string(reply, HOTLIFT_WORKLOAD_A_NAME, name);
	put_range(reply, HOTLIFT_WORKLOAD_A_FAST_BYTES, HOTLIFT_WORKLOAD_A_GROUP, base);
	return reply;
}

static void reply_with_tunable(const char *name, const char *value)
{
	struct nl_msg *reply = fake_module_reply(HOTLIFT_CMD_GET_TUNABLES);

	nla_put_string(reply, HOTLIFT_TUNABLE_A_NAME, name);
	nla_put_string(reply, HOTLIFT_TUNABLE_A_VALUE, value);
	nla_put_string(reply, HOTLIFT_TUNABLE_A_ACCEPTS, "1..9");
}

/* The JSON at @path in the output. It lives as long as the test. */
static const char *json_at(const char *path)
{
	struct json_object *value;

	if (json_pointer_get(json_tokener_parse(output), path, &value))
		return "absent";
	return json_object_to_json_string_ext(value, JSON_C_TO_STRING_PLAIN);
}

#define EXPECT_NUMBER(expected, path) EXPECT_EQ(expected, strtoull(json_at(path), NULL, 10))

/* Scripts rely on every key here. The keys follow the attributes from @first on. */
static const struct {
	const char *object;
	int first;
	const char *keys[16];
} frozen_keys[] = {
	{ "/pairs/0/fast_node",
	  HOTLIFT_NODE_A_ID,
	  { "id", "total_bytes", "free_bytes", "read_ns", "write_ns", "bandwidth_mbps" } },
	{ "/pairs/0",
	  HOTLIFT_PAIR_A_CLEAN_PAGES,
	  { "clean_pages", "dirty_pages", "victim_pages", "threshold", "benefit_ns", "hotness",
	    "utilisation_percent", "write_weight_percent" } },
	{ "/scan", HOTLIFT_SCAN_A_SLOTS, { "slots" } },
	{ "/scan",
	  HOTLIFT_SCAN_A_EXPOSURE_US,
	  { "exposure_us", "cpu_ns", "uptime_ns", "entries", "tables_skipped", "managed_bytes",
	    "metadata_bytes" } },
	{ "/moves",
	  HOTLIFT_MOVES_A_PROMOTED_PAGES,
	  { "promoted_pages", "demoted_pages", "rescued_pages", "huge_moved", "huge_surveyed",
	    "huge_split", "cpu_ns" } },
	{ "/skips",
	  HOTLIFT_SKIP_A_CPUSET,
	  { "cpuset", "mempolicy", "locked", "pinned", "unmanaged", "busy", "gone", "no_room",
	    "mixed", "hinted" } },
	{ "/shadows",
	  HOTLIFT_SHADOWS_A_HELD_PAGES,
	  { "held_pages", "clean_evictions", "dirty_evictions", "plain_evictions", "written_bytes",
	    "avoided_bytes", "released_pages" } },
	{ "/hints",
	  HOTLIFT_HINTS_A_PROCESSES,
	  { "processes", "fast_bytes", "pinned_bytes", "tasks", "hit_bytes", "miss_free_bytes",
	    "miss_replace_bytes", "miss_full_bytes", "bypass_bytes", "prefetched_bytes",
	    "evicted_clean_bytes", "evicted_dirty_bytes", "helped_bytes", "refused" } },
	{ "/workloads/0",
	  HOTLIFT_WORKLOAD_A_FAST_BYTES,
	  { "fast_bytes", "slow_bytes", "fast_accesses", "slow_accesses", "promoted_pages",
	    "demoted_pages" } },
};

TEST(each_attribute_reaches_its_json_key)
{
	const uint64_t base = 1ULL << 40;
	char path[64];

	reply_with_status(base);
	reply_with_workload(7, "db", base);
	ASSERT_EQ(0, RUN(status_command, "--json", NULL));
	for (size_t i = 0; i < ARRAY_SIZE(frozen_keys); i++) {
		for (int key = 0; frozen_keys[i].keys[key]; key++) {
			snprintf(path, sizeof(path), "%s/%s", frozen_keys[i].object,
				 frozen_keys[i].keys[key]);
			EXPECT_NUMBER(base + frozen_keys[i].first + key, path)
			TH_LOG("at %s", path);
		}
	}
	EXPECT_NUMBER(base + 10 + HOTLIFT_NODE_A_ID, "/pairs/0/slow_nodes/0/id");
	EXPECT_STREQ("true", json_at("/scan/settled"));
	EXPECT_STREQ("null", json_at("/workloads/0/fast_limit_bytes"));
	EXPECT_STREQ("null", json_at("/workloads/0/cgroup"));
	EXPECT_STREQ("null", json_at("/workloads/0/uid"));
}

TEST(json_names_hold_no_raw_controls)
{
	reply_with_workload(7, "\"\033\x7f\xc2\x9b\xff", 0);
	ASSERT_EQ(0, RUN(status_command, "--json", NULL));
	EXPECT_CONTAINS(output, "\"name\":\"\\\"\\u001b\\u007f\\u009b\ufffd\"");
}

TEST(status_fits_80_columns_on_a_huge_machine)
{
	const uint64_t base = 1023ULL << 40;
	struct nl_msg *workload =
		reply_with_workload(4194304, "\1\2\3\4\5\6\7\1\2\3\4\5\6\7", base);
	char *rest = output;

	nla_put_flag(workload, HOTLIFT_WORKLOAD_A_ENROLLED);
	nla_put_flag(workload, HOTLIFT_WORKLOAD_A_FAST_AUTO);
	nla_put_u64(workload, HOTLIFT_WORKLOAD_A_FAST_LIMIT, base);
	nla_put_u64(workload, HOTLIFT_WORKLOAD_A_FAST_MIN, base);
	reply_with_status(99900);
	ASSERT_EQ(0, RUN(status_command, NULL));
	EXPECT_CONTAINS(output, " ~1023T 1023T");
	while (rest)
		EXPECT_GE(80, strlen(strsep(&rest, "\n")));
}

TEST(status_shows_the_enrolled_and_then_the_largest)
{
	for (int pid = 101; pid <= 112; pid++)
		reply_with_workload(pid, "worker", pid);
	nla_put_flag(reply_with_workload(9, "tiny", 0), HOTLIFT_WORKLOAD_A_ENROLLED);
	ASSERT_EQ(0, RUN(status_command, NULL));
	EXPECT_CONTAINS(output, "PRIO\ntiny ");
	EXPECT_CONTAINS(output, " 103 ");
	EXPECT_FALSE(strstr(output, " 102 "));
	EXPECT_CONTAINS(output, "and 2 smaller");
}

TEST(add_sends_its_options)
{
	ASSERT_EQ(0,
		  RUN(add_command, "--cgroup", "/db", "--fast-limit=1G", "--priority", "0", NULL));
	EXPECT_STREQ("/db", nla_get_string(fake_module_last_attr(HOTLIFT_WORKLOAD_A_CGROUP)));
	EXPECT_EQ(1 << 30, nla_get_u64(fake_module_last_attr(HOTLIFT_WORKLOAD_A_FAST_LIMIT)));
	EXPECT_EQ(0, nla_get_u32(fake_module_last_attr(HOTLIFT_WORKLOAD_A_PRIORITY)));
}

TEST(the_last_limit_given_wins)
{
	ASSERT_EQ(0, RUN(add_command, "--pid=5", "--fast-limit=1G", "--fast-limit=auto", NULL));
	EXPECT_NE(NULL, fake_module_last_attr(HOTLIFT_WORKLOAD_A_FAST_AUTO));
	EXPECT_EQ(NULL, fake_module_last_attr(HOTLIFT_WORKLOAD_A_FAST_LIMIT));

	ASSERT_EQ(0, RUN(add_command, "--pid=5", "--fast-limit=auto", "--fast-limit=none", NULL));
	EXPECT_EQ(NULL, fake_module_last_attr(HOTLIFT_WORKLOAD_A_FAST_AUTO));
	EXPECT_EQ(HOTLIFT_NO_LIMIT,
		  nla_get_u64(fake_module_last_attr(HOTLIFT_WORKLOAD_A_FAST_LIMIT)));
}

TEST(get_shows_whatever_the_module_describes)
{
	reply_with_tunable("apples", "1");
	reply_with_tunable("pears", "2");
	ASSERT_EQ(0, RUN(get_command, NULL));
	EXPECT_STREQ("apples=1\npears=2\n", output);
	ASSERT_EQ(0, RUN(get_command, "pears", "--describe", NULL));
	EXPECT_CONTAINS(output, "pears=2  (1..9)");
	ASSERT_EQ(0, RUN(get_command, "pears", "--json", NULL));
	EXPECT_STREQ("\"2\"", json_at("/pears/value"));
	EXPECT_STREQ("absent", json_at("/apples"));
	EXPECT_EQ(EXIT_FAILURE, RUN(get_command, "pears", "plums", NULL));
	EXPECT_STREQ("", output);
}

TEST_HARNESS_MAIN
