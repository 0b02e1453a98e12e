// SPDX-License-Identifier: GPL-2.0
/* Needs a clock that counts instructions: a host that stalls the guest makes any access uneven. */
#include "support/test.h"

GUEST_FIXTURE(uniform)

GUEST_TEST(uniform, access_moves_almost_nothing_until_it_is_skewed)
{
	struct workload *workload = workload_start(96, BACKING_ANON, SLOW_NODE);
	long pages = workload->buffer.pages, moved, migrated;
	struct page_set hot = contiguous(pages - pages / 10, pages / 10);
	struct pattern uniform = skewed(all_of(workload), pages);
	int *snapshot;

	placement_move(workload, scattered(0, pages / 3), FAST_NODE);
	guest_leave_fast_room(4);
	snapshot = placement_snapshot(workload, all_of(workload));
	migrated = vmstat("pgmigrate_success");
	uniform.spins = 1000;
	workload_run(workload, uniform);
	module_load("manage=enrolled reserve_mib=4");
	module_enrol(workload);
	/* Asking where the pages are would stall the workload too. */
	ASSERT_TRUE(EVENTUALLY(STATUS(SCAN, SETTLED)));
	module_await_slots(AMPLE_SLOTS);
	moved = placement_changes(workload, snapshot);
	TH_LOG("%ld pages moved", moved);
	EXPECT_LE(moved, pages / 20);
	EXPECT_LE(vmstat("pgmigrate_success") - migrated, pages / 20);

	ASSERT_LE(percent_on(workload, hot, FAST_NODE), 50);
	workload_run(workload, skewed(hot, pages));
	EXPECT_TRUE(reaches(workload, hot, FAST_NODE, 95));
}

TEST_HARNESS_MAIN
