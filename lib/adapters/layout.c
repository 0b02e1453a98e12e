// SPDX-License-Identifier: MIT
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "layout.h"

#define FIRST_ROOM 4
#define MAX_TILES_ACROSS 1024
/* Outside a known array, a wider step is more likely chance than a block. */
#define MAX_UNBOUNDED_STEP (256UL << 20)
/* A larger block may be a band of tiles whose other starts are yet to come. */
#define MAX_EARLY_GUESS (4UL << 20)

/* A few tasks' worth. While their other arrays are being divided, a whole one soon may be too. */
#define QUIET_STARTS 16

/* Since any array last got a further block. */
static size_t quiet_starts = QUIET_STARTS;

/* Starts that follow one another at one distance. */
struct run {
	size_t first;
	size_t count;
};

/* The index of the first start that is not below @address. */
static size_t position(const struct layout *layout, uintptr_t address)
{
	size_t low = 0, high = layout->count;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (layout->starts[middle] < address)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static bool has_start(const struct layout *layout, size_t at, uintptr_t start)
{
	return at < layout->count && layout->starts[at] == start;
}

static bool make_room(struct layout *layout)
{
	size_t room = MAX(2 * layout->room, FIRST_ROOM);
	uintptr_t *starts;

	if (layout->count < layout->room)
		return true;
	starts = realloc(layout->starts, room * sizeof(*starts));
	if (!starts)
		return false;
	layout->starts = starts;
	layout->room = room;
	return true;
}

void layout_add(struct layout *layout, uintptr_t start)
{
	size_t at = position(layout, start);

	layout->repeats++;
	quiet_starts++;
	if (has_start(layout, at, start))
		return;
	layout->repeats = 0;
	if (layout->count && layout->end)
		quiet_starts = 0;
	if (layout->count == LAYOUT_MAX_STARTS) {
		layout->count = 0;
		layout->grid_count = 0;
		at = 0;
	}
	if (!make_room(layout))
		return;
	memmove(&layout->starts[at + 1], &layout->starts[at],
		(layout->count++ - at) * sizeof(start));
	layout->starts[at] = start;
	if (!layout->end || layout->count <= layout->grid_count + layout->grid_count / 64)
		return;
	layout->grid = grid_find(layout->starts, layout->count, layout->end);
	layout->grid_count = layout->count;
}

void layout_clear(struct layout *layout)
{
	free(layout->starts);
	*layout = (struct layout){};
}

/* From a start to the next, or 0 if either is missing. An index below zero wraps, and is. */
static size_t gap(const struct layout *layout, size_t at)
{
	if (at >= layout->count || at + 1 == layout->count)
		return 0;
	return layout->starts[at + 1] - layout->starts[at];
}

/* The distance that repeats around a start, or 0. */
static size_t step_at(const struct layout *layout, size_t at)
{
	size_t after = gap(layout, at), before = gap(layout, at - 1);

	if (after && (after == before || after == gap(layout, at + 1)))
		return after;
	/* A whole number of steps means blocks that no task has named. */
	if (before && before == gap(layout, at - 2) && after % before == 0)
		return before;
	return 0;
}

static struct run run_around(const struct layout *layout, size_t at, size_t step)
{
	struct run run = { at, 1 };

	while (run.count <= MAX_TILES_ACROSS && gap(layout, run.first - 1) == step) {
		run.first--;
		run.count++;
	}
	while (run.count <= MAX_TILES_ACROSS && gap(layout, run.first + run.count - 1) == step)
		run.count++;
	return run;
}

/* The distance to a run just like this one, after it or else before it; or 0. */
static size_t distance_to_twin(const struct layout *layout, struct run run, size_t step)
{
	const size_t neighbours[] = { run.first + run.count, run.first - 1 };

	for (int i = 0; i < 2; i++) {
		struct run twin = run_around(layout, neighbours[i], step);
		uintptr_t here = layout->starts[run.first];

		if (twin.count == run.count)
			return MAX(here, layout->starts[twin.first]) -
			       MIN(here, layout->starts[twin.first]);
	}
	return 0;
}

/* The tiles of a flat matrix start in equal runs, which lie a whole number of rows apart. */
static void find_rows(const struct layout *layout, size_t at, struct hotlift_range *range)
{
	size_t step = range->length, row_bytes, band_bytes;
	struct run run;

	if (layout->starts[layout->count - 1] - layout->starts[0] == (layout->count - 1) * step)
		return;
	run = run_around(layout, at, step);
	if (run.count > MAX_TILES_ACROSS)
		return;
	row_bytes = run.count * step;
	band_bytes = distance_to_twin(layout, run, step);
	if (band_bytes % row_bytes ||
	    (layout->end && (layout->end - layout->starts[0]) % row_bytes))
		return;
	if (layout->end)
		band_bytes = MIN(band_bytes, layout->end - layout->starts[run.first]);
	if (band_bytes / row_bytes < 2 || band_bytes / row_bytes > UINT32_MAX)
		return;
	range->rows = band_bytes / row_bytes;
	range->stride = row_bytes;
}

/* The last start may only be the last so far, so the one before it sets the scale. */
static size_t uneven_length(const struct layout *layout, size_t at)
{
	size_t before = gap(layout, at - 1), rest = layout->end - layout->starts[at];

	if (gap(layout, at))
		return gap(layout, at);
	return before && rest >= 2 * before ? before : rest;
}

static void guess(const struct layout *layout, size_t at, struct hotlift_range *range)
{
	size_t step = step_at(layout, at);

	if (step && (layout->end || step <= MAX_UNBOUNDED_STEP)) {
		range->length = step;
		find_rows(layout, at, range);
		if (layout->end)
			range->length = MIN(step, layout->end - layout->starts[at]);
	} else if (layout->end) {
		range->length = uneven_length(layout, at);
	}
}

static void take_tile(const struct layout *layout, size_t at, struct hotlift_range *range)
{
	const struct grid *grid = &layout->grid;
	size_t column = (layout->starts[at] - layout->starts[0]) % grid->row_bytes;
	size_t rows_left = (layout->end - layout->starts[at] + column) / grid->row_bytes;

	range->length = MIN(grid->tile_bytes, grid->row_bytes - column);
	range->stride = grid->row_bytes;
	range->rows = MIN(MIN(grid->tile_rows, rows_left), UINT32_MAX);
}

/* Whether a block of @bytes is one piece: no other starts well inside it, nor is likely to. */
static bool is_solid(const struct layout *layout, size_t at, size_t bytes)
{
	size_t after = gap(layout, at) ?: SIZE_MAX, before = gap(layout, at - 1) ?: SIZE_MAX;

	if (!at && layout->starts[at] + bytes == layout->end)
		return true;
	return MIN(after, before) >= bytes / 2 &&
	       (MIN(after, before) <= bytes || layout->repeats >= layout->count);
}

/* A tile's span ends within its last row. */
static bool fits_span(const struct hotlift_range *tile, size_t span)
{
	return tile->rows > 1 && span > (tile->rows - 1) * tile->stride &&
	       span <= tile->rows * tile->stride;
}

void layout_infer(const struct layout *layout, struct hotlift_range *range)
{
	size_t at = position(layout, (uintptr_t)range->start), span = range->length;
	bool doubtful = layout->repeats < layout->count || quiet_starts < QUIET_STARTS;

	range->stride = 0;
	range->rows = 1;
	if (!has_start(layout, at, (uintptr_t)range->start))
		return;
	guess(layout, at, range);
	if (layout->grid.is_sure || (layout->grid.tile_bytes && range->rows == 1))
		take_tile(layout, at, range);
	if (span && !fits_span(range, span)) {
		doubtful = !is_solid(layout, at, span);
		range->length = span;
		range->stride = 0;
		range->rows = 1;
	}
	if (doubtful && range->rows == 1 && range->length > MAX_EARLY_GUESS)
		range->length = 0;
}
