// SPDX-License-Identifier: GPL-2.0
/* The subcommands, run against the fake module. */
#include "commands.h"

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
	put_range(reply, HOTLIFT_PAIR_A_CLEAN_PAGES, HOTLIFT_PAIR_A_OTHER_FAST_NODE, base);
	put_nest(reply, HOTLIFT_PAIR_A_OTHER_FAST_NODE, __HOTLIFT_NODE_A_COUNT, base + 20);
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
	    "metadata_bytes", "mempolicy_bytes", "isolated_bytes", "cache_fast_bytes",
	    "cache_slow_bytes" } },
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
	EXPECT_NUMBER(base + 20 + HOTLIFT_NODE_A_ID, "/pairs/0/other_fast_nodes/0/id");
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

	nla_put_flag(workload, HOTLIFT_WORKLOAD_A_ENROLLED);
	nla_put_flag(workload, HOTLIFT_WORKLOAD_A_FAST_AUTO);
	nla_put_u64(workload, HOTLIFT_WORKLOAD_A_FAST_LIMIT, base);
	nla_put_u64(workload, HOTLIFT_WORKLOAD_A_FAST_MIN, base);
	reply_with_status(99900);
	ASSERT_EQ(0, RUN(status_command, "--verbose", NULL));
	EXPECT_CONTAINS(output, " ~1023T 1023T");
	EXPECT_GE(80, widest_line());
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

TEST(status_starts_with_the_share_and_what_is_in_the_way)
{
	struct nl_msg *workload = reply_with_workload(7, "db", 1 << 20);

	nla_put_flag(workload, HOTLIFT_WORKLOAD_A_ENROLLED);
	nla_put_u64(workload, HOTLIFT_WORKLOAD_A_FAST_LIMIT, 1 << 20);
	reply_with_status(1000);
	ASSERT_EQ(0, RUN(status_command, NULL));
	EXPECT_CONTAINS(output, "\nState      working; placement has settled\nFast share 50% ");
	EXPECT_CONTAINS(output, "try: hotlift set mempolicy=override\n");
	EXPECT_CONTAINS(output, "at its limit: db ");
	EXPECT_FALSE(strstr(output, "hotness"));
	EXPECT_GE(80, widest_line());
	ASSERT_EQ(0, RUN(status_command, "--verbose", NULL));
	EXPECT_CONTAINS(output, "hotness");
}

TEST(options_take_the_spellings_of_the_file)
{
	ASSERT_EQ(0, RUN(add_command, "--cgroup=db.service", "--fast-limit=AUTO", NULL));
	EXPECT_STREQ("/system.slice/db.service",
		     nla_get_string(fake_module_last_attr(HOTLIFT_WORKLOAD_A_CGROUP)));
	EXPECT_NE(NULL, fake_module_last_attr(HOTLIFT_WORKLOAD_A_FAST_AUTO));
	ASSERT_EQ(0, RUN(add_command, "--pid=5", "--fast-limit=max", NULL));
	EXPECT_EQ(HOTLIFT_NO_LIMIT,
		  nla_get_u64(fake_module_last_attr(HOTLIFT_WORKLOAD_A_FAST_LIMIT)));

	reply_with_tunable("rate_limit_mib", "1");
	ASSERT_EQ(0, RUN(set_command, "Rate-Limit-MiB=2", NULL));
	EXPECT_EQ(HOTLIFT_CMD_SET_TUNABLES, fake_module_last_command());
	EXPECT_EQ(EXIT_FAILURE, RUN(set_command, "rate=2", NULL));
	EXPECT_EQ(HOTLIFT_CMD_GET_TUNABLES, fake_module_last_command());
}

TEST(status_names_a_group)
{
	nla_put_string(reply_with_workload(7, "db", 0), HOTLIFT_WORKLOAD_A_GROUP, "user:\033");
	ASSERT_EQ(0, RUN(status_command, NULL));
	EXPECT_CONTAINS(output, "PRIO\nuser:\\x1b ");
	ASSERT_EQ(0, RUN(status_command, "--json", NULL));
	EXPECT_STREQ("\"user:\\u001b\"", json_at("/workloads/0/group"));
}

/* Of 1000 accesses to 100 GiB, 800 go to 4 GiB, 200 to another 16, and none to the rest. */
static void reply_with_forecast(uint64_t saturated_accesses)
{
	struct nl_msg *reply = fake_module_reply(HOTLIFT_CMD_GET_STATUS);

	PUT_NEST(reply, HOTLIFT_STATUS_A_DRY_RUN, [HOTLIFT_DRY_RUN_A_ENABLED] = 1,
		 [HOTLIFT_DRY_RUN_A_PROMOTE_PAGES] = 512, [HOTLIFT_DRY_RUN_A_DEMOTE_PAGES] = 256);
	PUT_NEST(reply, HOTLIFT_STATUS_A_BAND, [HOTLIFT_BAND_A_BYTES] = 4ULL << 30,
		 [HOTLIFT_BAND_A_ACCESSES] = 800,
		 [HOTLIFT_BAND_A_SATURATED_ACCESSES] = saturated_accesses);
	PUT_NEST(reply, HOTLIFT_STATUS_A_BAND, [HOTLIFT_BAND_A_BYTES] = 16ULL << 30,
		 [HOTLIFT_BAND_A_ACCESSES] = 200);
	PUT_NEST(reply, HOTLIFT_STATUS_A_BAND, [HOTLIFT_BAND_A_BYTES] = 80ULL << 30,
		 [HOTLIFT_BAND_A_HUGE_BYTES] = 40ULL << 30);
}

TEST(status_answers_what_if_from_the_hottest_band_down)
{
	reply_with_forecast(100);
	ASSERT_EQ(0, RUN(status_command, NULL));
	EXPECT_CONTAINS(output, "it would promote 2.0M and demote 1.0M");
	EXPECT_CONTAINS(output, "fast memory     1.0G  2.0G  4.0G  8.0G   16G   32G   64G\n");
	EXPECT_CONTAINS(output, "would serve      20%   40%   80%   85%   95%  100%  100%\n");
	EXPECT_CONTAINS(output, "40G is in huge pages");
	EXPECT_FALSE(strstr(output, "at least"));

	ASSERT_EQ(0, RUN(status_command, "--json", "--what-if=0", "--what-if=12G", "--what-if=8E",
			 NULL));
	EXPECT_NUMBER(0, "/what_if/0/fast_accesses");
	EXPECT_NUMBER(12ULL << 30, "/what_if/1/fast_bytes");
	EXPECT_NUMBER(900, "/what_if/1/fast_accesses");
	EXPECT_NUMBER(100, "/what_if/1/slow_accesses");
	EXPECT_NUMBER(1000, "/what_if/2/fast_accesses");
	EXPECT_NUMBER(512, "/dry_run/promote_pages");
	EXPECT_NUMBER(800, "/bands/0/accesses");
}

TEST(status_says_when_what_if_is_a_lower_bound)
{
	reply_with_forecast(700);
	ASSERT_EQ(0, RUN(status_command, NULL));
	EXPECT_CONTAINS(output, "at least");
	ASSERT_EQ(0, RUN(status_command, "--json", NULL));
	EXPECT_STREQ("true", json_at("/what_if/0/at_least"));
	EXPECT_NUMBER(700, "/bands/0/saturated_accesses");
}

TEST(status_gives_no_what_if_before_it_has_seen_an_access)
{
	ASSERT_EQ(0, RUN(status_command, "--what-if=1G", NULL));
	EXPECT_CONTAINS(output, "no accesses have been sampled");
	EXPECT_FALSE(strstr(output, "Dry run"));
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
