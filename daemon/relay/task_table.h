/* SPDX-License-Identifier: GPL-2.0 */
/* Carries out one connection's hints for one process, and knows its tasks by name. */
#ifndef HOTLIFT_TASK_TABLE_H
#define HOTLIFT_TASK_TABLE_H

#include "hint_line.h"

#define TASK_TABLE_MAX_TASKS 4096
#define TASK_TABLE_MAX_RANGES 16384

/* Set the first two, and zero the rest. */
struct task_table {
	pid_t pid;
	uid_t uid;
	struct hotlift_tasks *context; /* opened at the first hint */
	void *by_name;
	size_t task_count;
	size_t range_count;
};

/* Takes any verb from VERB_TASK on. Returns 0 or a negative errno. */
int task_table_apply(struct task_table *table, const struct hint_line *line,
		     struct refusal *refusal);

/* Cancels the tasks that remain. */
void task_table_clear(struct task_table *table);

#endif /* HOTLIFT_TASK_TABLE_H */
