/* SPDX-License-Identifier: MIT */
/* Guesses a block's shape from where the other blocks of its array start. */
#ifndef HOTLIFT_ADAPTERS_LAYOUT_H
#define HOTLIFT_ADAPTERS_LAYOUT_H

#include "grid.h"
#include "hotlift_tasks.h"

#define LAYOUT_MAX_STARTS 65536

struct layout {
	uintptr_t *starts; /* ascending */
	size_t count;
	size_t room;
	size_t repeats; /* of known starts, since the latest new one */
	struct grid grid;
	size_t grid_count; /* of starts when that was found */
	uintptr_t end; /* of the array; 0 if that is not known */
};

/* A layout that is full starts afresh. */
void layout_add(struct layout *layout, uintptr_t start);
void layout_clear(struct layout *layout);

/*
 * Sets the length, stride and rows of @range. The length is 0 if there is no telling. If it has
 * one already, that is its distance from first to last byte, which may take in other blocks.
 */
void layout_infer(const struct layout *layout, struct hotlift_range *range);

#endif /* HOTLIFT_ADAPTERS_LAYOUT_H */
