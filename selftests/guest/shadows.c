// SPDX-License-Identifier: GPL-2.0
/* A promoted page keeps its slow frame, at no cost to anyone. */
#include "support/test.h"

#define LINE_BYTES 64

FIXTURE(shadow) {
};

FIXTURE_VARIANT(shadow) {
	enum backing backing;
};

FIXTURE_VARIANT_ADD(shadow, base_pages) {
	BACKING_ANON
};

FIXTURE_VARIANT_ADD(shadow, huge_pages) {
	BACKING_HUGE
};

FIXTURE_SETUP(shadow)
{
	guest_begin_test();
	/* A huge page that is split loses its shadow. */
	module_load("manage=enrolled split=off " EAGER);
}

GUEST_TEARDOWN(shadow)

static bool is_shadowed(struct workload *workload)
{
	long before = leak_shadow_pages();

	workload_read_all(workload);
	module_enrol(workload);
	if (!promoted(workload))
		return false;
	workload_idle(workload);
	return EVENTUALLY(leak_shadow_pages() - before >= workload->buffer.pages * 9 / 10);
}

static long percent_in_old_frames(const struct workload *workload, struct page_set set,
				  const uint64_t *old_frames)
{
	uint64_t *frames = placement_frames(workload);
	long same = 0;

	for (long page = set.first; page < set.first + set.count; page++)
		same += frames[page] == old_frames[page];
	free(frames);
	return 100 * same / set.count;
}

GUEST_TEST(shadow, alternating_read_only_sets_are_evicted_without_writes)
{
	struct workload *workload = workload_start(32, variant->backing, SLOW_NODE);
	long half = workload->buffer.pages / 2, clean;
	struct page_set sets[] = { contiguous(0, half), contiguous(half, half) };
	uint64_t *first_frames = placement_frames(workload);

	module_limit(workload, 18);
	for (int turn = 0; turn < 3; turn++) {
		struct page_set hot = sets[turn % 2], cold = sets[!(turn % 2)];

		workload_run(workload, reading(hot));
		ASSERT_TRUE(reaches(workload, hot, FAST_NODE, 95));
		ASSERT_TRUE(reaches(workload, cold, SLOW_NODE, 75));
		EXPECT_GE(percent_in_old_frames(workload, cold, first_frames), 70);
	}
	clean = STATUS(SHADOWS, CLEAN_EVICTIONS);
	EXPECT_GE(clean, half);
	EXPECT_GE(clean, STATUS(MOVES, DEMOTED_PAGES) * 9 / 10);
	EXPECT_GE(STATUS(SHADOWS, AVOIDED_BYTES), 9 * STATUS(SHADOWS, WRITTEN_BYTES));
}

GUEST_TEST(shadow, a_dirty_eviction_writes_only_the_lines_that_differ)
{
	struct workload *workload = workload_start(16, variant->backing, SLOW_NODE);
	uint64_t *first_frames = placement_frames(workload);
	long pages = workload->buffer.pages, written_in_lines;

	ASSERT_TRUE(is_shadowed(workload));
	workload_call(workload, buffer_store_to_all, 0);
	module_limit(workload, 0);
	ASSERT_TRUE(reaches(workload, all_of(workload), SLOW_NODE, 100));
	module_await_slots(2);

	EXPECT_GE(percent_in_old_frames(workload, all_of(workload), first_frames), 90);
	EXPECT_GE(STATUS(SHADOWS, DIRTY_EVICTIONS), pages * 9 / 10);
	written_in_lines =
		STATUS(SHADOWS, WRITTEN_BYTES) - STATUS(SHADOWS, PLAIN_EVICTIONS) * PAGE_BYTES;
	EXPECT_GE(written_in_lines, pages * LINE_BYTES * 9 / 10);
	EXPECT_LE(written_in_lines, pages * LINE_BYTES * 2);
}

GUEST_TEST(shadow, shadows_off_keeps_none_and_writes_whole_pages)
{
	struct workload *workload = workload_start_hot(8, variant->backing);

	module_set("shadows", "off");
	module_enrol(workload);
	ASSERT_TRUE(promoted(workload));
	EXPECT_EQ(0, leak_shadow_pages());
	workload_idle(workload);
	module_limit(workload, 0);
	ASSERT_TRUE(demoted(workload));
	EXPECT_TRUE(EVENTUALLY(STATUS(SHADOWS, WRITTEN_BYTES) >=
			       buffer_bytes(&workload->buffer) * 9 / 10));
	EXPECT_EQ(0, STATUS(SHADOWS, AVOIDED_BYTES));
}

static long charged_pages(void)
{
	return atol(file_read(CGROUP_ROOT "/app/memory.current")) / PAGE_BYTES;
}

GUEST_TEST(shadow, shadows_are_charged_to_nobody_and_count_as_reclaimable)
{
	struct workload *workload = workload_spawn();
	long pages, charged;

	cgroup_create("/app");
	cgroup_enter("/app", workload->pid);
	workload_allocate(workload, 32, variant->backing, SLOW_NODE);
	pages = workload->buffer.pages;
	charged = charged_pages();
	ASSERT_GE(charged, pages);

	ASSERT_TRUE(is_shadowed(workload));
	EXPECT_TRUE(EVENTUALLY(labs(charged_pages() - charged) < pages / 20));
	EXPECT_TRUE(EVENTUALLY(STATUS(SHADOWS, HELD_PAGES) == leak_shadow_pages()));
	EXPECT_GE((meminfo_kib("KReclaimable:") - meminfo_kib("SReclaimable:")) * 1024,
		  buffer_bytes(&workload->buffer) * 9 / 10);

	/* Back in its old frame, a page must be charged again. */
	module_limit(workload, 0);
	ASSERT_TRUE(demoted(workload));
	EXPECT_TRUE(EVENTUALLY(labs(charged_pages() - charged) < pages / 20));
	workload_stop(workload);
	EXPECT_TRUE(EVENTUALLY(charged_pages() < pages / 20));
}

GUEST_TEST(shadow, shadows_go_at_munmap_and_at_exit)
{
	struct workload *unmaps = workload_start(8, variant->backing, SLOW_NODE);
	struct workload *exits = workload_start(8, variant->backing, SLOW_NODE);
	long pages = exits->buffer.pages;

	ASSERT_TRUE(is_shadowed(unmaps));
	workload_allocate(unmaps, 0, BACKING_ANON, ANY_NODE);
	ASSERT_TRUE(EVENTUALLY(leak_shadow_pages() < pages / 20));

	ASSERT_TRUE(is_shadowed(exits));
	workload_stop(exits);
	EXPECT_TRUE(EVENTUALLY(leak_shadow_pages() < pages / 20));
	EXPECT_GE(STATUS(SHADOWS, RELEASED_PAGES), 2 * pages * 9 / 10);
}

/* Or the counters would tell the heir which lines of the old pages it had guessed. */
GUEST_TEST(shadow, a_frames_next_owner_is_not_compared_with_the_last_ones_shadow)
{
	struct workload *heir = workload_start(16, variant->backing, SLOW_NODE);
	struct workload *first = workload_start(16, variant->backing, SLOW_NODE);

	workload_call(heir, buffer_advise, MADV_DONTNEED);
	guest_leave_fast_room(40);
	ASSERT_TRUE(is_shadowed(first));
	module_limit(heir, 0);
	workload_allocate(first, 0, variant->backing, SLOW_NODE);
	workload_call(heir, buffer_fill_on, FAST_NODE);
	module_await_slots(1);
	ASSERT_TRUE(demoted(heir));
	EXPECT_LT(STATUS(SHADOWS, CLEAN_EVICTIONS) + STATUS(SHADOWS, DIRTY_EVICTIONS), 16);
}

/* A child has the frames, the anon_vma and the addresses that a stranger could get by luck. */
GUEST_TEST(shadow, a_shadow_serves_one_address_space_only)
{
	struct workload *parent = workload_start(4, variant->backing, SLOW_NODE), *child;

	ASSERT_TRUE(is_shadowed(parent));
	child = workload_double_fork(parent);
	workload_allocate(parent, 0, variant->backing, SLOW_NODE);
	module_limit(child, 0);
	ASSERT_TRUE(demoted(child));
	EXPECT_GE(STATUS(SHADOWS, PLAIN_EVICTIONS), child->buffer.pages / 2);
}

GUEST_TEST(shadow, a_process_that_needs_the_memory_gets_it)
{
	struct workload *workload = workload_start(80, variant->backing, SLOW_NODE);
	struct workload *needy = workload_spawn();
	long oom_kills = vmstat("oom_kill");
	int ballast;

	ASSERT_TRUE(is_shadowed(workload));
	ballast = node_squeeze(SLOW_NODE, 8);
	ASSERT_GE(leak_shadow_pages(), 64 * PAGES_PER_MIB);

	/* Bound to the slow node, and more than it has free even below its watermarks. */
	workload_allocate(needy, 64, BACKING_ANON, SLOW_NODE);
	EXPECT_EQ(100, percent_on(needy, all_of(needy), SLOW_NODE));
	EXPECT_EQ(oom_kills, vmstat("oom_kill"));
	EXPECT_LT(leak_shadow_pages(), 64 * PAGES_PER_MIB);
	close(ballast);

	module_limit(workload, 0);
	EXPECT_TRUE(demoted(workload));
}

GUEST_TEST(shadow, a_movable_block_that_holds_shadows_goes_offline)
{
	const char *block_size = file_read("/sys/devices/system/memory/block_size_bytes");
	long block_pages = strtol(block_size, NULL, 16) / PAGE_BYTES, in_block = 0;
	struct workload *workload;
	uint64_t *frames;
	int block;

	ASSERT_EQ(1, node_make_movable(SLOW_NODE, &block, 1));
	workload = workload_start(16, variant->backing, SLOW_NODE);
	frames = placement_frames(workload);
	for (long page = 0; page < workload->buffer.pages; page++)
		in_block += frames[page] / block_pages == block;
	EXPECT_GE(in_block, workload->buffer.pages / 2);
	EXPECT_TRUE(is_shadowed(workload));

	ASSERT_EQ(0, block_offline(block));
	module_limit(workload, 0);
	EXPECT_TRUE(demoted(workload));
	block_online(block);
}

TEST_HARNESS_MAIN
