// SPDX-License-Identifier: GPL-2.0
/* What hints do to placement: the directory's four cases, eviction, advice and the scanner. */
#include <numaif.h>
#include <sys/mman.h>

#include "hinting.h"

#define TILE_MIB 4
#define TILE_BYTES (TILE_MIB * MIB)
#define TILE_PAGES (TILE_MIB * PAGES_PER_MIB)
#define TILES 6
/* Two tiles, and a little for what the scanner finds hot in the workload's own code and stack. */
#define LIMIT_MIB (2 * TILE_MIB + 1)
/* Of a tile. The rest of an evicted one may stay in what the limit leaves over. */
#define EVICTED_PERCENT 25
#define ALL_PERCENT 99

static struct page_set tile(long index)
{
	return contiguous(index * TILE_PAGES, TILE_PAGES);
}

static struct workload *start_tiles(enum backing backing)
{
	struct workload *workload = workload_start(TILES * TILE_MIB, backing, SLOW_NODE);

	module_load("manage=enrolled");
	module_limit(workload, LIMIT_MIB);
	return workload;
}

static void run_task(const struct workload *workload, long index, uint32_t flags)
{
	begin(workload, index, tile(index), flags);
	end(workload, index);
}

static long bind_first_tile(struct buffer *buffer, long node)
{
	unsigned long mask = 1UL << node;

	return mbind(buffer->base, TILE_BYTES, MPOL_BIND, &mask, 8 * sizeof(mask), 0);
}

GUEST_FIXTURE(fresh)

/* The last few pages that a CPU faulted in are on no LRU list yet. */
static void refill_on_another_cpu(struct workload *workload)
{
	module_unload();
	module_load("manage=enrolled policy=static threshold=4095");
	module_enrol(workload);
	confine_to_cpu(0, 0);
	confine_to_cpu(workload->pid, 1);
	workload_call(workload, buffer_advise, MADV_DONTNEED);
	workload_call(workload, buffer_fill_on, SLOW_NODE);
}

static void begin_alone(const struct workload *workload)
{
	struct hotlift_hint_range range = range_of(&workload->buffer, all_of(workload), 0);

	hint_ask((struct hint){ .op = HOTLIFT_HINT_BEGIN,
				.flags = HOTLIFT_HINT_F_ALONE,
				.pid = workload->pid,
				.ranges = &range,
				1 });
}

GUEST_TEST(fresh, pages_that_another_cpu_just_faulted_in_are_fetched)
{
	struct workload *workload = workload_start(1, BACKING_ANON, SLOW_NODE);

	refill_on_another_cpu(workload);
	begin_alone(workload);
	EXPECT_EQ(workload->buffer.pages, fast_pages(workload));
}

/* The scanner counts such pages too, so an attempt that it joins gives too much. */
static bool a_hint_counts_each_bound_page_once(struct workload *workload)
{
	long skipped;

	refill_on_another_cpu(workload);
	skipped = module_figure(HOTLIFT_STATUS_A_SKIPS, HOTLIFT_SKIP_A_MEMPOLICY);
	begin_alone(workload);
	skipped = module_figure(HOTLIFT_STATUS_A_SKIPS, HOTLIFT_SKIP_A_MEMPOLICY) - skipped;
	return skipped >= TILE_PAGES / 2 && skipped <= TILE_PAGES;
}

GUEST_TEST(fresh, a_second_round_counts_no_skip_twice)
{
	struct workload *workload = workload_start(TILE_MIB, BACKING_ANON, SLOW_NODE);

	ASSERT_EQ(0, workload_call(workload, bind_first_tile, SLOW_NODE));
	EXPECT_TRUE(EVENTUALLY(a_hint_counts_each_bound_page_once(workload)));
}

FIXTURE(tiles) {
	struct workload *workload;
};

FIXTURE_VARIANT(tiles) {
	enum backing backing;
};

FIXTURE_VARIANT_ADD(tiles, base) {
	BACKING_ANON
};

FIXTURE_VARIANT_ADD(tiles, huge) {
	BACKING_HUGE
};

FIXTURE_SETUP(tiles)
{
	guest_begin_test();
	self->workload = start_tiles(variant->backing);
}

GUEST_TEARDOWN(tiles)

GUEST_TEST(tiles, take_each_of_the_four_cases)
{
	struct workload *workload = self->workload;
	long huge_pages = huge_mapped_pages(workload);

	run_task(workload, 0, HOTLIFT_RANGE_F_WRITE);
	EXPECT_GE(fast_percent(workload, tile(0)), ALL_PERCENT);
	EXPECT_EQ(fast_pages(workload) * PAGE_BYTES, STATUS(HINTS, MISS_FREE_BYTES));
	workload_call(workload, buffer_store_to_all, 0);

	run_task(workload, 1, 0);
	run_task(workload, 0, 0);
	EXPECT_GE(STATUS(HINTS, HIT_BYTES), TILE_BYTES * ALL_PERCENT / 100);

	/* Tile 1 was fetched later than tile 0, but used earlier. */
	begin(workload, 2, tile(2), 0);
	EXPECT_GE(fast_percent(workload, tile(2)), ALL_PERCENT);
	EXPECT_GE(fast_percent(workload, tile(0)), ALL_PERCENT);
	EXPECT_LE(fast_percent(workload, tile(1)), EVICTED_PERCENT);
	EXPECT_GE(STATUS(HINTS, MISS_REPLACE_BYTES), TILE_BYTES / 2);
	EXPECT_EQ(0, STATUS(HINTS, EVICTED_DIRTY_BYTES));

	begin(workload, 3, tile(3), 0);
	EXPECT_GE(STATUS(HINTS, EVICTED_DIRTY_BYTES), TILE_BYTES / 2);
	EXPECT_EQ(huge_pages, huge_mapped_pages(workload));

	begin(workload, 4, tile(4), 0);
	EXPECT_LE(fast_percent(workload, tile(4)), EVICTED_PERCENT);
	EXPECT_GE(fast_percent(workload, tile(2)), ALL_PERCENT);
	EXPECT_GE(fast_percent(workload, tile(3)), ALL_PERCENT);
	EXPECT_GE(STATUS(HINTS, MISS_FULL_BYTES), TILE_BYTES / 2);
	EXPECT_LE(fast_pages(workload), LIMIT_MIB * PAGES_PER_MIB);
	EXPECT_EQ(6 * TILE_BYTES, STATUS(HINTS, HIT_BYTES) + STATUS(HINTS, MISS_FREE_BYTES) +
					  STATUS(HINTS, MISS_REPLACE_BYTES) +
					  STATUS(HINTS, MISS_FULL_BYTES));
}

GUEST_TEST(tiles, a_ready_task_is_prefetched_and_spared)
{
	struct workload *workload = self->workload;

	hint_range(workload, HOTLIFT_HINT_READY, 9, range_of(&workload->buffer, tile(0), 0));
	ASSERT_TRUE(reaches(workload, tile(0), FAST_NODE, ALL_PERCENT));
	for (long index = 1; index < TILES; index++)
		run_task(workload, index, 0);
	EXPECT_GE(fast_percent(workload, tile(0)), ALL_PERCENT);
	EXPECT_GE(STATUS(HINTS, PREFETCHED_BYTES), TILE_BYTES * ALL_PERCENT / 100);
	EXPECT_GE(STATUS(HINTS, HELPED_BYTES), STATUS(HINTS, PREFETCHED_BYTES));

	end(workload, 9);
	run_task(workload, 1, 0);
	run_task(workload, 2, 0);
	EXPECT_LE(fast_percent(workload, tile(0)), EVICTED_PERCENT);
}

GUEST_TEST(tiles, range_flags_limit_what_is_fetched_and_kept)
{
	struct workload *workload = self->workload;

	run_task(workload, 0, HOTLIFT_RANGE_F_BYPASS);
	EXPECT_EQ(0, fast_pages(workload));
	EXPECT_EQ(TILE_BYTES, STATUS(HINTS, BYPASS_BYTES));

	run_task(workload, 0, HOTLIFT_RANGE_F_NO_REPLACE);
	run_task(workload, 1, HOTLIFT_RANGE_F_LAST_USE);
	run_task(workload, 2, HOTLIFT_RANGE_F_NO_REPLACE);
	EXPECT_GE(fast_percent(workload, tile(1)), ALL_PERCENT);
	EXPECT_LE(fast_percent(workload, tile(2)), EVICTED_PERCENT);

	run_task(workload, 3, 0);
	EXPECT_GE(fast_percent(workload, tile(0)), ALL_PERCENT);
	EXPECT_LE(fast_percent(workload, tile(1)), EVICTED_PERCENT);
}

GUEST_TEST(tiles, advice_moves_only_what_it_names)
{
	struct workload *workload = self->workload;
	struct page_set part = contiguous(100, 50);

	advise(workload, HOTLIFT_HINT_HOT, part);
	EXPECT_TRUE(reaches(workload, part, FAST_NODE, 100));
	EXPECT_EQ(part.count, fast_pages(workload));

	advise(workload, HOTLIFT_HINT_PIN, tile(1));
	for (long index = 2; index < TILES; index++)
		run_task(workload, index, 0);
	advise(workload, HOTLIFT_HINT_COLD, all_of(workload));
	EXPECT_TRUE(reaches(workload, tile(TILES - 1), SLOW_NODE, 100));
	EXPECT_GE(fast_percent(workload, tile(1)), ALL_PERCENT);

	advise(workload, HOTLIFT_HINT_UNPIN, tile(1));
	advise(workload, HOTLIFT_HINT_COLD, tile(1));
	EXPECT_TRUE(reaches(workload, all_of(workload), SLOW_NODE, 100));
}

GUEST_FIXTURE(hints)

GUEST_TEST(hints, ranges_may_be_unaligned_strided_and_overlapping)
{
	struct workload *workload = start_tiles(BACKING_ANON);
	uintptr_t base = (uintptr_t)workload->buffer.base;
	const struct hotlift_hint_range ranges[] = {
		{ base + PAGE_BYTES - 1, 2, .flags = HOTLIFT_RANGE_F_BYPASS },
		{ base + PAGE_BYTES + 7, .length = 2 * PAGE_BYTES },
		{ base + TILE_BYTES + 100, 100, .stride = 3 * PAGE_BYTES, .rows = 200 },
	};
	const struct nlattr *outcome = hint_ask((struct hint){
		.op = HOTLIFT_HINT_BEGIN, .pid = workload->pid, .ranges = ranges, 3 });

	EXPECT_EQ(204 * PAGE_BYTES, attr_number(outcome, HOTLIFT_OUTCOME_A_PRESENT_BYTES));
	EXPECT_EQ(100, fast_percent(workload, contiguous(1, 3)));
	for (long row = 0; row < 200; row++)
		EXPECT_EQ(100, fast_percent(workload, contiguous(TILE_PAGES + 3 * row, 1)));
	EXPECT_EQ(203, fast_pages(workload));
}

GUEST_TEST(hints, a_pin_catches_pages_that_are_faulted_in_later)
{
	struct workload *workload = start_tiles(BACKING_ANON);

	workload_call(workload, buffer_advise, MADV_DONTNEED);
	advise(workload, HOTLIFT_HINT_PIN, tile(0));
	workload_call(workload, buffer_fill_on, SLOW_NODE);
	EXPECT_TRUE(reaches(workload, tile(0), FAST_NODE, 100));
	EXPECT_EQ(TILE_PAGES, fast_pages(workload));
}

GUEST_TEST(hints, a_huge_page_that_is_pinned_before_its_first_touch_stays_whole)
{
	struct workload *workload = start_tiles(BACKING_HUGE);

	workload_call(workload, buffer_advise, MADV_DONTNEED);
	advise(workload, HOTLIFT_HINT_PIN, tile(0));
	workload_call(workload, buffer_fill_on, SLOW_NODE);
	EXPECT_TRUE(reaches(workload, tile(0), FAST_NODE, 100));
	EXPECT_EQ(0, STATUS(MOVES, HUGE_SPLIT));
}

GUEST_TEST(hints, leave_bound_and_shared_pages_and_heed_a_dry_run)
{
	struct workload *workload = start_tiles(BACKING_ANON), *child;

	ASSERT_EQ(0, workload_call(workload, bind_first_tile, SLOW_NODE));
	run_task(workload, 0, 0);
	EXPECT_GE(module_figure(HOTLIFT_STATUS_A_SKIPS, HOTLIFT_SKIP_A_MEMPOLICY), TILE_PAGES / 2);

	module_set("dry_run", "on");
	run_task(workload, 1, 0);
	module_set("dry_run", "off");

	child = workload_fork(workload);
	run_task(workload, 1, 0);
	EXPECT_EQ(0, fast_pages(workload));

	workload_stop(child);
	EXPECT_TRUE(EVENTUALLY((run_task(workload, 1, 0), fast_percent(workload, tile(1)) >= 95)));
}

GUEST_TEST(hints, are_not_undone_by_the_scanner_until_the_lease_ends)
{
	struct workload *workload = start_tiles(BACKING_ANON);

	/* The scanner would demote the idle tile 0, to promote the busy tiles 1 and 2. */
	module_set("hint_lease_ms", "3600000");
	advise(workload, HOTLIFT_HINT_HOT, tile(0));
	advise(workload, HOTLIFT_HINT_COLD, tile(1));
	ASSERT_TRUE(reaches(workload, tile(0), FAST_NODE, ALL_PERCENT));
	workload_run(workload, reading(contiguous(TILE_PAGES, 2 * TILE_PAGES)));
	EXPECT_TRUE(reaches(workload, tile(2), FAST_NODE, 90));
	module_await_slots(AMPLE_SLOTS / 2);
	EXPECT_GE(fast_percent(workload, tile(0)), ALL_PERCENT);
	EXPECT_EQ(0, fast_percent(workload, tile(1)));

	/* Nor do tasks keep out what the scanner finds hot, though it lies idle while they run. */
	for (long index = 3; index < TILES; index++)
		run_task(workload, index, 0);
	module_await_slots(2);
	EXPECT_TRUE(reaches(workload, tile(2), FAST_NODE, 75));

	module_set("hint_lease_ms", "100");
	module_set("settled_budget_permille", "200");
	EXPECT_TRUE(reaches(workload, tile(1), FAST_NODE, 75));
}

GUEST_TEST(hints, get_the_frames_of_cold_pages_on_a_full_node)
{
	struct workload *workload = workload_start(2 * TILE_MIB, BACKING_ANON, SLOW_NODE);
	struct workload *idle = workload_start(32, BACKING_ANON, FAST_NODE);

	guest_leave_fast_room(0);
	module_load(EAGER " manage=enrolled");
	module_enrol(workload);
	module_enrol(idle);
	EXPECT_TRUE(EVENTUALLY((run_task(workload, 0, 0), fast_percent(workload, tile(0)) >= 95)));
	EXPECT_GT(pages_on(idle, all_of(idle), SLOW_NODE), TILE_PAGES / 2);
}

GUEST_TEST(hints, a_profile_counts_the_pages_that_a_task_uses)
{
	struct workload *workload = start_tiles(BACKING_ANON);
	struct hotlift_hint_range range = range_of(&workload->buffer, tile(0), 0);
	const long used = 100;
	struct hotlift_chunk_counts chunks[TILE_PAGES / HOTLIFT_CHUNK_PAGES];
	const struct nlattr *outcome, *counts;

	hint_ask((struct hint){ .op = HOTLIFT_HINT_BEGIN,
				1,
				HOTLIFT_HINT_F_PROFILE,
				workload->pid,
				.ranges = &range,
				1 });
	for (int round = 0; round < 5; round++) {
		workload_run(workload, reading(contiguous(0, used)));
		sleep_ms(200 * slowdown());
	}
	outcome = end(workload, 1);
	counts = attr_get(outcome, HOTLIFT_OUTCOME_A_COUNTS);
	ASSERT_EQ(NLA_HDRLEN + sizeof(chunks), counts->nla_len);
	memcpy(chunks, counts + 1, sizeof(chunks));
	for (long page = 0; page < TILE_PAGES; page++) {
		int count = chunks[page / HOTLIFT_CHUNK_PAGES].counts[page % HOTLIFT_CHUNK_PAGES];

		ASSERT_LE(count, page < used ? attr_number(outcome, HOTLIFT_OUTCOME_A_SAMPLES) : 0);
		ASSERT_GE(count, page < used ? 2 : 0);
	}
	EXPECT_EQ(range.start, chunks[0].start);
}

TEST_HARNESS_MAIN
