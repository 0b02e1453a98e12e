/* SPDX-License-Identifier: MIT */
/*
 * libhotlift, loaded only into programs that have a runtime.
 * No failure stops the program; the first is reported on stderr.
 */
#ifndef HOTLIFT_ADAPTERS_HINTS_H
#define HOTLIFT_ADAPTERS_HINTS_H

#include <stdbool.h>

#include "hotlift_tasks.h"

/* The rest may be called only after this has returned true, which a later call still may. */
bool hints_start(void);

/* May change @ranges. Returns NULL for a task too small to repay a hint. */
struct hotlift_task *hints_create(uintptr_t code, struct hotlift_range *ranges, size_t count);

/* These take NULL. */
void hints_ready(struct hotlift_task *task);
void hints_begin(struct hotlift_task *task);
void hints_end(struct hotlift_task *task);
void hints_cancel(struct hotlift_task *task);

/* Is a thread waiting for its task's data? */
bool hints_awaited(void);
void hints_help(void);

void hints_warn(const char *reason);

#endif /* HOTLIFT_ADAPTERS_HINTS_H */
