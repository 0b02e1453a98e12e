/* SPDX-License-Identifier: GPL-2.0 */
/* What top shows, as lines of text. */
#ifndef HOTLIFT_TOP_VIEW_H
#define HOTLIFT_TOP_VIEW_H

#include <stdio.h>

#include "workloads.h"

/* How the line above the workloads begins. */
#define VIEW_HEADING "WORKLOAD"

struct reading {
	struct hotlift_status *status; /* NULL if there is none */
	struct hotlift_workload **workloads;
};

/* Rates come from the difference. It starts as zeros. */
struct view {
	struct reading now;
	struct reading before;
	bool by_memory; /* and not by accesses to the slow tier */
};

/* Takes the next reading. Returns 0 or the library's error. */
int view_update(struct view *view, struct hotlift *hl);
void view_print(const struct view *view, FILE *out, int columns);
void view_free(struct view *view);

#endif /* HOTLIFT_TOP_VIEW_H */
