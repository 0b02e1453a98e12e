/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HOST_WORKLOAD_H
#define _HOTLIFT_HOST_WORKLOAD_H

#include <linux/mutex.h>
#include <linux/sched.h>

#include "policy/account_id.h"
#include "policy/frame.h"

#define HL_UNMANAGED (-1)

struct netlink_ext_ack;

struct hl_usage {
	u64 pages[HL_TIERS];
	u64 accesses[HL_TIERS]; /* per second */
	u64 moved_pages[HL_TIERS]; /* to that tier */
};

/* A process tree or a cgroup subtree. */
struct hl_target {
	pid_t pid; /* in the caller's namespace, or 0 */
	const char *cgroup_path;
	const char *group; /* the workload that the process joins, or NULL */
};

/* The parts of a budget that a request names. */
struct hl_budget_change {
	struct hl_budget values;
	bool limit, min, priority;
};

struct hl_workload {
	u64 serial; /* 0 while the slot is free */
	struct pid *root;
	struct cgroup *cgroup;
	char group[HOTLIFT_MAX_WORD_LEN + 1]; /* if not empty, @root was only the first to join */
	bool by_user; /* and not by root, so it gives way to whatever root decides */
	kuid_t user;
	struct hl_budget budget;
	u64 sized_limit_pages; /* where it sizes itself */
	struct hl_usage usage;
};

/*
 * Covers all changes of workloads and exclusions. The engine needs it, and OOM relief the engine,
 * so ordinary users get at it only through user_limit.c.
 */
extern struct mutex hl_workloads_lock;

int hl_workload_add(const struct hl_target *target, const struct hl_budget_change *change,
		    struct netlink_ext_ack *extack);
int hl_workload_add_for_user(struct pid *pid, kuid_t user, u64 limit_pages,
			     struct netlink_ext_ack *extack);
int hl_workload_remove(const struct hl_target *target, struct netlink_ext_ack *extack);
int hl_workload_reset(const struct hl_target *target, struct netlink_ext_ack *extack);
struct hl_workload *hl_workload_at(u32 account);
bool hl_workload_get(u32 account, struct hl_workload *copy);
void hl_workload_put(struct hl_workload *copy);
int hl_workload_account_of(struct task_struct *task, bool manage_all);
int hl_workload_account_of_cgroup(struct cgroup *cgroup, bool manage_all);
bool hl_workloads_name_cgroups(void);
u64 hl_workloads_guaranteed_pages(int except);
void hl_workloads_reap(void);
void hl_workloads_uninit(void);

#endif /* _HOTLIFT_HOST_WORKLOAD_H */
