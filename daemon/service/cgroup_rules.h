/* SPDX-License-Identifier: GPL-2.0 */
/* Applies the rules that name cgroups. */
#ifndef HOTLIFT_CGROUP_RULES_H
#define HOTLIFT_CGROUP_RULES_H

#include "round.h"

struct cgroup_match {
	char *path;
	ino_t inode; /* a service that restarts gets a new cgroup at the old path */
	const struct rule *rule;
	bool applied; /* in this round */
	bool refused;
};

/* Sorted by path, so an ancestor comes first. */
struct cgroup_matches {
	struct cgroup_match *list;
	size_t count;
};

/* @known holds the last round's, and gets this round's. Without any, all is applied anew. */
void cgroup_rules_apply(struct round *round, struct cgroup_matches *known);
void cgroup_rules_forget(struct cgroup_matches *known);

#endif /* HOTLIFT_CGROUP_RULES_H */
