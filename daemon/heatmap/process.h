/* SPDX-License-Identifier: GPL-2.0 */
/* What /proc says of the process in a heatmap. */
#ifndef HOTLIFT_HEATMAP_PROCESS_H
#define HOTLIFT_HEATMAP_PROCESS_H

#include <stdint.h>
#include <sys/types.h>

struct mapping {
	uint64_t start;
	uint64_t end;
	char *name; /* may hold any byte */
};

struct process {
	pid_t pid;
	char name[32]; /* may hold any byte */
	struct mapping *mappings; /* only the large ones */
	size_t mapping_count;
};

/* Returns 0 after reporting that the cgroup has no process, or does not exist. */
pid_t process_largest_in_cgroup(const char *path);

/* Reads its name, and its mappings of at least @bytes. If it has ended, it keeps the old ones. */
void process_refresh(struct process *process, uint64_t bytes);
void process_free(struct process *process);

#endif /* HOTLIFT_HEATMAP_PROCESS_H */
