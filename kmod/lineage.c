// SPDX-License-Identifier: GPL-2.0
/*
 * A mark on a process that its children inherit. It is handed on at fork, so a
 * daemon keeps it when it is orphaned. A mark holds a reference to the struct
 * pid, so it survives exec and never passes to a process that reuses the number.
 */
#include <linux/hashtable.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/tracepoint.h>

#include "lineage.h"

struct member {
	struct hlist_node link;
	struct pid *pid;
	int mark;
};

static DEFINE_HASHTABLE(members, 10);
static unsigned int member_count;
/* Covers the table and its entries. Taken in a tracepoint, which cannot sleep. */
static DEFINE_SPINLOCK(members_lock);
static struct tracepoint *fork_tracepoint;

static struct member *find(const struct pid *pid)
{
	struct member *member;

	lockdep_assert_held(&members_lock);
	hash_for_each_possible(members, member, link, (unsigned long)pid)
		if (member->pid == pid)
			return member;
	return NULL;
}

static int get_mark(const struct pid *pid)
{
	struct member *member = find(pid);

	return member ? member->mark : HL_NO_MARK;
}

static int set_mark(struct pid *pid, int mark)
{
	struct member *member = find(pid);

	if (!member) {
		member = kmalloc(sizeof(*member), GFP_ATOMIC | __GFP_NOWARN);
		if (!member)
			return -ENOMEM;
		member->pid = get_pid(pid);
		hash_add(members, &member->link, (unsigned long)pid);
		WRITE_ONCE(member_count, member_count + 1);
	}
	member->mark = mark;
	return 0;
}

static void forget(struct member *member)
{
	hash_del(&member->link);
	WRITE_ONCE(member_count, member_count - 1);
	put_pid(member->pid);
	kfree(member);
}

static void on_fork(void *unused, struct task_struct *parent, struct task_struct *child)
{
	int mark;

	if (!READ_ONCE(member_count) || !thread_group_leader(child))
		return;
	spin_lock(&members_lock);
	mark = get_mark(task_tgid(parent));
	if (mark != HL_NO_MARK && set_mark(task_tgid(child), mark))
		pr_warn_ratelimited("out of memory: process %d does not follow its parent\n",
				    task_pid_nr(child));
	spin_unlock(&members_lock);
}

static bool descends_from(struct task_struct *task, const struct pid *root)
{
	for (; task->pid; task = rcu_dereference(task->real_parent)) {
		if (task_tgid(task) == root)
			return true;
		/* The parent of a task that has been released may be gone. */
		if (!pid_alive(task))
			break;
	}
	return false;
}

/**
 * hl_lineage_mark() - Mark a process and its descendants.
 * @root: the process
 * @mark: the mark, not negative, or HL_NO_MARK to clear it
 * @replace_all: whether a descendant that was marked apart from @root loses that mark
 *
 * Return: 0, or -ENOMEM if some of them are left as they were.
 */
int hl_lineage_mark(struct pid *root, int mark, bool replace_all)
{
	struct task_struct *task;
	int inherited, err;

	spin_lock(&members_lock);
	inherited = get_mark(root);
	err = set_mark(root, mark);
	spin_unlock(&members_lock);

	/* A child born meanwhile joins the end of the list, so it is not missed. */
	rcu_read_lock();
	for_each_process(task) {
		if (err || !descends_from(task, root))
			continue;
		spin_lock(&members_lock);
		if (replace_all || get_mark(task_tgid(task)) == inherited)
			err = set_mark(task_tgid(task), mark);
		spin_unlock(&members_lock);
	}
	rcu_read_unlock();
	return err;
}

void hl_lineage_remark(int from, int to)
{
	struct member *member;
	int bucket;

	spin_lock(&members_lock);
	hash_for_each(members, bucket, member, link)
		if (member->mark == from)
			member->mark = to;
	spin_unlock(&members_lock);
}

int hl_lineage_mark_of(struct task_struct *task)
{
	int mark;

	if (!READ_ONCE(member_count))
		return HL_NO_MARK;
	spin_lock(&members_lock);
	mark = get_mark(task_tgid(task));
	spin_unlock(&members_lock);
	return mark;
}

/* Forgets the processes that have ended, and sets a bit for each mark that lives on. */
void hl_lineage_reap(unsigned long *marks_in_use)
{
	struct hlist_node *next;
	struct member *member;
	int bucket;

	if (!READ_ONCE(member_count))
		return;
	spin_lock(&members_lock);
	hash_for_each_safe(members, bucket, next, member, link) {
		if (member->mark != HL_NO_MARK && pid_has_task(member->pid, PIDTYPE_TGID))
			__set_bit(member->mark, marks_in_use);
		else
			forget(member);
	}
	spin_unlock(&members_lock);
}

static void match_fork_tracepoint(struct tracepoint *tracepoint, void *unused)
{
	if (!strcmp(tracepoint->name, "sched_process_fork"))
		fork_tracepoint = tracepoint;
}

int hl_lineage_init(void)
{
	for_each_kernel_tracepoint(match_fork_tracepoint, NULL);
	if (!fork_tracepoint) {
		pr_err("this kernel lacks the tracepoint sched_process_fork\n");
		return -ENOENT;
	}
	return tracepoint_probe_register(fork_tracepoint, on_fork, NULL);
}

void hl_lineage_uninit(void)
{
	struct hlist_node *next;
	struct member *member;
	int bucket;

	tracepoint_probe_unregister(fork_tracepoint, on_fork, NULL);
	tracepoint_synchronize_unregister();
	hash_for_each_safe(members, bucket, next, member, link)
		forget(member);
}
