/* SPDX-License-Identifier: MIT */
/* The hints for StarPU's tasks. StarPU may report an event twice, or leave one out. */
#ifndef HOTLIFT_ADAPTERS_STARPU_TASKS_H
#define HOTLIFT_ADAPTERS_STARPU_TASKS_H

#include <starpu.h>

void task_submitted(struct starpu_task *task);
void task_ready(struct starpu_task *task);
void task_starts(struct starpu_task *task);
void task_ended(struct starpu_task *task);

#endif /* HOTLIFT_ADAPTERS_STARPU_TASKS_H */
