/* SPDX-License-Identifier: MIT */
/* The geometry of a range. An offset counts the range's own bytes, row after row. */
#ifndef HOTLIFT_TASKS_EXTENT_H
#define HOTLIFT_TASKS_EXTENT_H

#include <stdbool.h>

#include "hotlift_hints.h"
#include "hotlift_tasks.h"

/* Refuses what the module would refuse by its shape. Advice has no @access. */
int extent_check(const struct hotlift_range *ranges, size_t count, bool of_task);

/* @range must have passed the check. Rows that touch or overlap become one. */
struct hotlift_hint_range extent_of(const struct hotlift_range *range);

static inline uint64_t extent_bytes(const struct hotlift_hint_range *extent)
{
	return extent->length * extent->rows;
}

/* How many of its bytes lie below @address. */
uint64_t extent_offset(const struct hotlift_hint_range *extent, uint64_t address);

/* The part from offset @from to @to. Rows stay whole, so it may have no rows. */
struct hotlift_hint_range extent_slice(const struct hotlift_hint_range *extent, uint64_t from,
				       uint64_t to);

/* The bytes of whole pages that move for each of its own. */
double extent_spread(const struct hotlift_hint_range *extent, uint64_t page_bytes);

#endif /* HOTLIFT_TASKS_EXTENT_H */
