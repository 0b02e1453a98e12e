// SPDX-License-Identifier: GPL-2.0
/* Sizes that the adapters infer, and ranges that they leave out. No address is dereferenced. */
#include <sys/param.h>

#include "adapters/arrays.h"
#include "adapters/kinds.h"
#include "adapters/layout.h"
#include "adapters/ranges.h"
#include "support.h"

#define KIB 1024L
#define BASE ((const char *)(1L << 40))

static void allocate(long kib)
{
	arrays_watch();
	arrays_add(BASE, kib * KIB);
}

static void note_every(long first_kib, long step_kib, long count)
{
	for (long i = 0; i < count; i++)
		arrays_note_dependence(BASE + (first_kib + i * step_kib) * KIB);
}

static struct hotlift_range inferred(long kib)
{
	struct hotlift_range range = { .start = BASE + kib * KIB };

	arrays_note_dependence(range.start);
	arrays_infer(&range);
	return range;
}

/* 0 if it is unknown, and -1 if it has rows. */
static long kib_at(long kib)
{
	struct hotlift_range range = inferred(kib);

	return range.rows == 1 ? (long)range.length / KIB : -1;
}

TEST(a_lone_address_takes_the_rest_of_its_allocation)
{
	allocate(1000);
	EXPECT_EQ(992, kib_at(8));
}

TEST(the_latest_block_is_as_large_as_those_before)
{
	allocate(1000);
	note_every(0, 64, 1);
	for (long at = 64; at < 960; at += 64)
		EXPECT_EQ(64, kib_at(at));
	EXPECT_EQ(64, kib_at(0));
	EXPECT_EQ(40, kib_at(960));
}

TEST(uneven_blocks_reach_their_neighbours)
{
	allocate(400);
	note_every(0, 100, 2);
	note_every(130, 170, 2);
	EXPECT_EQ(100, kib_at(0));
	EXPECT_EQ(30, kib_at(100));
	EXPECT_EQ(170, kib_at(130));
	EXPECT_EQ(100, kib_at(300));
}

TEST(the_unused_half_of_a_tiled_triangle_is_left_out)
{
	allocate(8 * 8 * 32);
	for (long column = 0; column < 8; column++)
		note_every(column * 9 * 32, 32, 8 - column);
	for (long column = 0; column < 6; column++) {
		for (long row = column; row < 8; row++)
			EXPECT_EQ(32, kib_at((column * 8 + row) * 32));
	}
}

TEST(tiles_of_a_flat_matrix_have_rows)
{
	allocate(250 * 16);
	for (long row = 0; row < 250; row += 100)
		note_every(row * 16, 4, 4);
	for (long row = 0; row < 250; row += 100) {
		for (long column = 0; column < 16; column += 4) {
			struct hotlift_range tile = inferred(row * 16 + column);

			EXPECT_EQ(4 * KIB, tile.length);
			EXPECT_EQ(16 * KIB, tile.stride);
			EXPECT_EQ(MIN(100, 250 - row), tile.rows);
		}
	}
}

/* A matrix of doubles in tiles of 512 by 512, of which those in a triangle or all are named. */
static bool finds_tiles(long order, long leading, int triangle, bool by_spans)
{
	const long tile = 512, row_bytes = 8 * leading;
	bool right = true;

	arrays_watch();
	arrays_remove(BASE);
	arrays_add(BASE, order * row_bytes);
	for (int round = 0; round < 2; round++) {
		for (long i = 0; i < order; i += tile) {
			for (long j = 0; j < order; j += tile) {
				struct hotlift_range range = { .start = BASE + i * row_bytes +
									8 * j };
				long rows = MIN(tile, order - i), bytes = 8 * MIN(tile, order - j);

				if (triangle * (i - j) < 0)
					continue;
				range.length = by_spans ? (rows - 1) * row_bytes + bytes : 0;
				arrays_note_dependence(range.start);
				arrays_infer(&range);
				right &= !round ||
					 (range.rows == rows && range.stride == row_bytes &&
					  range.length == bytes);
			}
		}
	}
	return right;
}

TEST(square_tiles_are_found_despite_ragged_edges_padding_and_triangles)
{
	for (int by_spans = 0; by_spans < 2; by_spans++) {
		for (int triangle = -1; triangle <= 1; triangle++) {
			EXPECT_TRUE(finds_tiles(8192, 8192, triangle, by_spans));
			EXPECT_TRUE(finds_tiles(8000, 8000, triangle, by_spans));
			EXPECT_TRUE(finds_tiles(8192, 8200, triangle, by_spans));
		}
	}
}

TEST(a_large_block_is_named_only_once_no_new_ones_appear)
{
	allocate(64 * KIB);
	for (long at = 0; at < 64 * KIB; at += 16 * KIB)
		EXPECT_EQ(0, kib_at(at));
	note_every(0, 0, 16);
	EXPECT_EQ(16 * KIB, kib_at(0));
}

TEST(outside_allocations_only_even_spacing_counts)
{
	EXPECT_EQ(0, kib_at(0));
	EXPECT_EQ(0, kib_at(64));
	EXPECT_EQ(64, kib_at(128));
	EXPECT_EQ(64, kib_at(0));
	EXPECT_EQ(0, kib_at(1000));
	note_every(1L << 30, 1L << 20, 3);
	EXPECT_EQ(0, kib_at(1L << 30));
}

TEST(freeing_forgets_the_size_and_the_neighbours)
{
	allocate(1000);
	note_every(0, 64, 4);
	arrays_remove(BASE);
	EXPECT_EQ(0, kib_at(0));
	allocate(500);
	EXPECT_EQ(500, kib_at(0));
}

TEST(every_address_of_an_allocation_finds_it_wherever_it_starts)
{
	arrays_watch();
	for (long start = 0; start < 64; start += 7) {
		for (long at = start; at < start + 63; at += 2) {
			arrays_add(BASE + start * KIB, 63 * KIB);
			ASSERT_EQ(start + 63 - at, kib_at(at));
			arrays_remove(BASE + start * KIB);
		}
	}
}

static int admitted_of(int tasks, uintptr_t code, bool hinted)
{
	int admitted = 0;

	while (tasks--) {
		if (!kinds_admit(code))
			continue;
		kinds_note(code, hinted);
		admitted++;
	}
	return admitted;
}

TEST(a_kind_of_task_that_stays_small_is_seldom_looked_at_until_it_grows)
{
	EXPECT_LT(admitted_of(1000000, 0x1000, false), 1000);
	EXPECT_EQ(1000, admitted_of(1000, 0x2000, true));
	admitted_of(1000000, 0x1000, true);
	EXPECT_EQ(1000, admitted_of(1000, 0x1000, true));
}

TEST(a_full_layout_starts_afresh)
{
	allocate(16L * LAYOUT_MAX_STARTS);
	note_every(0, 8, LAYOUT_MAX_STARTS + 3);
	EXPECT_EQ(8, kib_at(8L * LAYOUT_MAX_STARTS + 8));
	EXPECT_NE(8, kib_at(0));
}

TEST(small_empty_and_wrapping_ranges_are_left_out)
{
	struct hotlift_range ranges[] = {
		{ .start = BASE },	     { .length = 64 * KIB },
		{ BASE, .length = 100 },     { (void *)-4096L, .length = 64 * KIB },
		{ BASE, .length = 8 * KIB }, { BASE, .length = KIB, .stride = KIB, .rows = 8 },
	};

	ASSERT_EQ(2, ranges_trim(ranges, ARRAY_SIZE(ranges)));
	EXPECT_EQ(8 * KIB, ranges[1].length);
	EXPECT_EQ(1, ranges[1].rows);
	EXPECT_EQ(0, ranges_trim(ranges, 1));
}

static size_t trim_many(struct hotlift_range *ranges, size_t count, long step_kib)
{
	for (size_t i = 0; i < count; i++)
		ranges[i] = (struct hotlift_range){ BASE + (count - i) * step_kib * KIB,
						    .length = 8 * KIB };
	return ranges_trim(ranges, count);
}

TEST(too_many_ranges_are_joined_and_then_cut)
{
	struct hotlift_range ranges[300];

	EXPECT_EQ(256, trim_many(ranges, 256, 8));
	EXPECT_EQ(256, trim_many(ranges, 300, 16));
	EXPECT_EQ(1, trim_many(ranges, 300, 8));
	EXPECT_EQ(300 * 8 * KIB, ranges[0].length);
}

TEST_HARNESS_MAIN
