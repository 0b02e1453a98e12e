// SPDX-License-Identifier: GPL-2.0
/*
 * What cpusets, memory policies and mlock() let move.
 *
 * A policy says where its author wants the pages, so they stay there, as they do under NUMA
 * balancing. MPOL_F_NUMA_BALANCING is consent to move among the policy's nodes. Pages that
 * did not fit on a preferred node are free to move. A local policy is what no policy means.
 */
#include <linux/sched/signal.h>

#include "compat/kernel.h"
#include "compat/mm.h"
#include "confinement.h"

static bool names_nodes(const struct mempolicy *policy)
{
	return policy && policy->mode != MPOL_DEFAULT && policy->mode != MPOL_LOCAL;
}

/* The other modes, any that a later kernel adds among them, name the only nodes that will do. */
static bool is_preference(const struct mempolicy *policy)
{
	return policy->mode == MPOL_PREFERRED || policy->mode == MPOL_PREFERRED_MANY;
}

static bool consents(const struct mempolicy *policy)
{
	return policy->flags & MPOL_F_MORON;
}

bool hl_policy_allows(const struct mempolicy *policy, struct hl_route route)
{
	if (!names_nodes(policy))
		return true;
	if (is_preference(policy) && (route.overrides || !node_isset(route.from, policy->nodes)))
		return true;
	return (route.overrides || consents(policy)) && node_isset(route.to, policy->nodes);
}

static void ask_thread(struct hl_confinement *found, const struct task_struct *thread)
{
	found->cpuset_allows &= node_isset(found->route.to, thread->mems_allowed);
	found->policy_allows &= hl_policy_allows(thread->mempolicy, found->route);
}

/**
 * hl_owner_confinement() - Ask an address space whose process is not listed.
 * @mm: the address space, which the caller has found in a reverse-map walk. That keeps a fork
 *      that fails from freeing the child's policy.
 * @route: the move
 * @confinement: gets the answer of its first thread. One that has ended allows anything.
 *
 * Return: whether that thread is on an isolated CPU.
 */
bool hl_owner_confinement(struct mm_struct *mm, struct hl_route route,
			  struct hl_confinement *confinement)
{
	struct task_struct *owner;
	int cpu = -1;

	*confinement = (struct hl_confinement){ route, true, true };
	rcu_read_lock();
	owner = rcu_dereference(mm->owner);
	if (owner) {
		task_lock(owner);
		ask_thread(confinement, owner);
		task_unlock(owner);
		cpu = task_cpu(owner);
	}
	rcu_read_unlock();
	return cpu >= 0 && hl_cpu_is_isolated(cpu);
}

/* Return: false if process @pid has left the address space. */
bool hl_process_confinement(struct pid *pid, const struct mm_struct *mm, struct hl_route route,
			    struct hl_confinement *confinement)
{
	struct hl_confinement found = { route, true, true };
	struct task_struct *process, *thread;
	bool in_use = false;

	rcu_read_lock();
	process = pid_task(pid, PIDTYPE_TGID);
	if (process) {
		for_each_thread(process, thread) {
			task_lock(thread);
			if (thread->mm == mm) {
				in_use = true;
				ask_thread(&found, thread);
			}
			task_unlock(thread);
		}
	}
	rcu_read_unlock();
	if (in_use)
		*confinement = found;
	return in_use;
}

/* The kernel marks no mapping of hugetlbfs as locked, so only mlockall(MCL_FUTURE) shows there. */
bool hl_vma_is_locked(const struct vm_area_struct *vma)
{
	return (vma->vm_flags & VM_HUGETLB ? vma->vm_mm->def_flags : vma->vm_flags) & VM_LOCKED;
}

static void fix_all(struct hl_fixed *fixed, enum hotlift_skip_attr reason)
{
	fixed->reason = reason;
	nodes_setall(fixed->nodes);
}

/* The nodes from which hl_policy_allows() allows no route. */
static void add_policy(struct hl_fixed *fixed, const struct mempolicy *policy, bool overrides)
{
	if (!names_nodes(policy) || (overrides && is_preference(policy)) ||
	    ((overrides || consents(policy)) && nodes_weight(policy->nodes) > 1))
		return;
	if (!is_preference(policy)) {
		fix_all(fixed, HOTLIFT_SKIP_A_MEMPOLICY);
		return;
	}
	if (!fixed->reason)
		nodes_clear(fixed->nodes);
	fixed->reason = HOTLIFT_SKIP_A_MEMPOLICY;
	nodes_or(fixed->nodes, fixed->nodes, policy->nodes);
}

/* A stale glance costs one pass's samples, or is caught when a page is about to move. */
void hl_fixed_add_thread(struct hl_fixed *fixed, struct task_struct *thread, bool overrides)
{
	if (fixed->reason == HOTLIFT_SKIP_A_CPUSET)
		return;
	if (nodes_weight(thread->mems_allowed) == 1) {
		fix_all(fixed, HOTLIFT_SKIP_A_CPUSET);
	} else if (READ_ONCE(thread->mempolicy)) {
		task_lock(thread);
		add_policy(fixed, thread->mempolicy, overrides);
		task_unlock(thread);
	}
}

/* A policy on the range takes the place of the threads' own. The caller holds the mmap lock. */
void hl_fixed_at(struct hl_fixed *fixed, struct vm_area_struct *vma, unsigned long address,
		 const struct hl_fixed *by_threads, bool overrides)
{
	struct mempolicy *policy = NULL;

	fixed->reason = HL_MAY_MOVE;
	if (hl_vma_is_locked(vma)) {
		fix_all(fixed, HOTLIFT_SKIP_A_LOCKED);
		return;
	}
	if (by_threads->reason != HOTLIFT_SKIP_A_CPUSET)
		policy = hl_vma_policy(vma, address);
	if (policy)
		add_policy(fixed, policy, overrides);
	else if (by_threads->reason)
		*fixed = *by_threads;
	hl_mpol_cond_put(policy);
}
