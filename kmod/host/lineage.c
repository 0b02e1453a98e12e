// SPDX-License-Identifier: GPL-2.0
/*
 * A mark on a process that its children inherit. It is handed on at fork, so a
 * daemon keeps it when it is orphaned. A mark holds a reference to the struct
 * pid, so it survives exec and never passes to a process that reuses the number.
 *
 * Every fork on the host comes by here, and one without a mark takes no lock. A fork only
 * adds its own child. All other changes are made under hl_workloads_lock.
 */
#include <linux/rhashtable.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/tracepoint.h>

#include "lineage.h"

struct member {
	struct rhash_head link;
	struct pid *pid;
	int mark;
	struct rcu_head rcu;
};

static const struct rhashtable_params by_pid = {
	.head_offset = offsetof(struct member, link),
	.key_offset = offsetof(struct member, pid),
	.key_len = sizeof(struct pid *),
	.automatic_shrinking = true,
};

static struct rhashtable members;
static atomic_t bearers[HL_MARKS];
static struct tracepoint *fork_tracepoint;

/* Under RCU. */
static struct member *find(const struct pid *pid)
{
	return rhashtable_lookup(&members, &pid, by_pid);
}

static int get_mark(const struct pid *pid)
{
	const struct member *member = find(pid);

	return member ? READ_ONCE(member->mark) : HL_NO_MARK;
}

static void count_bearer(int mark, int sign)
{
	if (mark != HL_NO_MARK)
		atomic_add(sign, &bearers[mark]);
}

/* Return: false if its mark is not @from. */
static bool change_mark(struct member *member, int from, int to)
{
	bool changed;

	count_bearer(to, 1);
	changed = cmpxchg(&member->mark, from, to) == from;
	count_bearer(changed ? from : to, -1);
	return changed;
}

static void release(void *object, void *unused)
{
	struct member *member = object;

	count_bearer(member->mark, -1);
	put_pid(member->pid);
	kfree_rcu(member, rcu);
}

/* Under RCU. Return: the process's entry, which has no mark if it is new, or NULL. */
static struct member *find_or_add(struct pid *pid)
{
	struct member *member = kmalloc(sizeof(*member), GFP_ATOMIC | __GFP_NOWARN), *old;

	if (!member)
		return find(pid);
	*member = (struct member){ .pid = get_pid(pid), .mark = HL_NO_MARK };
	old = rhashtable_lookup_get_insert_fast(&members, &member->link, by_pid);
	if (!old)
		return member;
	release(member, NULL);
	return IS_ERR(old) ? NULL : old;
}

static int set_mark(struct pid *pid, int mark)
{
	struct member *member = mark == HL_NO_MARK ? find(pid) : find_or_add(pid);

	if (!member)
		return mark == HL_NO_MARK ? 0 : -ENOMEM;
	while (!change_mark(member, READ_ONCE(member->mark), mark))
		;
	return 0;
}

/* The parent's mark is read again once the child can be found, lest a change pass it by. */
static void inherit(struct task_struct *parent, struct task_struct *child)
{
	struct member *member = find_or_add(task_tgid(child));
	int had = HL_NO_MARK, mark;

	if (!member) {
		pr_warn_ratelimited("out of memory: process %d does not follow its parent\n",
				    task_pid_nr(child));
		return;
	}
	while ((mark = get_mark(task_tgid(parent))) != had && change_mark(member, had, mark))
		had = mark;
}

static void on_fork(void *unused, struct task_struct *parent, struct task_struct *child)
{
	if (!thread_group_leader(child))
		return;
	rcu_read_lock();
	if (get_mark(task_tgid(parent)) != HL_NO_MARK)
		inherit(parent, child);
	rcu_read_unlock();
}

static bool descends_from(struct task_struct *task, const struct pid *root, u32 generations)
{
	for (; task->pid; task = rcu_dereference(task->real_parent)) {
		if (task_tgid(task) == root)
			return true;
		/* The parent of a task that has been released may be gone. */
		if (!pid_alive(task) || !generations--)
			break;
	}
	return false;
}

/**
 * hl_lineage_mark() - Mark a process and its descendants.
 * @root: the process
 * @mark: the mark, not negative, or HL_NO_MARK to clear it
 * @yields: says which marks a descendant loses if it was marked apart from @root; NULL for none
 * @generations: of descendants, at most
 *
 * Return: 0, or -ENOMEM if some of them are left as they were.
 */
int hl_lineage_mark(struct pid *root, int mark, bool (*yields)(int mark), u32 generations)
{
	struct task_struct *task;
	int inherited, err;

	rcu_read_lock();
	inherited = get_mark(root);
	err = set_mark(root, mark);
	/* A child born meanwhile joins the end of the list, so it is not missed. */
	for_each_process(task) {
		/* NULL once it has been reaped, which nothing here prevents. */
		struct pid *pid = READ_ONCE(task->signal->pids[PIDTYPE_TGID]);

		if (!err && pid && descends_from(task, root, generations) &&
		    (get_mark(pid) == inherited || (yields && yields(get_mark(pid)))))
			err = set_mark(pid, mark);
	}
	rcu_read_unlock();
	return err;
}

/* Some may be visited twice. */
static void for_all_members(void (*visit)(struct member *, void *), void *arg)
{
	struct rhashtable_iter iterator;
	struct member *member;

	rhashtable_walk_enter(&members, &iterator);
	rhashtable_walk_start(&iterator);
	while ((member = rhashtable_walk_next(&iterator)))
		if (!IS_ERR(member))
			visit(member, arg);
	rhashtable_walk_stop(&iterator);
	rhashtable_walk_exit(&iterator);
}

static void remark(struct member *member, void *marks)
{
	change_mark(member, ((int *)marks)[0], ((int *)marks)[1]);
}

void hl_lineage_remark(int from, int to)
{
	int marks[] = { from, to };

	/* A child can be born behind the walk, of a parent that is still ahead of it. */
	while (hl_lineage_is_in_use(from)) {
		for_all_members(remark, marks);
		cond_resched();
	}
}

/* Under RCU. */
int hl_lineage_mark_of(struct task_struct *task)
{
	return get_mark(task_tgid(task));
}

bool hl_lineage_is_in_use(int mark)
{
	return atomic_read(&bearers[mark]);
}

static void forget_if_ended(struct member *member, void *unused)
{
	if (!pid_has_task(member->pid, PIDTYPE_TGID) &&
	    !rhashtable_remove_fast(&members, &member->link, by_pid))
		release(member, NULL);
}

/* Forgets the processes that have ended. */
void hl_lineage_reap(void)
{
	if (atomic_read(&members.nelems))
		for_all_members(forget_if_ended, NULL);
}

static void match_fork_tracepoint(struct tracepoint *tracepoint, void *unused)
{
	if (!strcmp(tracepoint->name, "sched_process_fork"))
		fork_tracepoint = tracepoint;
}

int hl_lineage_init(void)
{
	int err;

	for_each_kernel_tracepoint(match_fork_tracepoint, NULL);
	if (!fork_tracepoint) {
		pr_err("this kernel lacks the tracepoint sched_process_fork\n");
		return -ENOENT;
	}
	err = rhashtable_init(&members, &by_pid);
	if (err)
		return err;
	err = tracepoint_probe_register(fork_tracepoint, on_fork, NULL);
	if (err)
		rhashtable_destroy(&members);
	return err;
}

void hl_lineage_uninit(void)
{
	tracepoint_probe_unregister(fork_tracepoint, on_fork, NULL);
	tracepoint_synchronize_unregister();
	rhashtable_free_and_destroy(&members, release, NULL);
}
