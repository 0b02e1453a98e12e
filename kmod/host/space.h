/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HOST_SPACE_H
#define _HOTLIFT_HOST_SPACE_H

#include "confinement.h"
#include "policy/growth.h"
#include "policy/watch.h"
#include "tunables.h"
#include "workload.h"

/*
 * A user address space. Unmanaged ones are known too, since they have a say in
 * the pages that they share. Only the engine thread changes a space. Others
 * may find one under RCU, and read its @usage.
 */
struct hl_space {
	struct hlist_node by_mm;
	struct list_head link;
	struct mm_struct *mm; /* holds mm_count */
	struct pid *pid;
	u64 refreshed;
	bool managed;
	bool isolated; /* it runs on an isolated CPU, and nobody has enrolled it */
	struct hl_fixed fixed;
	u8 account;
	unsigned long resident_pages;
	unsigned long counted_pages; /* resident at the latest slot */

	struct hl_signature signature; /* of this slot */
	bool has_huge;
	bool incomplete; /* this slot skipped some of its page tables */
	struct hl_confinement confinement;
	u64 confined_in; /* the generation in which that was found */
	u64 moved_pages[HL_TIERS];
	struct hl_usage usage;
	struct rcu_head rcu;
};

extern struct list_head hl_spaces;

#define hl_for_each_space(space) list_for_each_entry(space, &hl_spaces, link)

void hl_spaces_refresh(const struct hl_tunables *tunables, struct hl_footprint *footprint);
void hl_spaces_begin_slot(void);
bool hl_spaces_have_huge(void);
void hl_spaces_uninit(void);
struct hl_space *hl_space_find(struct mm_struct *mm);
struct task_struct *hl_process_find_space(struct task_struct *process,
					  struct hl_space *(*find)(struct mm_struct *),
					  struct hl_space **space);
const struct hl_confinement *hl_space_confinement(struct hl_space *space, struct hl_route route);
void hl_spaces_forget_confinement(void);

#endif /* _HOTLIFT_HOST_SPACE_H */
