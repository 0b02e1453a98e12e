// SPDX-License-Identifier: GPL-2.0
/* Keeps the list of user address spaces in step with the processes. */
#include <linux/hashtable.h>
#include <linux/mm.h>
#include <linux/sched/mm.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "compat/kernel.h"
#include "space.h"
#include "stats.h"

LIST_HEAD(hl_spaces);
static DEFINE_HASHTABLE(spaces_by_mm, 10);
static u64 refresh_count;
static u64 confinement_generation = 1;
static u64 departed_pages; /* since the latest slot */

/* For the engine thread, or under RCU. */
struct hl_space *hl_space_find(struct mm_struct *mm)
{
	struct hl_space *space;

	hash_for_each_possible_rcu(spaces_by_mm, space, by_mm, (unsigned long)mm, true)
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
	hash_add_rcu(spaces_by_mm, &space->by_mm, (unsigned long)mm);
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
	hash_del_rcu(&space->by_mm);
	list_del(&space->link);
	put_pid(space->pid);
	mmdrop(space->mm);
	kfree_rcu(space, rcu);
}

static void read_threads(struct hl_space *space, struct task_struct *process,
			 const struct hl_tunables *tunables)
{
	struct task_struct *thread;

	space->isolated = false;
	space->fixed.reason = HL_MAY_MOVE;
	for_each_thread(process, thread) {
		if (!READ_ONCE(thread->mm))
			continue;
		if (space->account == HL_COMMON_ACCOUNT)
			space->isolated |= hl_cpu_is_isolated(task_cpu(thread));
		hl_fixed_add_thread(&space->fixed, thread,
				    tunables->mempolicy == HL_MEMPOLICY_OVERRIDE);
	}
}

static void refresh_process(struct task_struct *process, const struct hl_tunables *tunables)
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
	account = hl_workload_account_of(thread, tunables->manage == HL_MANAGE_ALL);
	space->managed = account != HL_UNMANAGED;
	space->account = space->managed ? account : HL_COMMON_ACCOUNT;
	read_threads(space, process, tunables);
	space->resident_pages = space->managed && !space->isolated ? get_mm_rss(space->mm) : 0;
}

/* Frees the spaces of processes that have ended, so no pointer to a space outlives this. */
void hl_spaces_refresh(const struct hl_tunables *tunables, struct hl_footprint *footprint)
{
	struct hl_space *space, *next;
	struct task_struct *process;
	u64 isolated_pages = 0;

	mutex_lock(&hl_workloads_lock);
	hl_workloads_reap();
	refresh_count++;
	rcu_read_lock();
	for_each_process(process)
		refresh_process(process, tunables);
	rcu_read_unlock();
	mutex_unlock(&hl_workloads_lock);

	*footprint = (struct hl_footprint){};
	list_for_each_entry_safe(space, next, &hl_spaces, link) {
		if (space->refreshed != refresh_count) {
			destroy(space);
			continue;
		}
		if (space->managed && space->isolated)
			isolated_pages += get_mm_rss(space->mm);
		footprint->pages += space->resident_pages;
		footprint->churn_pages += abs((long)(space->resident_pages - space->counted_pages));
	}
	footprint->churn_pages += departed_pages;
	WRITE_ONCE(hl_stats.scan[HOTLIFT_SCAN_A_ISOLATED_BYTES], isolated_pages * PAGE_SIZE);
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

/* Return: NULL if the process has left the address space. */
const struct hl_confinement *hl_space_confinement(struct hl_space *space, struct hl_route route)
{
	if (space->confined_in == confinement_generation &&
	    hl_routes_match(space->confinement.route, route))
		return &space->confinement;
	if (!hl_process_confinement(space->pid, space->mm, route, &space->confinement))
		return NULL;
	space->confined_in = confinement_generation;
	return &space->confinement;
}
