/* SPDX-License-Identifier: MIT */
/* Decides which parts of a task's arguments are worth fetching. */
#ifndef HOTLIFT_TASKS_PLACEMENT_H
#define HOTLIFT_TASKS_PLACEMENT_H

#include "planner.h"

/*
 * Composes the BEGIN of a running task, or else its READY, for at most @allotted_bytes
 * of fast memory. None of its uses may have started.
 */
void placement_plan(const struct planner *planner, struct hotlift_task *task,
		    uint64_t allotted_bytes, struct hint *hint);

/* Whether its latest plan would fetch anything, as far as is known. */
bool placement_wants_slow_data(const struct hotlift_task *task);

/* Notes that the hint will be sent. */
void placement_commit(struct planner *planner, struct hotlift_task *task, const struct hint *hint);

#endif /* HOTLIFT_TASKS_PLACEMENT_H */
