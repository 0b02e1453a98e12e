// SPDX-License-Identifier: GPL-2.0
/* When pages move, and when they had better not. */
#include "support/test.h"

GUEST_FIXTURE(policy)

GUEST_TEST(policy, a_static_threshold_gates_promotion_and_holds_still)
{
	struct workload *workload = workload_start_hot(4, BACKING_ANON);

	module_load("policy=static threshold=4095 " EAGER);
	module_await_slots(2 * AMPLE_SLOTS);
	EXPECT_EQ(0, fast_pages(workload));
	EXPECT_EQ(4095, STATUS(PAIR, THRESHOLD));

	module_set("threshold", "100");
	EXPECT_TRUE(promoted(workload));
	module_await_slots(AMPLE_SLOTS);
	EXPECT_EQ(100, STATUS(PAIR, THRESHOLD));
}

GUEST_TEST(policy, a_dynamic_threshold_recovers_from_too_high_a_start)
{
	struct workload *workload = workload_start_hot(4, BACKING_ANON);

	module_load("threshold=4095 " EAGER);
	EXPECT_TRUE(promoted(workload));
	EXPECT_LT(STATUS(PAIR, THRESHOLD), 4095);
}

GUEST_TEST(policy, cold_pages_stay_where_they_are)
{
	struct workload *cold = workload_start(8, BACKING_ANON, FAST_NODE);
	struct workload *workload = workload_start(16, BACKING_ANON, SLOW_NODE);
	long hot_pages = workload->buffer.pages / 4;
	struct page_set hot = scattered(0, hot_pages), rest = scattered(hot_pages, 3 * hot_pages);

	workload_run(workload, reading(hot));
	module_load(EAGER);
	ASSERT_TRUE(reaches(workload, hot, FAST_NODE, 95));
	module_await_slots(AMPLE_SLOTS);
	EXPECT_EQ(0, pages_on(workload, rest, FAST_NODE));
	EXPECT_EQ(cold->buffer.pages, fast_pages(cold));
}

GUEST_TEST(policy, the_rate_limit_covers_both_directions_together)
{
	const long rate_pages = 4 * PAGES_PER_MIB, burst_s = 1;
	struct workload *cold = workload_start(12, BACKING_ANON, FAST_NODE);
	struct workload *hot = workload_start_hot(12, BACKING_ANON);
	double start_s = now_s();
	long moved;

	module_load("manage=enrolled rate_limit_mib=4 " EAGER);
	module_enrol(hot);
	module_limit(cold, 0);
	do {
		sleep_ms(50);
		moved = fast_pages(hot) + pages_on(cold, all_of(cold), SLOW_NODE);
		ASSERT_LE(moved, (long)(rate_pages * (now_s() - start_s + burst_s)));
		ASSERT_LT(now_s() - start_s, PATIENCE_S);
	} while (moved < (hot->buffer.pages + cold->buffer.pages) * 95 / 100);
}

GUEST_TEST(policy, promotion_leaves_the_fast_node_room_to_allocate)
{
	struct workload *hot = workload_start_hot(64, BACKING_ANON), *newcomer = workload_spawn();
	long kswapd_runs;

	guest_leave_fast_room(40);
	kswapd_runs = vmstat("pageoutrun");
	/* Or other processes' cold pages would make more room. */
	module_load("manage=enrolled reserve_mib=20 " EAGER);
	module_enrol(hot);
	ASSERT_TRUE(EVENTUALLY(fast_pages(hot) >= 8 * PAGES_PER_MIB));
	module_await_slots(AMPLE_SLOTS);

	workload_allocate(newcomer, 12, BACKING_ANON, ANY_NODE);
	EXPECT_GE(percent_on(newcomer, all_of(newcomer), FAST_NODE), 50);
	EXPECT_LE(fast_pages(hot), 32 * PAGES_PER_MIB);
	EXPECT_EQ(kswapd_runs, vmstat("pageoutrun"));
}

/* Three times the room on the fast node, which first touch has filled. */
static struct workload *start_oversized(void)
{
	struct workload *workload = workload_spawn();

	guest_leave_fast_room(32);
	workload_allocate(workload, 96, BACKING_ANON, ANY_NODE);
	return workload;
}

/* A tenth from the end of the buffer, which first touch left on the slow node. */
static bool skewed_phase_is_promoted(struct workload *workload)
{
	long pages = workload->buffer.pages;
	struct page_set hot = contiguous(pages - pages / 10, pages / 10);

	if (percent_on(workload, hot, FAST_NODE) > 50)
		die("the hot set is on the fast node before its time");
	workload_run(workload, skewed(hot, pages));
	return reaches(workload, hot, FAST_NODE, 95);
}

#define SWEEP_STEPS 96

static long sweep_step(struct buffer *buffer, long step)
{
	long pages = buffer->pages / SWEEP_STEPS;

	for (long page = step * pages; page < (step + 1) * pages; page++)
		for (int store = 0; store < 64; store++)
			buffer_store(buffer, page);
	return 0;
}

GUEST_TEST(policy, a_one_pass_sweep_moves_almost_nothing)
{
	struct workload *workload = start_oversized();
	int *snapshot = placement_snapshot(workload, all_of(workload));

	module_load("manage=enrolled");
	module_enrol(workload);
	/* Paced, so that the pass spans many time slots. */
	for (long step = 0; step < SWEEP_STEPS; step++) {
		workload_call(workload, sweep_step, step);
		sleep_ms(40);
	}
	module_await_slots(2);
	EXPECT_LE(placement_changes(workload, snapshot), workload->buffer.pages / 20);
	EXPECT_TRUE(skewed_phase_is_promoted(workload));
}

GUEST_TEST(policy, a_victim_that_turns_hot_is_rescued)
{
	struct workload *resident = workload_spawn(), *hot = workload_start_hot(8, BACKING_ANON);
	long remaining;

	guest_leave_fast_room(32);
	workload_allocate(resident, 32, BACKING_ANON, FAST_NODE);
	module_load("manage=enrolled reserve_mib=4 " EAGER);
	module_enrol(resident);
	module_enrol(hot);
	ASSERT_TRUE(promoted(hot));
	ASSERT_TRUE(EVENTUALLY(STATUS(PAIR, VICTIM_PAGES) > 0));
	remaining = fast_pages(resident);
	ASSERT_LT(remaining, resident->buffer.pages);

	workload_read_all(resident);
	EXPECT_TRUE(EVENTUALLY(STATUS(MOVES, RESCUED_PAGES) > 0));
	EXPECT_GE(fast_pages(resident), remaining * 9 / 10);
}

GUEST_TEST(policy, scanning_backs_off_and_still_notices_a_change)
{
	struct workload *workload = workload_start(32, BACKING_ANON, SLOW_NODE);
	long hot_pages = workload->buffer.pages / 10;
	struct page_set first = scattered(0, hot_pages), second = scattered(hot_pages, hot_pages);

	workload_run(workload, reading(first));
	module_load("");
	ASSERT_TRUE(reaches(workload, first, FAST_NODE, 95));
	ASSERT_TRUE(EVENTUALLY(STATUS(SCAN, SETTLED)));
	workload_run(workload, reading(second));
	EXPECT_TRUE(reaches(workload, second, FAST_NODE, 95));
}

TEST_HARNESS_MAIN
