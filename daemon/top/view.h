/* SPDX-License-Identifier: GPL-2.0 */
/* What top shows, as lines of text. */
#ifndef HOTLIFT_TOP_VIEW_H
#define HOTLIFT_TOP_VIEW_H

#include <stdio.h>

#include "workloads.h"

/* It starts as zeros. */
struct view {
	struct hotlift_status *now; /* NULL if the module did not answer */
	struct hotlift_status *before; /* for rates; NULL at first */
	struct hotlift_workload **workloads;
	struct hotlift_workload **first; /* as they were at the start */
	bool by_memory; /* and not by accesses to the slow tier */
};

/* Takes the next reading. Returns 0 or the library's error. */
int view_update(struct view *view, struct hotlift *hl);
/* The only empty line comes before the heading of the workloads. */
void view_print(const struct view *view, FILE *out, int columns);
void view_free(struct view *view);

#endif /* HOTLIFT_TOP_VIEW_H */
