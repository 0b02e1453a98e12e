/* SPDX-License-Identifier: GPL-2.0 */
/* Finds the cgroups that the rules name. */
#ifndef HOTLIFT_CGROUP_MATCH_H
#define HOTLIFT_CGROUP_MATCH_H

#include "config.h"

struct cgroup_match {
	char *path;
	ino_t inode; /* a service that restarts gets a new cgroup at the old path */
	const struct rule *rule;
	bool applied; /* in this round */
	bool refused;
	bool unfit; /* it was refused even when a place had been made for it */
	bool waits; /* in this round, for larger ones to take the module's places */
};

/* Sorted by path, so an ancestor comes first. */
struct cgroup_matches {
	struct cgroup_match *list;
	size_t count;
	char *mount;
};

/* Each cgroup comes once, with the first rule that names it. */
struct cgroup_matches cgroup_match_all(const struct config *config);
void cgroup_match_free(struct cgroup_matches *matches);
const struct cgroup_match *cgroup_match_find(const struct cgroup_matches *matches,
					     const char *path);
/* Returns the memory that is charged to it, or 0 without the memory controller. */
uint64_t cgroup_match_bytes(const struct cgroup_matches *matches, const struct cgroup_match *match);

#endif /* HOTLIFT_CGROUP_MATCH_H */
