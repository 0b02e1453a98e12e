/* SPDX-License-Identifier: MIT */
/*
 * Finds the short tasks whose hints would change nothing, so that they cost no
 * system call: the module has lately seen all of their data, none of it is to be
 * fetched, and nothing is being evicted. Like the planner, it does no I/O.
 */
#ifndef HOTLIFT_TASKS_SILENCE_H
#define HOTLIFT_TASKS_SILENCE_H

#include "planner.h"

/* A program can free and refill a range unseen, so a reply is trusted for this long at most. */
#define SILENCE_TRUST_NS 4000000000ULL
/* Beside a longer task a hint costs nothing. */
#define SILENCE_LONGEST_TASK_NS 100000000

/* After planner_begin() of a task that was not open. If true, its hint is not to be sent. */
bool silence_keep(struct planner *planner, struct hotlift_task *task, uint64_t now_ns);

/* After planner_begun(), with the same reply. */
void silence_note_reply(struct planner *planner, struct hotlift_task *task,
			const struct hint_outcome *outcome);

/*
 * Before anything that may evict, every running task must hold its pages. Makes
 * the hint for one that does not yet. Returns false if there is none.
 */
bool silence_break(struct planner *planner, struct hint *hint);

#endif /* HOTLIFT_TASKS_SILENCE_H */
