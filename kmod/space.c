// SPDX-License-Identifier: GPL-2.0
/* Keeps the list of user address spaces in step with the processes. */
#include <linux/hashtable.h>
#include <linux/mm.h>
#include <linux/sched/mm.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "space.h"

LIST_HEAD(hl_spaces);
DEFINE_MUTEX(hl_spaces_lock);
static DEFINE_HASHTABLE(spaces_by_mm, 10);
static u64 refresh_count;
static u64 confinement_generation = 1;
static u64 departed_pages; /* since the latest slot */

/* For the engine thread, or under hl_spaces_lock. */
struct hl_space *hl_space_find(struct mm_struct *mm)
{
	struct hl_space *space;

	hash_for_each_possible(spaces_by_mm, space, by_mm, (unsigned long)mm)
		if (space->mm == mm)
			return space;
	return NULL;
}

/**
 * hl_process_find_space() - Find the space of a process, in an RCU read-side section.
 * @process: the process, whose main thread may have exited while others run on
 * @find: finds or makes the space, under task_lock()
 * @space: where its answer goes
 *
 * Return: a thread that has an address space, or NULL.
 */
struct task_struct *hl_process_find_space(struct task_struct *process,
					  struct hl_space *(*find)(struct mm_struct *),
					  struct hl_space **space)
{
	struct task_struct *thread;
	struct mm_struct *mm;

	if (process->flags & PF_KTHREAD)
		return NULL;
	for_each_thread(process, thread) {
		task_lock(thread);
		mm = thread->mm;
		if (mm)
			*space = find(mm);
		task_unlock(thread);
		if (mm)
			return thread;
	}
	return NULL;
}

static struct hl_space *create(struct mm_struct *mm)
{
	struct hl_space *space = kzalloc(sizeof(*space), GFP_NOWAIT | __GFP_NOWARN);

	if (!space)
		return NULL;
	mmgrab(mm);
	space->mm = mm;
	hash_add(spaces_by_mm, &space->by_mm, (unsigned long)mm);
	list_add_tail(&space->link, &hl_spaces);
	return space;
}

static struct hl_space *find_or_create(struct mm_struct *mm)
{
	return hl_space_find(mm) ?: create(mm);
}

static void destroy(struct hl_space *space)
{
	departed_pages += space->counted_pages;
	hash_del(&space->by_mm);
	list_del(&space->link);
	put_pid(space->pid);
	mmdrop(space->mm);
	kfree(space);
}

static void refresh_process(struct task_struct *process, bool manage_all)
{
	struct hl_space *space = NULL;
	struct task_struct *thread = hl_process_find_space(process, find_or_create, &space);
	int account;

	/* Of processes that share an address space, as after vfork(), the oldest speaks for it. */
	if (!space || space->refreshed == refresh_count)
		return;
	space->refreshed = refresh_count;
	if (space->pid != task_tgid(process)) {
		put_pid(space->pid);
		space->pid = get_task_pid(process, PIDTYPE_TGID);
	}
	account = hl_workload_account_of(thread, manage_all);
	space->managed = account != HL_UNMANAGED;
	space->account = space->managed ? account : HL_COMMON_ACCOUNT;
	space->resident_pages = space->managed ? get_mm_rss(space->mm) : 0;
}

/* Frees the spaces of processes that have ended, so no pointer to a space outlives this. */
void hl_spaces_refresh(bool manage_all, struct hl_footprint *footprint)
{
	struct hl_space *space, *next;
	struct task_struct *process;

	mutex_lock(&hl_workloads_lock);
	hl_workloads_reap();
	mutex_lock(&hl_spaces_lock);
	refresh_count++;
	rcu_read_lock();
	for_each_process(process)
		refresh_process(process, manage_all);
	rcu_read_unlock();

	*footprint = (struct hl_footprint){};
	list_for_each_entry_safe(space, next, &hl_spaces, link) {
		if (space->refreshed != refresh_count) {
			destroy(space);
			continue;
		}
		footprint->pages += space->resident_pages;
		footprint->churn_pages += abs((long)(space->resident_pages - space->counted_pages));
	}
	footprint->churn_pages += departed_pages;
	mutex_unlock(&hl_spaces_lock);
	mutex_unlock(&hl_workloads_lock);
}

void hl_spaces_begin_slot(void)
{
	struct hl_space *space;

	departed_pages = 0;
	hl_for_each_space(space) {
		space->counted_pages = space->resident_pages;
		space->signature = (struct hl_signature){};
		space->has_huge = false;
		space->incomplete = false;
	}
}

bool hl_spaces_have_huge(void)
{
	const struct hl_space *space;

	hl_for_each_space(space)
		if (space->has_huge)
			return true;
	return false;
}

void hl_spaces_uninit(void)
{
	struct hl_space *space, *next;

	list_for_each_entry_safe(space, next, &hl_spaces, link)
		destroy(space);
}

/* Cpusets and policies can change at any time, so no answer outlives a batch of moves. */
void hl_spaces_forget_confinement(void)
{
	confinement_generation++;
}

/* Return: false if process @pid has left the address space. */
bool hl_process_confinement(struct pid *pid, const struct mm_struct *mm, int nid,
			    struct hl_confinement *confinement)
{
	struct hl_confinement found = { nid, true, true };
	struct task_struct *process, *thread;
	bool in_use = false;

	rcu_read_lock();
	process = pid_task(pid, PIDTYPE_TGID);
	if (process) {
		for_each_thread(process, thread) {
			task_lock(thread);
			if (thread->mm == mm) {
				in_use = true;
				found.cpuset_allows &= node_isset(nid, thread->mems_allowed);
				found.policy_allows &= hl_policy_allows(thread->mempolicy, nid);
			}
			task_unlock(thread);
		}
	}
	rcu_read_unlock();
	if (in_use)
		*confinement = found;
	return in_use;
}

/* Return: NULL if the process has left the address space. */
const struct hl_confinement *hl_space_confinement(struct hl_space *space, int nid)
{
	if (space->confined_in == confinement_generation && space->confinement.nid == nid)
		return &space->confinement;
	if (!hl_process_confinement(space->pid, space->mm, nid, &space->confinement))
		return NULL;
	space->confined_in = confinement_generation;
	return &space->confinement;
}
