// SPDX-License-Identifier: GPL-2.0
/* Sampling the dirty bit informs placement and loses no write. Needs the nvm topology. */
#include "support/test.h"

FIXTURE(writes) {
};

FIXTURE_SETUP(writes)
{
	disk_mount();
	guest_begin_test();
	cgroup_create("/app");
	module_load("manage=enrolled " EAGER);
}

GUEST_TEARDOWN(writes)

static long firmware_latency(const char *kind)
{
	return atol(file_read("/sys/devices/system/node/node%d/access0/initiators/%s_latency",
			      SLOW_NODE, kind));
}

GUEST_TEST(writes, the_weight_comes_from_firmware_and_can_be_set)
{
	long firmware_percent = 100 * firmware_latency("write") / firmware_latency("read");

	ASSERT_GT(firmware_percent, 100);
	EXPECT_TRUE(EVENTUALLY(STATUS(PAIR, WRITE_WEIGHT_PERCENT) == firmware_percent));
	module_set("write_weight_percent", "150");
	EXPECT_TRUE(EVENTUALLY(STATUS(PAIR, WRITE_WEIGHT_PERCENT) == 150));
}

GUEST_TEST(writes, the_written_set_takes_the_fast_tier_from_the_read_set)
{
	struct workload *workload = workload_start(32, BACKING_ANON, SLOW_NODE);
	long half = workload->buffer.pages / 2;
	struct page_set read = scattered(0, half), written = scattered(half, half);

	placement_move(workload, read, FAST_NODE);
	workload_run(workload, (struct pattern){
				       .hot = read,
				       .other = written,
				       .other_store_percent = 100,
				       .other_percent = 50,
			       });
	module_limit(workload, 17);
	EXPECT_TRUE(reaches(workload, written, FAST_NODE, 90));
	EXPECT_TRUE(reaches(workload, read, SLOW_NODE, 70));
}

GUEST_TEST(writes, frames_are_sorted_onto_the_clean_and_dirty_lists)
{
	struct workload *workload = workload_start_hot(16, BACKING_ANON);
	long most = workload->buffer.pages * 9 / 10;

	module_enrol(workload);
	ASSERT_TRUE(promoted(workload));
	EXPECT_TRUE(EVENTUALLY(STATUS(PAIR, CLEAN_PAGES) >= most));
	workload_run(workload, skewed(all_of(workload), workload->buffer.pages));
	EXPECT_TRUE(EVENTUALLY(STATUS(PAIR, DIRTY_PAGES) >= most));
}

/*
 * One store to each page, while reads keep the scanner interested. If sampling
 * dropped a dirty bit, no later store would make up for it.
 */
static void store_once_and_be_sampled(struct workload *workload)
{
	workload_call(workload, buffer_store_to_all, 0);
	workload_read_all(workload);
	module_await_slots(AMPLE_SLOTS / 2);
	workload_idle(workload);
}

static struct workload *start_enrolled(enum backing backing)
{
	struct workload *workload = workload_spawn();

	cgroup_enter("/app", workload->pid);
	workload_allocate(workload, 4, backing, SLOW_NODE);
	module_enrol(workload);
	return workload;
}

/* Unmapping is not enough: a page that lingers in a cache would hide a write that was lost. */
static bool try_page_out(struct workload *workload)
{
	workload_call(workload, buffer_advise, MADV_PAGEOUT);
	file_try_write("16M", CGROUP_ROOT "/app/memory.reclaim");
	return atol(file_read(CGROUP_ROOT "/app/memory.current")) <
	       buffer_bytes(&workload->buffer) / 4;
}

static bool page_out(struct workload *workload)
{
	return EVENTUALLY(try_page_out(workload));
}

static long flush_to_disk(struct buffer *buffer, long unused)
{
	return msync(buffer->base, buffer_bytes(buffer), MS_SYNC);
}

GUEST_TEST(writes, none_is_lost_for_writeback)
{
	struct workload *workload = start_enrolled(BACKING_FILE);

	/* First as the pages are promoted, and then where they rest. */
	for (int round = 0; round < 2; round++) {
		ASSERT_EQ(0, workload_call(workload, flush_to_disk, 0));
		store_once_and_be_sampled(workload);
		ASSERT_EQ(0, workload_call(workload, flush_to_disk, 0));
		ASSERT_TRUE(page_out(workload));
		ASSERT_EQ(0, workload_wrong_pages(workload));
	}
}

GUEST_TEST(writes, none_is_lost_for_swap)
{
	struct workload *workload = start_enrolled(BACKING_ANON);
	long swapped_in = vmstat("pswpin");

	disk_swap_on();
	/* The second round stores to clean pages that still have their copy in swap. */
	for (int round = 0; round < 2; round++) {
		store_once_and_be_sampled(workload);
		ASSERT_TRUE(page_out(workload));
		ASSERT_EQ(0, workload_wrong_pages(workload));
	}
	EXPECT_GT(vmstat("pswpin"), swapped_in);
}

GUEST_TEST(writes, none_is_lost_after_madv_free)
{
	const enum backing backings[] = { BACKING_ANON, BACKING_HUGE };

	disk_swap_on();
	for (int i = 0; i < ARRAY_SIZE(backings); i++) {
		struct workload *workload = start_enrolled(backings[i]);

		/* Only the dirty bit tells reclaim that these pages are wanted again. */
		workload_call(workload, buffer_advise, MADV_FREE);
		store_once_and_be_sampled(workload);
		ASSERT_TRUE(page_out(workload));
		EXPECT_EQ(0, workload_wrong_pages(workload));
	}
}

TEST_HARNESS_MAIN
