/* SPDX-License-Identifier: MIT */
/* The ready queue: which tasks to spare and prefetch for, and which to run next. */
#ifndef HOTLIFT_TASKS_LOOKAHEAD_H
#define HOTLIFT_TASKS_LOOKAHEAD_H

#include "planner.h"

/* Composes the next hint that the ready queue calls for, or returns false. */
bool lookahead_next(struct planner *planner, struct hint *hint);

/* Whether a task that is ahead or running has that id. */
bool lookahead_knows(const struct planner *planner, uint64_t id);

/* As hotlift_tasks_pick(). */
size_t lookahead_pick(const struct planner *planner, struct hotlift_task *const *ready,
		      size_t count);

#endif /* HOTLIFT_TASKS_LOOKAHEAD_H */
