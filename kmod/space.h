/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_SPACE_H
#define _HOTLIFT_SPACE_H

#include <linux/mempolicy.h>

#include "policy/growth.h"
#include "policy/watch.h"
#include "workload.h"

/* What the threads of a process, all of them, allow on one node. */
struct hl_confinement {
	int nid;
	bool cpuset_allows;
	bool policy_allows;
};

/*
 * A user address space. Unmanaged ones are known too, since they have a say in
 * the pages that they share. Only the engine thread changes a space, and it
 * takes hl_spaces_lock to add or remove one or to change @usage.
 */
struct hl_space {
	struct hlist_node by_mm;
	struct list_head link;
	struct mm_struct *mm; /* holds mm_count */
	struct pid *pid;
	u64 refreshed;
	bool managed;
	u8 account;
	unsigned long resident_pages;
	unsigned long counted_pages; /* resident at the latest slot */

	struct hl_signature signature; /* of this slot */
	bool has_huge;
	bool unfenced; /* it has been searched for fences, and none is left */
	bool incomplete; /* this slot skipped some of its page tables */
	struct hl_confinement confinement;
	u64 confined_in; /* the generation in which that was found */
	u64 moved_pages[HL_TIERS];
	struct hl_usage usage;
};

extern struct list_head hl_spaces;
extern struct mutex hl_spaces_lock;

#define hl_for_each_space(space) list_for_each_entry(space, &hl_spaces, link)

void hl_spaces_refresh(bool manage_all, struct hl_footprint *footprint);
void hl_spaces_begin_slot(void);
bool hl_spaces_have_huge(void);
void hl_spaces_uninit(void);
struct hl_space *hl_space_find(struct mm_struct *mm);
struct task_struct *hl_process_find_space(struct task_struct *process,
					  struct hl_space *(*find)(struct mm_struct *),
					  struct hl_space **space);
bool hl_process_confinement(struct pid *pid, const struct mm_struct *mm, int nid,
			    struct hl_confinement *confinement);
const struct hl_confinement *hl_space_confinement(struct hl_space *space, int nid);
void hl_spaces_forget_confinement(void);

/* A preferred node is a wish. The other policies name the only nodes that will do. */
static inline bool hl_policy_allows(const struct mempolicy *policy, int nid)
{
	return !policy || policy->mode == MPOL_DEFAULT || policy->mode == MPOL_LOCAL ||
	       policy->mode == MPOL_PREFERRED || policy->mode == MPOL_PREFERRED_MANY ||
	       node_isset(nid, policy->nodes);
}

#endif /* _HOTLIFT_SPACE_H */
