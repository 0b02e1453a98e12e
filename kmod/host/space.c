// SPDX-License-Identifier: GPL-2.0
/* Keeps the list of user address spaces in step with the processes. */
#include <linux/hashtable.h>
#include <linux/memcontrol.h>
#include <linux/mm.h>
#include <linux/sched/mm.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "compat/hugetlb.h"
#include "compat/kernel.h"
#include "space.h"
#include "stats.h"
#include "topology.h"

LIST_HEAD(hl_spaces);
struct hl_members hl_members[HL_ACCOUNTS];
static DEFINE_HASHTABLE(spaces_by_mm, 10);
static DEFINE_HASHTABLE(spaces_by_cgroup, 10);
static u64 refresh_count;
static atomic64_t confinement_generation = ATOMIC64_INIT(1);

/* For the engine, or under RCU. */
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
	struct hl_space *space = kzalloc(struct_size(space, parts, hl_topology.most_pairs),
					 GFP_NOWAIT | __GFP_NOWARN);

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
	hash_del_rcu(&space->by_mm);
	list_del(&space->link);
	put_pid(space->pid);
	mmdrop(space->mm);
	kfree_rcu(space, rcu);
}

/* Return: how long the process has run. A thread that is just exiting may be missed. */
static u64 read_threads(struct hl_space *space, struct task_struct *process,
			const struct hl_tunables *tunables)
{
	u64 cpu_ns = READ_ONCE(process->signal->sum_sched_runtime);
	const struct hl_workload *workload = hl_workload_at(space->account);
	struct task_struct *thread;
	int votes = 0;

	space->isolated = false;
	space->fixed.reason = HL_MAY_MOVE;
	for_each_thread(process, thread) {
		cpu_ns += READ_ONCE(thread->se.sum_exec_runtime);
		if (!READ_ONCE(thread->mm))
			continue;
		if (!votes)
			space->cpu_nid = cpu_to_node(task_cpu(thread));
		votes += cpu_to_node(task_cpu(thread)) == space->cpu_nid ? 1 : -1;
		if (!workload || workload->by_user)
			space->isolated |= hl_cpu_is_isolated(task_cpu(thread));
		hl_fixed_add_thread(&space->fixed, thread,
				    tunables->mempolicy == HL_MEMPOLICY_OVERRIDE);
	}
	return cpu_ns;
}

/* The slices that were armed for one account mean nothing to another. */
static void set_account(struct hl_space *space, int account)
{
	u8 id = account == HL_UNMANAGED ? HL_COMMON_ACCOUNT : account;
	u32 pair;

	if (space->account != id || !space->managed || space->isolated)
		for (pair = 0; pair < hl_topology.most_pairs; pair++)
			space->parts[pair].armed_slices = 0;
	space->managed = account != HL_UNMANAGED;
	space->account = id;
}

static void refresh_process(struct task_struct *process, const struct hl_tunables *tunables)
{
	struct hl_space *space = NULL;
	struct task_struct *thread = hl_process_find_space(process, find_or_create, &space);
	struct mem_cgroup *memcg;
	u64 cpu_ns;

	/* Of processes that share an address space, as after vfork(), the oldest speaks for it. */
	if (!space || space->refreshed == refresh_count)
		return;
	space->refreshed = refresh_count;
	if (space->pid != task_tgid(process)) {
		put_pid(space->pid);
		space->pid = get_task_pid(process, PIDTYPE_TGID);
	}
	set_account(space, hl_workload_account_of(thread, tunables->manage == HL_MANAGE_ALL));
	memcg = mem_cgroup_from_task(thread);
	space->cgroup_id = memcg ? cgroup_id(memcg->css.cgroup) : 0;
	space->cpuset_nodes = thread->mems_allowed;
	hash_add(spaces_by_cgroup, &space->by_cgroup, space->cgroup_id);
	cpu_ns = max(read_threads(space, process, tunables), space->cpu_ns);
	if (space->managed && space->cpu_ns)
		hl_members[space->account].cpu_ns += cpu_ns - space->cpu_ns;
	space->cpu_ns = cpu_ns;
}

static u64 resident_pages(struct mm_struct *mm)
{
	return get_mm_rss(mm) + hl_hugetlb_mapped_pages(mm);
}

/* Frees the spaces of processes that have ended, so no pointer to a space outlives this. */
void hl_spaces_refresh(const struct hl_tunables *tunables)
{
	struct hl_space *space, *next;
	struct task_struct *process;
	u64 isolated_pages = 0;
	u32 id;

	lockdep_assert_held(&hl_workloads_lock);
	refresh_count++;
	hash_init(spaces_by_cgroup);
	rcu_read_lock();
	for_each_process(process)
		refresh_process(process, tunables);
	rcu_read_unlock();

	for (id = 0; id < HL_ACCOUNTS; id++) {
		INIT_LIST_HEAD(&hl_members[id].spaces);
		hl_members[id].resident_pages = 0;
	}
	list_for_each_entry_safe(space, next, &hl_spaces, link) {
		if (space->refreshed != refresh_count) {
			destroy(space);
		} else if (space->managed && space->isolated) {
			isolated_pages += resident_pages(space->mm);
		} else if (space->managed) {
			list_add_tail(&space->by_account, &hl_members[space->account].spaces);
			hl_members[space->account].resident_pages += resident_pages(space->mm);
		}
	}
	WRITE_ONCE(hl_stats.scan[HOTLIFT_SCAN_A_ISOLATED_BYTES], isolated_pages * PAGE_SIZE);
}

/* For any thread. Adds to @usage. Its figures need not agree with each other. */
void hl_space_usage(const struct hl_space *space, struct hl_usage *usage)
{
	u32 pair, tier;

	for (pair = 0; pair < hl_pair_count(); pair++) {
		const struct hl_usage *part = &space->parts[pair].usage;

		for (tier = 0; tier < HL_TIERS; tier++) {
			usage->pages[tier] += READ_ONCE(part->pages[tier]);
			usage->accesses[tier] += READ_ONCE(part->accesses[tier]);
			usage->moved_pages[tier] += READ_ONCE(part->moved_pages[tier]);
		}
	}
}

void hl_spaces_uninit(void)
{
	struct hl_space *space, *next;

	list_for_each_entry_safe(space, next, &hl_spaces, link)
		destroy(space);
}

/* For a worker. The kernel keeps a cpuset's nodes to itself, so they are taken from processes. */
bool hl_cgroup_allows(u64 cgroup_id, int nid)
{
	const struct hl_space *space;
	bool allowed = true;

	hash_for_each_possible(spaces_by_cgroup, space, by_cgroup, cgroup_id) {
		if (space->cgroup_id != cgroup_id)
			continue;
		allowed = node_isset(nid, space->cpuset_nodes);
		if (allowed)
			break;
	}
	return allowed;
}

/* Cpusets and policies can change at any time, so no answer outlives a batch of moves. */
void hl_spaces_forget_confinement(void)
{
	atomic64_inc(&confinement_generation);
}

/* For the worker of @pair. Return: NULL if the process has left the address space. */
const struct hl_confinement *hl_space_confinement(struct hl_space *space, u32 pair,
						  struct hl_route route)
{
	u64 generation = atomic64_read(&confinement_generation);
	struct hl_space_part *part = &space->parts[pair];

	if (part->confined_in == generation && hl_routes_match(part->confinement.route, route))
		return &part->confinement;
	if (!hl_process_confinement(space->pid, space->mm, route, &part->confinement))
		return NULL;
	part->confined_in = generation;
	return &part->confinement;
}
