// SPDX-License-Identifier: GPL-2.0
/* A hint's ranges against a byte-by-byte reading of them. */
#include "policy/ranges.h"
#include "support.h"

#define CHUNKS 64
#define BASE (1000 * HL_CHUNK_BYTES)

static enum hl_range_fault check(struct hotlift_hint_range range)
{
	return hl_range_check(&range, &(struct hl_range_sums){});
}

#define CHECK(...) check((struct hotlift_hint_range){ .start = __VA_ARGS__ })

static void mark_pages(const struct hotlift_hint_range *range, u64 *chunks)
{
	for (u32 row = 0; row < range->rows; row++) {
		u64 start = range->start - BASE + row * range->stride;

		for (u64 page = start / HL_PAGE_BYTES; page * HL_PAGE_BYTES < start + range->length;
		     page++)
			chunks[page / HOTLIFT_CHUNK_PAGES] |= 1ULL << page % HOTLIFT_CHUNK_PAGES;
	}
}

TEST(each_chunk_comes_once_with_exactly_its_pages)
{
	srand48(1);
	for (int round = 0; round < 20000; round++) {
		struct hotlift_hint_range range = { .start = BASE + below(2 * HL_CHUNK_BYTES),
						    .length = 1 + below(1 << below(20)),
						    .stride = below(1 << below(20)),
						    .rows = 1 + below(24) };
		struct hl_range_cursor cursor = { .range = &range };
		u64 expected[CHUNKS] = {}, found[CHUNKS] = {};
		u64 pages, address, previous = 0, count = 0;
		struct hl_range_sums sums = {};

		mark_pages(&range, expected);
		ASSERT_EQ(HL_RANGE_SOUND, hl_range_check(&range, &sums));
		for (; (pages = hl_range_next_chunk(&cursor, &address)); previous = address) {
			ASSERT_GT(address, previous);
			found[(address - BASE) / HL_CHUNK_BYTES] = pages;
			count++;
		}
		ASSERT_EQ(0, memcmp(expected, found, sizeof(found)));
		ASSERT_LE(count, sums.most_chunks);
	}
}

TEST(faults_are_told_apart)
{
	EXPECT_EQ(HL_RANGE_EMPTY, CHECK(BASE, 0));
	EXPECT_EQ(HL_RANGE_BAD_FLAGS, CHECK(BASE, 1, .flags = HOTLIFT_RANGE_F_ALL + 1));
	EXPECT_EQ(HL_RANGE_WRAPS, CHECK(~0ULL, 1));
	EXPECT_EQ(HL_RANGE_WRAPS, CHECK(0, 1, 1ULL << 63, 3));
	EXPECT_EQ(HL_RANGE_WRAPS, CHECK(0, 1ULL << 63, 1ULL << 63, 2));
	EXPECT_EQ(HL_RANGE_SOUND, CHECK(0, 1, 2, HOTLIFT_MAX_HINT_ROWS));
	EXPECT_EQ(HL_RANGE_TOO_MANY_ROWS, CHECK(0, 1, 2, HOTLIFT_MAX_HINT_ROWS + 1));
	EXPECT_EQ(HL_RANGE_SOUND, CHECK(0, HOTLIFT_MAX_HINT_BYTES));
	EXPECT_EQ(HL_RANGE_TOO_LARGE, CHECK(0, HOTLIFT_MAX_HINT_BYTES + 1));
}

TEST(limits_hold_for_all_ranges_together)
{
	struct hotlift_hint_range half = { .length = HOTLIFT_MAX_HINT_BYTES / 2 + 1 };
	struct hl_range_sums sums = {};

	EXPECT_EQ(HL_RANGE_SOUND, hl_range_check(&half, &sums));
	EXPECT_EQ(HL_RANGE_TOO_LARGE, hl_range_check(&half, &sums));
}

TEST_HARNESS_MAIN
