/* SPDX-License-Identifier: MIT */
/* How much of the fast memory a task may ask for, given those that run with it. */
#ifndef HOTLIFT_TASKS_ALLOTMENT_H
#define HOTLIFT_TASKS_ALLOTMENT_H

#include "planner.h"

/* For a task that is beginning, and already counts as running. */
uint64_t allotment_for(const struct planner *planner, const struct hotlift_task *task);

#endif /* HOTLIFT_TASKS_ALLOTMENT_H */
