// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "axis.h"
#include "report.h"
#include "shade.h"

static int compare_starts(const void *left, const void *right)
{
	uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;

	return (a > b) - (a < b);
}

static uint64_t start_of(const struct axis *axis, uint64_t address)
{
	return address - address % axis->cell_bytes;
}

void axis_build(struct axis *axis, const struct sample *samples, size_t count)
{
	size_t cells = 0;

	axis_free(axis);
	axis->cell_bytes = samples[count - 1].cell_bytes;
	for (size_t i = 0; i < count; i++)
		cells += samples[i].count;
	axis->starts = report_if_null(calloc(cells + 1, sizeof(*axis->starts)));
	cells = 0;
	for (size_t i = 0; i < count; i++)
		for (struct hotlift_cell **cell = samples[i].cells; *cell; cell++)
			axis->starts[cells++] = start_of(axis, (*cell)->start);
	qsort(axis->starts, cells, sizeof(*axis->starts), compare_starts);
	for (size_t i = 0; i < cells; i++)
		if (!axis->count || axis->starts[i] != axis->starts[axis->count - 1])
			axis->starts[axis->count++] = axis->starts[i];
}

void axis_free(struct axis *axis)
{
	free(axis->starts);
	*axis = (struct axis){};
}

/* How many cells start below @address. */
static size_t cells_below(const struct axis *axis, uint64_t address)
{
	size_t low = 0, high = axis->count;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (axis->starts[middle] < address)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static bool find_cell(const struct axis *axis, uint64_t address, size_t *index)
{
	*index = cells_below(axis, start_of(axis, address));
	return *index < axis->count && axis->starts[*index] == start_of(axis, address);
}

bool axis_suits(const struct axis *axis, const struct sample *sample)
{
	size_t missing = 0, index;

	if (axis->cell_bytes != sample->cell_bytes)
		return false;
	for (struct hotlift_cell **cell = sample->cells; *cell; cell++)
		missing += !find_cell(axis, (*cell)->start, &index);
	return missing <= sample->count / 16 && sample->count >= axis->count / 2;
}

void axis_divide(const struct axis *axis, const struct sample *sample, struct hotlift_cell *parts,
		 size_t count)
{
	memset(parts, 0, count * sizeof(*parts));
	for (struct hotlift_cell **cell = sample->cells; *cell; cell++) {
		size_t index, first, end;

		if (!find_cell(axis, (*cell)->start, &index))
			continue;
		/* With fewer cells than parts, each is spread over several. */
		first = index * count / axis->count;
		end = MAX((index + 1) * count / axis->count, first + 1);
		while (first < end)
			shade_add(&parts[first++], *cell);
	}
}

bool axis_locate(const struct axis *axis, const struct mapping *mapping, size_t count,
		 struct span *span)
{
	/* A cell that two mappings share goes to the one that has its middle. */
	size_t first = cells_below(axis, start_of(axis, mapping->start + axis->cell_bytes / 2));
	size_t end = cells_below(axis, start_of(axis, mapping->end + axis->cell_bytes / 2));

	if (end - first <= axis->count / AXIS_NAMED_DIVISOR)
		return false;
	*span = (struct span){ first * count / axis->count, end * count / axis->count };
	return true;
}
