// SPDX-License-Identifier: GPL-2.0
/* Checks the ranges of a hint, and turns them into chunks and masks of pages. */
#include <linux/minmax.h>

#include "ranges.h"

/* Rows that touch or overlap become one, so that the rest ascend. */
static bool normalise(struct hotlift_hint_range *range)
{
	u64 span, end;

	range->rows = max(range->rows, 1U);
	if (__builtin_mul_overflow((u64)range->rows - 1, range->stride, &span) ||
	    __builtin_add_overflow(span, range->length, &span) ||
	    __builtin_add_overflow(span, range->start, &end))
		return false;
	if (range->rows == 1 || range->stride <= range->length) {
		range->rows = 1;
		range->length = span;
		range->stride = span;
	}
	return true;
}

/* Normalises @range, and adds it to @sums. */
enum hl_range_fault hl_range_check(struct hotlift_hint_range *range, struct hl_range_sums *sums)
{
	u64 span;

	if (range->flags & ~HOTLIFT_RANGE_F_ALL)
		return HL_RANGE_BAD_FLAGS;
	if (!range->length)
		return HL_RANGE_EMPTY;
	if (!normalise(range))
		return HL_RANGE_WRAPS;
	sums->rows += range->rows;
	if (sums->rows > HOTLIFT_MAX_HINT_ROWS)
		return HL_RANGE_TOO_MANY_ROWS;
	if (range->length > (HOTLIFT_MAX_HINT_BYTES - sums->bytes) / range->rows)
		return HL_RANGE_TOO_LARGE;
	sums->bytes += range->length * range->rows;

	span = (range->rows - 1) * range->stride + range->length;
	sums->most_chunks +=
		min(span / HL_CHUNK_BYTES + 2, range->rows * (range->length / HL_CHUNK_BYTES + 2));
	return HL_RANGE_SOUND;
}

/* For @first <= @last, both in one chunk. */
static u64 mask_of(u64 first, u64 last)
{
	return (~0ULL >> (HOTLIFT_CHUNK_PAGES - 1 - (last - first))) << first % HOTLIFT_CHUNK_PAGES;
}

/* Return: the range's pages in its next chunk, which starts at @address; or 0 at the end. */
u64 hl_range_next_chunk(struct hl_range_cursor *cursor, u64 *address)
{
	const struct hotlift_hint_range *range = cursor->range;
	u64 mask = 0, chunk_last = 0;

	for (; cursor->row < range->rows; cursor->row++) {
		u64 start = hl_range_row_start(range, cursor->row);
		u64 first = max(cursor->page, start / HL_PAGE_BYTES);
		u64 last = (start + range->length - 1) / HL_PAGE_BYTES;

		if (first > last)
			continue;
		if (!mask) {
			chunk_last = first | (HOTLIFT_CHUNK_PAGES - 1);
			*address = first / HOTLIFT_CHUNK_PAGES * HL_CHUNK_BYTES;
		}
		if (first > chunk_last)
			break;
		cursor->page = min(last, chunk_last) + 1;
		mask |= mask_of(first, cursor->page - 1);
		if (last > chunk_last)
			break;
	}
	return mask;
}
