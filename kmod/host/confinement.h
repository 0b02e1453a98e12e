/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HOST_CONFINEMENT_H
#define _HOTLIFT_HOST_CONFINEMENT_H

#include <linux/mempolicy.h>

#include "hotlift_genl.h"

/* One of the skip reasons, or this. */
#define HL_MAY_MOVE HOTLIFT_SKIP_A_UNSPEC

/* A move between two nodes. */
struct hl_route {
	int from, to;
	bool demotes;
	bool overrides; /* of a memory policy, only the nodes that it rules out count */
};

/* What the threads of a process, all of them, allow on one route. */
struct hl_confinement {
	struct hl_route route;
	bool cpuset_allows;
	bool policy_allows;
};

/* The nodes whose pages can go nowhere. Unless there is a reason, there are none. */
struct hl_fixed {
	enum hotlift_skip_attr reason;
	nodemask_t nodes;
};

static inline bool hl_routes_match(struct hl_route a, struct hl_route b)
{
	return a.from == b.from && a.to == b.to && a.overrides == b.overrides;
}

bool hl_policy_allows(const struct mempolicy *policy, struct hl_route route);
bool hl_owner_confinement(struct mm_struct *mm, struct hl_route route,
			  struct hl_confinement *confinement);
bool hl_process_confinement(struct pid *pid, const struct mm_struct *mm, struct hl_route route,
			    struct hl_confinement *confinement);
bool hl_vma_is_locked(const struct vm_area_struct *vma);
void hl_fixed_add_thread(struct hl_fixed *fixed, struct task_struct *thread, bool overrides);
void hl_fixed_at(struct hl_fixed *fixed, struct vm_area_struct *vma, unsigned long address,
		 const struct hl_fixed *by_threads, bool overrides);

#endif /* _HOTLIFT_HOST_CONFINEMENT_H */
