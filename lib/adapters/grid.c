// SPDX-License-Identifier: MIT
/*
 * The starts show a tile's width in bytes, and the bytes in a band of tiles. A square tile has as
 * many rows as it has elements across, so each size of element gives one length of row.
 */
#include <sys/param.h>

#include "grid.h"

#define LARGEST_ELEMENT_BYTES 16

static size_t least_gap(const uintptr_t *starts, size_t count)
{
	size_t least = SIZE_MAX;

	for (size_t i = 1; i < count; i++)
		least = MIN(least, starts[i] - starts[i - 1]);
	return least;
}

/* The first start that lies further beyond the first band than that is wide, or 0. */
static size_t second_band(const uintptr_t *starts, size_t count, size_t width)
{
	for (size_t i = 1; i < count; i++)
		if (starts[i] - starts[i - 1] > starts[i - 1] - starts[0] + width)
			return starts[i] - starts[0];
	return 0;
}

static size_t last_column(const uintptr_t *starts, size_t count, size_t band_bytes)
{
	size_t last = 0;

	for (size_t i = 0; i < count; i++)
		last = MAX(last, (starts[i] - starts[0]) % band_bytes);
	return last;
}

/* Until tiles have been seen right across, the matrix is taken to be about square too. */
static struct grid choose_element(size_t width, size_t band_bytes, size_t column, size_t bytes)
{
	size_t row_elements = band_bytes / width;
	struct grid best = {};
	double least_skew = 0;

	for (size_t element = 1; element <= LARGEST_ELEMENT_BYTES; element *= 2) {
		struct grid grid = { width, width / element, row_elements * element, false };
		double skew = (double)bytes * (double)element / (double)grid.row_bytes /
			      (double)grid.row_bytes;

		if (width % element || grid.tile_rows < 2 || grid.row_bytes <= column ||
		    bytes % grid.row_bytes)
			continue;
		grid.is_sure = grid.row_bytes - column < 2 * width;
		skew = MAX(skew, 1 / skew);
		if (grid.is_sure)
			return grid;
		if (!best.tile_bytes || skew < least_skew) {
			best = grid;
			least_skew = skew;
		}
	}
	return best;
}

struct grid grid_find(const uintptr_t *starts, size_t count, uintptr_t end)
{
	size_t width = least_gap(starts, count), second = second_band(starts, count, width);
	struct grid grid = {};

	if (count < 3 || !second || second % width)
		return grid;
	/* In an upper triangle, the second band starts with its second tile. */
	for (size_t band = second; !grid.tile_bytes && band >= second - width; band -= width)
		grid = choose_element(width, band, last_column(starts, count, band),
				      end - starts[0]);
	return grid;
}
