// SPDX-License-Identifier: GPL-2.0
/* How workloads share the fast tier and the bandwidth for moves. */
#include "support/test.h"

FIXTURE(budget) {
};

FIXTURE_SETUP(budget)
{
	guest_begin_test();
	module_load("manage=enrolled reserve_mib=4 " EAGER);
}

GUEST_TEARDOWN(budget)

/* A workload may exceed its limit by a sixteenth before it is trimmed. */
static long with_slack(long mib)
{
	return mib * PAGES_PER_MIB * 17 / 16;
}

GUEST_TEST(budget, a_limit_stops_promotion)
{
	struct workload *workload = workload_start_hot(32, BACKING_ANON);

	shell_must("hotlift add --pid %d --fast-limit 8M", workload->pid);
	ASSERT_TRUE(EVENTUALLY(fast_pages(workload) >= 6 * PAGES_PER_MIB));
	for (int slot = 0; slot < AMPLE_SLOTS; slot++) {
		module_await_slots(1);
		EXPECT_LE(fast_pages(workload), with_slack(8));
	}
}

GUEST_TEST(budget, trimming_takes_the_cold_pages)
{
	struct workload *workload = workload_start(32, BACKING_ANON, FAST_NODE);
	struct page_set hot = scattered(0, 4 * PAGES_PER_MIB);

	workload_run(workload, reading(hot));
	module_limit(workload, 8);
	ASSERT_TRUE(EVENTUALLY(fast_pages(workload) <= with_slack(8)));
	EXPECT_TRUE(reaches(workload, hot, FAST_NODE, 99));
	EXPECT_GE(fast_pages(workload), 5 * PAGES_PER_MIB);
}

GUEST_TEST(budget, trimming_has_slack)
{
	/* Its stack and libraries take another MiB of the four that it may be over. */
	struct workload *slightly_over = workload_start(65, BACKING_ANON, FAST_NODE);
	struct workload *far_over = workload_start(16, BACKING_ANON, FAST_NODE);

	module_limit(slightly_over, 64);
	module_limit(far_over, 8);
	ASSERT_TRUE(EVENTUALLY(fast_pages(far_over) <= with_slack(8)));
	module_await_slots(2);
	EXPECT_EQ(slightly_over->buffer.pages, fast_pages(slightly_over));
}

GUEST_TEST(budget, a_greedy_neighbour_cannot_take_the_minimum)
{
	struct workload *guaranteed = workload_spawn(), *unprotected = workload_spawn();
	struct workload *greedy = workload_start_hot(48, BACKING_ANON);

	guest_leave_fast_room(36);
	workload_allocate(guaranteed, 16, BACKING_ANON, FAST_NODE);
	workload_allocate(unprotected, 16, BACKING_ANON, FAST_NODE);
	shell_must("hotlift add --pid %d --fast-min 10M", guaranteed->pid);
	module_enrol(unprotected);
	module_enrol(greedy);

	ASSERT_TRUE(reaches(unprotected, all_of(unprotected), SLOW_NODE, 90));
	ASSERT_TRUE(EVENTUALLY(fast_pages(guaranteed) < 12 * PAGES_PER_MIB));
	module_await_slots(AMPLE_SLOTS);
	/* The process's stack and libraries count towards its minimum too. */
	EXPECT_GE(fast_pages(guaranteed), 9 * PAGES_PER_MIB);
}

/* Unlimited, the whole hot set would be fast and the hit rate 100%. */
static bool fits_snugly(const struct workload *workload, struct page_set hot)
{
	return percent_on(workload, hot, FAST_NODE) >= 99 &&
	       fast_pages(workload) <= hot.count * 3 / 2;
}

GUEST_TEST(budget, auto_follows_a_hot_set_that_grows_and_shrinks)
{
	struct workload *workload = workload_start(64, BACKING_ANON, FAST_NODE);
	const long hot_mib[] = { 8, 24, 8 };

	shell_must("hotlift add --pid %d --fast-limit auto", workload->pid);
	for (int phase = 0; phase < ARRAY_SIZE(hot_mib); phase++) {
		struct page_set hot = scattered(0, hot_mib[phase] * PAGES_PER_MIB);

		workload_run(workload, reading(hot));
		ASSERT_TRUE(EVENTUALLY(fits_snugly(workload, hot)))
		TH_LOG("phase %d: %ld%% of %ld hot pages among %ld fast ones", phase,
		       percent_on(workload, hot, FAST_NODE), hot.count, fast_pages(workload));
	}
}

static long percent_fast(const struct workload *workload)
{
	return percent_on(workload, all_of(workload), FAST_NODE);
}

GUEST_TEST(budget, the_first_rank_settles_first_and_all_in_the_end)
{
	/* It is neither the oldest nor the newest, so no accident of order can favour it. */
	struct workload *second = workload_start_hot(8, BACKING_ANON);
	struct workload *first = workload_start_hot(8, BACKING_ANON);
	struct workload *third = workload_start_hot(8, BACKING_ANON);

	module_set("rate_limit_mib", "2");
	module_set("rotate_ms", "600000");
	module_enrol_with(second, HOTLIFT_WORKLOAD_A_PRIORITY, 20);
	module_enrol_with(first, HOTLIFT_WORKLOAD_A_PRIORITY, 10);
	module_enrol_with(third, HOTLIFT_WORKLOAD_A_PRIORITY, 30);

	ASSERT_TRUE(reaches(first, all_of(first), FAST_NODE, 90));
	EXPECT_LT(percent_fast(second), 90);
	EXPECT_LT(percent_fast(third), 50);
	ASSERT_TRUE(reaches(second, all_of(second), FAST_NODE, 90));
	EXPECT_LT(percent_fast(third), 90);
	EXPECT_TRUE(promoted(third));
}

GUEST_TEST(budget, rotation_keeps_the_last_rank_from_starving)
{
	struct workload *first = workload_start_hot(96, BACKING_ANON);
	struct workload *last = workload_start(2, BACKING_ANON, SLOW_NODE);

	module_set("rate_limit_mib", "2");
	module_set("rotate_ms", "1000");
	module_enrol_with(first, HOTLIFT_WORKLOAD_A_PRIORITY, 0);
	module_enrol_with(last, HOTLIFT_WORKLOAD_A_PRIORITY, HOTLIFT_MAX_PRIORITY);
	ASSERT_TRUE(EVENTUALLY(fast_pages(first) > 0));
	workload_read_all(last);
	ASSERT_TRUE(promoted(last));
	EXPECT_LT(percent_fast(first), 75);
}

GUEST_TEST(budget, fcfs_pays_no_heed_to_rank)
{
	struct workload *early = workload_start_hot(12, BACKING_ANON);
	struct workload *ranked_first = workload_start(12, BACKING_ANON, SLOW_NODE);

	module_set("arbiter", "fcfs");
	module_set("rate_limit_mib", "4");
	module_set("rotate_ms", "600000");
	module_enrol_with(early, HOTLIFT_WORKLOAD_A_PRIORITY, HOTLIFT_MAX_PRIORITY);
	module_enrol_with(ranked_first, HOTLIFT_WORKLOAD_A_PRIORITY, 0);
	ASSERT_TRUE(EVENTUALLY(fast_pages(early) > 0));
	workload_read_all(ranked_first);
	ASSERT_TRUE(reaches(early, all_of(early), FAST_NODE, 90));
	EXPECT_LT(percent_fast(ranked_first), 90);
	EXPECT_TRUE(promoted(ranked_first));
}

TEST_HARNESS_MAIN
