/* SPDX-License-Identifier: GPL-2.0 */
/* The heatmap in a terminal: a row for each sample, with heat and tier side by side. */
#ifndef HOTLIFT_HEATMAP_GRID_H
#define HOTLIFT_HEATMAP_GRID_H

#include "axis.h"

/* It starts as zeros. */
struct grid {
	struct axis axis;
	int columns; /* of one panel */
	bool colour;
};

/* Prints a new heading first if the address space has changed much. */
void grid_print(struct grid *grid, const struct process *process, const struct sample *sample);

#endif /* HOTLIFT_HEATMAP_GRID_H */
