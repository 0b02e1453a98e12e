// SPDX-License-Identifier: MIT
#include <errno.h>
#include <sys/param.h>

#include "extent.h"
#include "failure.h"

static uint64_t rows_of(const struct hotlift_range *range)
{
	return MAX(range->rows, 1U);
}

static bool wraps(const struct hotlift_range *range)
{
	uintptr_t end;

	return __builtin_mul_overflow(rows_of(range) - 1, range->stride, &end) ||
	       __builtin_add_overflow(end, range->length, &end) ||
	       __builtin_add_overflow(end, (uintptr_t)range->start, &end);
}

static int check_one(const struct hotlift_range *range, size_t index, bool of_task)
{
	if (!range->length)
		return tasks_fail(-EINVAL, "range %zu is empty", index);
	if (wraps(range))
		return tasks_fail(-EINVAL, "range %zu wraps around the address space", index);
	if (of_task && (!range->access || range->access & ~HOTLIFT_INOUT))
		return tasks_fail(-EINVAL, "range %zu is not in, out or inout", index);
	return 0;
}

int extent_check(const struct hotlift_range *ranges, size_t count, bool of_task)
{
	uint64_t rows = 0, bytes = 0;

	if (count > HOTLIFT_MAX_HINT_RANGES)
		return tasks_fail(-E2BIG, "%zu ranges are more than the limit of %d", count,
				  HOTLIFT_MAX_HINT_RANGES);
	if (count && !ranges)
		return tasks_fail(-EINVAL, "the ranges are NULL");
	for (size_t i = 0; i < count; i++) {
		int err = check_one(&ranges[i], i, of_task);

		if (err)
			return err;
		rows += rows_of(&ranges[i]);
		if (rows > HOTLIFT_MAX_HINT_ROWS)
			return tasks_fail(-E2BIG, "the ranges have more than %d rows",
					  HOTLIFT_MAX_HINT_ROWS);
		bytes += MIN(ranges[i].length, HOTLIFT_MAX_HINT_BYTES + 1) * rows_of(&ranges[i]);
		if (bytes > HOTLIFT_MAX_HINT_BYTES)
			return tasks_fail(-E2BIG, "the ranges have more than %llu GiB",
					  HOTLIFT_MAX_HINT_BYTES >> 30);
	}
	return 0;
}

struct hotlift_hint_range extent_of(const struct hotlift_range *range)
{
	struct hotlift_hint_range extent = {
		.start = (uintptr_t)range->start,
		.length = range->length,
		.rows = 1,
	};

	if (range->rows > 1 && range->stride > range->length) {
		extent.stride = range->stride;
		extent.rows = range->rows;
	} else {
		extent.length += (rows_of(range) - 1) * range->stride;
	}
	return extent;
}

uint64_t extent_offset(const struct hotlift_hint_range *extent, uint64_t address)
{
	uint64_t distance, row;

	if (address <= extent->start)
		return 0;
	distance = address - extent->start;
	row = extent->rows > 1 ? MIN(distance / extent->stride, extent->rows - 1) : 0;
	return row * extent->length + MIN(distance - row * extent->stride, extent->length);
}

struct hotlift_hint_range extent_slice(const struct hotlift_hint_range *extent, uint64_t from,
				       uint64_t to)
{
	struct hotlift_hint_range part = *extent;

	if (extent->rows == 1) {
		part.start += from;
		part.length = to - from;
		part.rows = to > from;
	} else {
		part.start += from / extent->length * extent->stride;
		part.rows = to / extent->length - from / extent->length;
	}
	return part;
}

double extent_spread(const struct hotlift_hint_range *extent, uint64_t page_bytes)
{
	uint64_t row_bytes = roundup(extent->start % page_bytes + extent->length, page_bytes);

	if (extent->rows > 1)
		row_bytes = MIN(row_bytes, extent->stride);
	return (double)row_bytes / extent->length;
}
