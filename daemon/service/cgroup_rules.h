/* SPDX-License-Identifier: GPL-2.0 */
/* Applies the rules that name cgroups. */
#ifndef HOTLIFT_CGROUP_RULES_H
#define HOTLIFT_CGROUP_RULES_H

#include "cgroup_match.h"
#include "round.h"

/* @known holds the last round's, and gets this round's. Without any, all is applied anew. */
void cgroup_rules_apply(struct round *round, struct cgroup_matches *known);

#endif /* HOTLIFT_CGROUP_RULES_H */
