/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HOST_SPACE_H
#define _HOTLIFT_HOST_SPACE_H

#include "confinement.h"
#include "policy/frame.h"
#include "tunables.h"
#include "workload.h"

/* What the worker of one pair of tiers keeps about a space. */
struct hl_space_part {
	u64 armed_slices; /* by tag */
	bool lacks_huge; /* as far as it has seen */
	bool shares_tables; /* of hugetlbfs, or may */
	struct hl_confinement confinement;
	u64 confined_in; /* the generation in which that was found */
	/* Of the pass under way. */
	u64 reads[HL_TIERS][HL_SIZES][HL_SAMPLES]; /* late misses, late hits and early hits */
	u64 pages_fixed_by_policy;
	/* Of the latest whole pass, but for the moves. */
	struct hl_usage usage;
	u64 mempolicy_pages;
};

/*
 * A user address space. Unmanaged ones are known too, since they have a say in the pages that
 * they share. Spaces change only between the workers' steps. Others may find one under RCU,
 * and read the usage of its parts.
 */
struct hl_space {
	struct hlist_node by_mm;
	struct hlist_node by_cgroup;
	struct list_head link;
	struct list_head by_account; /* while it is sampled */
	struct mm_struct *mm; /* holds mm_count */
	struct pid *pid;
	u64 refreshed;
	bool managed;
	bool isolated; /* it runs on an isolated CPU, and nobody has enrolled it */
	struct hl_fixed fixed;
	int cpu_nid; /* where most of its threads run, if they agree */
	u64 cgroup_id; /* that its memory is charged to */
	nodemask_t cpuset_nodes;
	u8 account;
	u64 cpu_ns; /* that its process has run */
	struct rcu_head rcu;
	struct hl_space_part parts[];
};

/* The spaces that are sampled for one account. */
struct hl_members {
	struct list_head spaces;
	u64 resident_pages;
	u64 cpu_ns; /* that they have run, ever */
};

extern struct list_head hl_spaces;
extern struct hl_members hl_members[HL_ACCOUNTS];

#define hl_for_each_space(space) list_for_each_entry(space, &hl_spaces, link)
#define hl_for_each_member(space, account) \
	list_for_each_entry(space, &hl_members[account].spaces, by_account)

void hl_spaces_refresh(const struct hl_tunables *tunables);
void hl_spaces_uninit(void);
void hl_space_usage(const struct hl_space *space, struct hl_usage *usage);
struct hl_space *hl_space_find(struct mm_struct *mm);
struct task_struct *hl_process_find_space(struct task_struct *process,
					  struct hl_space *(*find)(struct mm_struct *),
					  struct hl_space **space);
const struct hl_confinement *hl_space_confinement(struct hl_space *space, u32 pair,
						  struct hl_route route);
bool hl_cgroup_allows(u64 cgroup_id, int nid);
void hl_spaces_forget_confinement(void);

#endif /* _HOTLIFT_HOST_SPACE_H */
