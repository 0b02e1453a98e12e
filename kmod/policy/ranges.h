/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_RANGES_H
#define _HOTLIFT_POLICY_RANGES_H

#include "frame.h"
#include "hotlift_hints.h"

#define HL_CHUNK_BYTES ((u64)HOTLIFT_CHUNK_PAGES * HL_PAGE_BYTES)

enum hl_range_fault {
	HL_RANGE_SOUND,
	HL_RANGE_EMPTY,
	HL_RANGE_WRAPS,
	HL_RANGE_BAD_FLAGS,
	HL_RANGE_TOO_MANY_ROWS,
	HL_RANGE_TOO_LARGE
};

/* Of the ranges of one hint. It starts as zeros. */
struct hl_range_sums {
	u64 rows;
	u64 bytes;
	u64 most_chunks; /* that a cursor can yield */
};

/* Cuts a sound range into chunks, in ascending order. */
struct hl_range_cursor {
	const struct hotlift_hint_range *range;
	u32 row;
	u64 page; /* the first that has not been yielded */
};

enum hl_range_fault hl_range_check(struct hotlift_hint_range *range, struct hl_range_sums *sums);
u64 hl_range_next_chunk(struct hl_range_cursor *cursor, u64 *address);

static inline u64 hl_range_row_start(const struct hotlift_hint_range *range, u32 row)
{
	return range->start + row * range->stride;
}

#endif /* _HOTLIFT_POLICY_RANGES_H */
