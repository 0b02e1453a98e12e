/* SPDX-License-Identifier: GPL-2.0 */
/* The host's processes, and the rule that governs each. */
#ifndef HOTLIFT_PROCESSES_H
#define HOTLIFT_PROCESSES_H

#include "config.h"

#define PROCESS_NAME_BYTES 15

struct process {
	pid_t pid;
	pid_t parent_pid;
	uint64_t birth; /* tells it from others that have had its number */
	uid_t uid; /* the effective one */
	char name[PROCESS_NAME_BYTES + 1];

	/* processes_judge() fills in these. */
	struct process *parent;
	unsigned int depth;
	const struct rule *rule; /* or NULL */
	bool inherited;
	bool changed; /* the module may have it under another rule */
	bool refused;
};

/* Sorted by pid. */
struct processes {
	struct process *list;
	size_t count;
};

/* Leaves out kernel threads. */
struct processes processes_read(void);
void processes_free(struct processes *processes);
struct process *processes_find(const struct processes *processes, pid_t pid);

/*
 * Finds each process's rule, and marks those that the module must be told of,
 * given that it knows of @before. Returns them all, parents first; free the array.
 */
struct process **processes_judge(struct processes *now, const struct processes *before,
				 const struct config *config);

#endif /* HOTLIFT_PROCESSES_H */
