/* SPDX-License-Identifier: MIT */
/* Finds the square tiles of a flat matrix from where some of them start. */
#ifndef HOTLIFT_ADAPTERS_GRID_H
#define HOTLIFT_ADAPTERS_GRID_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct grid {
	size_t tile_bytes; /* of one row of a tile, or 0 if there is no grid */
	size_t tile_rows;
	size_t row_bytes;
	bool is_sure; /* tiles have been seen right across it */
};

/* @starts are ascending, and the matrix runs from the first of them to @end. */
struct grid grid_find(const uintptr_t *starts, size_t count, uintptr_t end);

#endif /* HOTLIFT_ADAPTERS_GRID_H */
