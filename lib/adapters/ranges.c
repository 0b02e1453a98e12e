// SPDX-License-Identifier: MIT
#include <stdbool.h>
#include <stdlib.h>

#include "hotlift_hints.h"
#include "ranges.h"

#define SMALLEST_RANGE_BYTES 4096
/* Even if all of this were slow, it would cost about what two system calls do. */
#define SMALLEST_TASK_BYTES 16384

static uintptr_t start_of(const struct hotlift_range *range)
{
	return (uintptr_t)range->start;
}

static void join_rows(struct hotlift_range *range)
{
	if (range->rows > 1 && range->stride == range->length)
		range->length *= range->rows;
	else if (range->rows > 1)
		return;
	range->rows = 1;
	range->stride = 0;
}

static bool worth_naming(const struct hotlift_range *range)
{
	return range->start && range->length <= UINTPTR_MAX - start_of(range) &&
	       range->length * range->rows >= SMALLEST_RANGE_BYTES;
}

static int by_address(const void *left, const void *right)
{
	return (start_of(left) > start_of(right)) - (start_of(left) < start_of(right));
}

static bool continues(const struct hotlift_range *range, const struct hotlift_range *before)
{
	return range->rows == 1 && before->rows == 1 && range->access == before->access &&
	       start_of(range) == start_of(before) + before->length;
}

static size_t join_neighbours(struct hotlift_range *ranges, size_t count)
{
	size_t last = 0;

	qsort(ranges, count, sizeof(*ranges), by_address);
	for (size_t i = 1; i < count; i++) {
		if (continues(&ranges[i], &ranges[last]))
			ranges[last].length += ranges[i].length;
		else
			ranges[++last] = ranges[i];
	}
	return last + 1;
}

size_t ranges_trim(struct hotlift_range *ranges, size_t count)
{
	size_t kept = 0, bytes = 0;

	for (size_t i = 0; i < count; i++) {
		join_rows(&ranges[i]);
		if (!worth_naming(&ranges[i]))
			continue;
		bytes += ranges[i].length * ranges[i].rows;
		ranges[kept++] = ranges[i];
	}
	if (bytes < SMALLEST_TASK_BYTES)
		return 0;
	/* Only at need, since the library follows reuse range by range. */
	if (kept > HOTLIFT_MAX_HINT_RANGES)
		kept = join_neighbours(ranges, kept);
	return kept < HOTLIFT_MAX_HINT_RANGES ? kept : HOTLIFT_MAX_HINT_RANGES;
}
