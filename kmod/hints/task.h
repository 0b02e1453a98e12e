/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HINTS_TASK_H
#define _HOTLIFT_HINTS_TASK_H

#include "job.h"

struct hl_job *hl_task_find(struct hl_directory *directory, u64 task);
void hl_task_open(struct hl_directory *directory, struct hl_job *job, u64 task);
void hl_task_end(struct hl_directory *directory, struct hl_job *job);
void hl_tasks_end_all(struct hl_directory *directory);

#endif /* _HOTLIFT_HINTS_TASK_H */
