// SPDX-License-Identifier: GPL-2.0
/* The dry run and the what-if answer, on two tiers. topology.c has them on one. */
#include "what_if.h"

GUEST_FIXTURE(dry_run)

#define DRY_RUN EAGER " dry_run=on manage=enrolled"

static bool is_most_of(long pages, long all)
{
	return pages >= all - all / 4 && pages <= all + all / 8;
}

GUEST_TEST(dry_run, counts_what_then_moves_and_settles)
{
	struct workload *hot = workload_start_hot(16, BACKING_ANON);
	struct workload *over = workload_start(32, BACKING_ANON, FAST_NODE);

	/* The count must not stop at what the rate limit allows a slot. */
	module_load(DRY_RUN " rate_limit_mib=4");
	module_enrol(hot);
	module_limit(over, 8);
	EXPECT_TRUE(EVENTUALLY(STATUS(SCAN, SETTLED) &&
			       is_most_of(STATUS(DRY_RUN, PROMOTE_PAGES), 16 * PAGES_PER_MIB) &&
			       is_most_of(STATUS(DRY_RUN, DEMOTE_PAGES), 24 * PAGES_PER_MIB)))
	TH_LOG("%s", shell("hotlift status")->out);
	EXPECT_CONTAINS(shell_must("hotlift status")->out, "would promote");
	EXPECT_EQ(0, fast_pages(hot));
	EXPECT_EQ(over->buffer.pages, fast_pages(over));
	EXPECT_EQ(0, STATUS(MOVES, PROMOTED_PAGES) + STATUS(MOVES, DEMOTED_PAGES));

	shell_must("hotlift set dry_run=off rate_limit_mib=512");
	EXPECT_TRUE(promoted(hot));
	EXPECT_TRUE(reaches(over, all_of(over), SLOW_NODE, 70));
	EXPECT_EQ(0, STATUS(DRY_RUN, ENABLED));
}

GUEST_TEST(dry_run, stops_moves_that_are_under_way)
{
	struct workload *hot = workload_start_hot(32, BACKING_ANON);
	long moved;

	module_load(EAGER " rate_limit_mib=1");
	ASSERT_TRUE(EVENTUALLY(fast_pages(hot)));
	module_set("dry_run", "on");
	moved = fast_pages(hot);
	ASSERT_LT(moved, hot->buffer.pages);
	module_await_slots(3);
	EXPECT_EQ(moved, fast_pages(hot));
}

GUEST_TEST(dry_run, leaves_huge_pages_whole)
{
	struct workload *workload = workload_start(32, BACKING_HUGE, SLOW_NODE);
	long pages = workload->buffer.pages, huge = huge_mapped_pages(workload);

	workload_run(workload, reading(scattered(0, pages / 16)));
	module_load(DRY_RUN);
	module_limit(workload, 4);
	module_await_slots(2 * AMPLE_SLOTS);
	EXPECT_EQ(0, STATUS(MOVES, HUGE_SURVEYED));
	EXPECT_EQ(huge, huge_mapped_pages(workload));
	module_set("dry_run", "off");
	EXPECT_TRUE(EVENTUALLY(STATUS(MOVES, HUGE_SPLIT)));
}

GUEST_TEST(dry_run, what_if_finds_a_known_skew_and_no_other)
{
	struct workload *workload = workload_start(120, BACKING_ANON, SLOW_NODE);
	long pages = workload->buffer.pages;
	bool at_least;

	workload_run(workload, paced(skewed(scattered(0, pages / 10), pages)));
	module_load(DRY_RUN);
	module_enrol(workload);
	EXPECT_TRUE(EVENTUALLY(what_if_is_near(12, 91)));
	EXPECT_TRUE(EVENTUALLY(what_if_is_near(6, 46)));

	/* Each batch touches every page of so small a hot set, which hides its true share. */
	workload_run(workload, paced(skewed(scattered(0, pages / 80), pages)));
	EXPECT_TRUE(EVENTUALLY(what_if(2, &at_least) >= 30 && at_least));

	workload_run(workload, paced(reading(all_of(workload))));
	EXPECT_TRUE(EVENTUALLY(what_if_is_near(30, 25)));
}

TEST_HARNESS_MAIN
