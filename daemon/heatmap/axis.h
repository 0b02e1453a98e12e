/* SPDX-License-Identifier: GPL-2.0 */
/* Lays an address space out on a line, without the holes that make up most of it. */
#ifndef HOTLIFT_HEATMAP_AXIS_H
#define HOTLIFT_HEATMAP_AXIS_H

#include "hotlift.h"
#include "process.h"

/* A mapping is named if it has this part of the axis. */
#define AXIS_NAMED_DIVISOR 16

struct sample {
	uint64_t time_ns; /* since the first */
	uint64_t cell_bytes; /* never smaller than an earlier sample's */
	struct hotlift_cell **cells;
	size_t count;
};

struct axis {
	uint64_t cell_bytes;
	uint64_t *starts; /* of the cells, ascending */
	size_t count;
};

/* Where something lies, in the parts that the axis is divided into. */
struct span {
	size_t first;
	size_t end;
};

/* Makes @axis, which is zeros or an old one, cover all that the samples have. */
void axis_build(struct axis *axis, const struct sample *samples, size_t count);
void axis_free(struct axis *axis);

/* Whether the axis has nearly all cells of @sample, and not too many others. */
bool axis_suits(const struct axis *axis, const struct sample *sample);

/* Sums the cells of @sample into @count equal parts. */
void axis_divide(const struct axis *axis, const struct sample *sample, struct hotlift_cell *parts,
		 size_t count);

/* Returns false if @mapping has too little of the axis to be named. */
bool axis_locate(const struct axis *axis, const struct mapping *mapping, size_t count,
		 struct span *span);

#endif /* HOTLIFT_HEATMAP_AXIS_H */
