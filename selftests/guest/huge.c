// SPDX-License-Identifier: GPL-2.0
/* Huge pages: whole where they are evenly hot, and split where a minority is. */
#include "support/test.h"

#define MINORITY_STRIDE 16

GUEST_FIXTURE(huge)

static struct workload *start_huge(long mib)
{
	struct workload *workload = workload_start(mib, BACKING_HUGE, SLOW_NODE);

	if (huge_mapped_pages(workload) < workload->buffer.pages)
		die("the kernel gave the workload too few huge pages");
	return workload;
}

/* A sixteenth of each huge page is hot. The fast node has room for that, but not for the rest. */
static struct workload *start_with_hot_minority(struct page_set *hot)
{
	struct workload *workload = start_huge(64);

	*hot = (struct page_set){ 0, workload->buffer.pages / MINORITY_STRIDE, MINORITY_STRIDE };
	workload_run(workload, (struct pattern){ .hot = *hot, .hot_store_percent = 20 });
	guest_leave_fast_room(24);
	return workload;
}

static void hurry_khugepaged(void)
{
	file_write("10", THP_DIR "/khugepaged/alloc_sleep_millisecs");
	file_write("10", THP_DIR "/khugepaged/scan_sleep_millisecs");
}

GUEST_TEST(huge, a_hot_minority_is_split_out_and_again_after_khugepaged_has_undone_it)
{
	long splits = vmstat("thp_split_page"), collapses = vmstat("thp_collapse_alloc");
	struct page_set hot;
	struct workload *workload = start_with_hot_minority(&hot);

	module_load("reserve_mib=4 " EAGER);
	ASSERT_TRUE(reaches(workload, hot, FAST_NODE, 95));
	EXPECT_GT(vmstat("thp_split_page"), splits);

	/* Not by where the pages are, since the module may keep up with it. */
	hurry_khugepaged();
	ASSERT_TRUE(EVENTUALLY(vmstat("thp_collapse_alloc") - collapses >=
			       workload->buffer.pages / PAGES_PER_HUGE / 2));
	file_write("3600000", THP_DIR "/khugepaged/scan_sleep_millisecs");
	EXPECT_TRUE(reaches(workload, hot, FAST_NODE, 95));
}

GUEST_TEST(huge, split_off_splits_nothing)
{
	long splits = vmstat("thp_split_page");
	struct page_set hot;
	struct workload *workload = start_with_hot_minority(&hot);

	module_load("reserve_mib=4 split=off " EAGER);
	module_await_slots(3 * AMPLE_SLOTS);
	EXPECT_EQ(splits, vmstat("thp_split_page"));
	EXPECT_TRUE(EVENTUALLY(huge_mapped_pages(workload) >= workload->buffer.pages));

	module_set("split", "on");
	EXPECT_TRUE(reaches(workload, hot, FAST_NODE, 95));
}

GUEST_TEST(huge, evenly_hot_pages_move_whole_both_ways)
{
	struct workload *workload = start_huge(16);
	long pages = workload->buffer.pages, splits = vmstat("thp_split_page");

	workload_run(workload, skewed(all_of(workload), pages));
	module_load(EAGER);
	ASSERT_TRUE(reaches(workload, all_of(workload), FAST_NODE, 100));
	module_await_slots(AMPLE_SLOTS);
	EXPECT_TRUE(EVENTUALLY(huge_mapped_pages(workload) >= pages));

	workload_idle(workload);
	module_limit(workload, 0);
	ASSERT_TRUE(demoted(workload));
	EXPECT_TRUE(EVENTUALLY(huge_mapped_pages(workload) >= pages));
	EXPECT_EQ(splits, vmstat("thp_split_page"));
	EXPECT_GE(STATUS(MOVES, HUGE_MOVED), 2 * pages / PAGES_PER_HUGE);
}

/* Both kinds have their accessed bit set at every scan, and the sparse ones hold the fast tier. */
GUEST_TEST(huge, a_sparse_page_loses_to_a_dense_one)
{
	struct workload *workload = start_huge(32);
	long half = workload->buffer.pages / 2;
	struct page_set sparse = contiguous(0, half), dense = contiguous(half, half);

	placement_move(workload, sparse, FAST_NODE);
	workload_run(workload, (struct pattern){
				       .hot = dense,
				       .other = { 0, half / PAGES_PER_HUGE, PAGES_PER_HUGE },
				       .other_percent = 1,
			       });
	module_load("manage=enrolled " EAGER);
	module_limit(workload, 18);
	EXPECT_TRUE(reaches(workload, dense, FAST_NODE, 95));
	EXPECT_TRUE(reaches(workload, sparse, SLOW_NODE, 70));
}

GUEST_TEST(huge, split_pages_can_collapse_again_after_unloading)
{
	struct page_set hot;
	struct workload *workload = start_with_hot_minority(&hot);

	module_load("reserve_mib=4 " EAGER);
	ASSERT_TRUE(reaches(workload, hot, FAST_NODE, 50));
	module_unload();
	/* khugepaged needs a free huge page on the node that holds most of the parts. */
	guest_release_fast_node();
	hurry_khugepaged();
	EXPECT_TRUE(EVENTUALLY(huge_mapped_pages(workload) >= workload->buffer.pages));
}

TEST_HARNESS_MAIN
