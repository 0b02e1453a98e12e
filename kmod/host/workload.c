// SPDX-License-Identifier: GPL-2.0
/* What is enrolled, what was removed, and so which account a process is charged to. */
#include <linux/cgroup.h>
#include <linux/netlink.h>
#include <linux/sched/task.h>

#include "lineage.h"
#include "topology.h"
#include "tunables.h"
#include "workload.h"

/* A lineage mark is an account, or this. */
#define MARK_REMOVED HL_ACCOUNTS
static_assert(MARK_REMOVED < HL_MARKS);
/* Of present descendants, that a user's limit reaches. Each process costs so many steps. */
#define USER_GENERATIONS 32

DEFINE_MUTEX(hl_workloads_lock);
/* Also held to change a budget or what a slot refers to, for those who copy it. */
static DEFINE_SPINLOCK(slots_lock);
static struct hl_workload workloads[HL_ACCOUNTS]; /* the common account's stays free */
static struct cgroup *removed_cgroups[HOTLIFT_MAX_WORKLOADS];
static u32 cgroups_held; /* by both */
static u64 last_serial;

#define for_each_workload(workload) \
	for (workload = workloads + 1; workload < workloads + HL_ACCOUNTS; workload++)
#define for_each_removed_cgroup(slot) \
	for (slot = removed_cgroups; slot < removed_cgroups + HOTLIFT_MAX_WORKLOADS; slot++)

/* Return: the workload, or NULL if @account is not enrolled. */
struct hl_workload *hl_workload_at(u32 account)
{
	lockdep_assert_held(&hl_workloads_lock);
	return workloads[account].serial ? &workloads[account] : NULL;
}

static bool is_deleted(struct cgroup *cgroup)
{
	return cgroup && !(READ_ONCE(cgroup->self.flags) & CSS_ONLINE);
}

/* For any thread. Return: whether @account is enrolled. If so, hl_workload_put() the copy. */
bool hl_workload_get(u32 account, struct hl_workload *copy)
{
	bool enrolled;

	spin_lock(&slots_lock);
	/* Each figure of its usage is read whole, and they need not agree with each other. */
	*copy = data_race(workloads[account]);
	enrolled = copy->serial && !is_deleted(copy->cgroup);
	if (enrolled)
		get_pid(copy->root);
	if (enrolled && copy->cgroup)
		cgroup_get(copy->cgroup);
	spin_unlock(&slots_lock);
	return enrolled;
}

void hl_workload_put(struct hl_workload *copy)
{
	put_pid(copy->root);
	if (copy->cgroup)
		cgroup_put(copy->cgroup);
}

static void hold_cgroup(struct cgroup **slot, struct cgroup *cgroup)
{
	cgroup_get(cgroup);
	WRITE_ONCE(*slot, cgroup);
	WRITE_ONCE(cgroups_held, cgroups_held + 1);
}

static void drop_cgroup(struct cgroup **slot)
{
	struct cgroup *cgroup = *slot;

	if (!cgroup)
		return;
	WRITE_ONCE(*slot, NULL);
	WRITE_ONCE(cgroups_held, cgroups_held - 1);
	cgroup_put(cgroup);
}

static void retire(struct hl_workload *workload)
{
	spin_lock(&slots_lock);
	put_pid(workload->root);
	drop_cgroup(&workload->cgroup);
	*workload = (struct hl_workload){};
	spin_unlock(&slots_lock);
}

/* A cgroup is freed after a grace period, so RCU will do in place of the lock. */
static int level_if_ancestor(struct cgroup **slot, struct cgroup *cgroup)
{
	struct cgroup *ancestor = READ_ONCE(*slot);

	return ancestor && cgroup_is_descendant(cgroup, ancestor) ? ancestor->level : -1;
}

/* The deepest cgroup that is enrolled or removed decides. */
int hl_workload_account_of_cgroup(struct cgroup *cgroup, bool manage_all)
{
	int account = manage_all ? HL_COMMON_ACCOUNT : HL_UNMANAGED, level = -1;
	struct hl_workload *workload;
	struct cgroup **slot;

	if (!READ_ONCE(cgroups_held))
		return account;
	for_each_workload(workload) {
		int found = level_if_ancestor(&workload->cgroup, cgroup);

		if (found > level) {
			level = found;
			account = workload - workloads;
		}
	}
	for_each_removed_cgroup(slot)
		if (level_if_ancestor(slot, cgroup) > level)
			return HL_UNMANAGED;
	return account;
}

bool hl_workloads_name_cgroups(void)
{
	return READ_ONCE(cgroups_held);
}

static bool is_users_mark(int mark)
{
	return mark != HL_NO_MARK && mark != MARK_REMOVED && READ_ONCE(workloads[mark].by_user);
}

static bool is_any_mark(int mark)
{
	return true;
}

/* The caller is in an RCU read-side section. */
int hl_workload_account_of(struct task_struct *task, bool manage_all)
{
	int mark = hl_lineage_mark_of(task), account;

	if (mark != HL_NO_MARK && !is_users_mark(mark))
		return mark == MARK_REMOVED ? HL_UNMANAGED : mark;
	account = hl_workload_account_of_cgroup(task_dfl_cgroup(task), manage_all);
	return account == HL_COMMON_ACCOUNT && mark != HL_NO_MARK ? mark : account;
}

/* A workload ends with its last process, or with its cgroup. */
void hl_workloads_reap(void)
{
	struct hl_workload *workload;
	struct cgroup **slot;

	lockdep_assert_held(&hl_workloads_lock);
	hl_lineage_reap();
	for_each_workload(workload)
		if (is_deleted(workload->cgroup) ||
		    (workload->root && !hl_lineage_is_in_use(workload - workloads)))
			retire(workload);
	for_each_removed_cgroup(slot)
		if (is_deleted(*slot))
			drop_cgroup(slot);
}

void hl_workloads_uninit(void)
{
	struct hl_workload *workload;
	struct cgroup **slot;

	for_each_workload(workload)
		retire(workload);
	for_each_removed_cgroup(slot)
		drop_cgroup(slot);
}

/* A target with a reference to the one or the other. */
struct subject {
	struct pid *pid;
	struct cgroup *cgroup;
	const char *group;
	bool by_user;
	kuid_t user;
};

static int find_process(struct subject *subject, pid_t number, struct netlink_ext_ack *extack)
{
	struct hl_workload *workload;
	struct task_struct *task;
	bool kernel_thread;

	rcu_read_lock();
	task = pid_task(find_vpid(number), PIDTYPE_PID);
	kernel_thread = task && (task->flags & PF_KTHREAD);
	if (task && !kernel_thread)
		subject->pid = get_task_pid(task, PIDTYPE_TGID);
	rcu_read_unlock();
	if (kernel_thread) {
		NL_SET_ERR_MSG(extack, "a kernel thread has no memory to manage");
		return -EINVAL;
	}
	/* A workload goes by its first process's number even after that has ended. */
	for_each_workload(workload)
		if (!subject->pid && workload->root && pid_vnr(workload->root) == number)
			subject->pid = get_pid(workload->root);
	if (subject->pid)
		return 0;
	NL_SET_ERR_MSG(extack, "no such process");
	return -ESRCH;
}

static int find_subject(struct subject *subject, const struct hl_target *target,
			struct netlink_ext_ack *extack)
{
	struct cgroup *cgroup;

	*subject = (struct subject){ .group = target->group };
	if (target->pid)
		return find_process(subject, target->pid, extack);
	if (target->group)
		return 0;
	cgroup = cgroup_get_from_path(target->cgroup_path);
	if (IS_ERR(cgroup)) {
		NL_SET_ERR_MSG(extack, "no such cgroup in the cgroup2 hierarchy");
		return -ENOENT;
	}
	subject->cgroup = cgroup;
	return 0;
}

static void put_subject(struct subject *subject)
{
	put_pid(subject->pid);
	if (subject->cgroup)
		cgroup_put(subject->cgroup);
}

static bool is_subject(const struct hl_workload *workload, const struct subject *subject)
{
	if (subject->group)
		return !strcmp(workload->group, subject->group);
	return !*workload->group && workload->root == subject->pid &&
	       workload->cgroup == subject->cgroup;
}

/* An empty subject finds a free slot. */
static struct hl_workload *find_workload(const struct subject *subject)
{
	struct hl_workload *workload;

	for_each_workload(workload)
		if (is_subject(workload, subject))
			return workload;
	return NULL;
}

/* For any thread: the fast minimums of all workloads but that of account @except. */
u64 hl_workloads_guaranteed_pages(int except)
{
	const struct hl_workload *workload;
	u64 pages = 0;

	spin_lock(&slots_lock);
	for_each_workload(workload)
		if (workload - workloads != except)
			pages += workload->budget.min_pages;
	spin_unlock(&slots_lock);
	return pages;
}

static int change_budget(struct hl_budget *budget, const struct hl_budget_change *change,
			 const struct hl_workload *changing, struct netlink_ext_ack *extack)
{
	u64 guaranteed;

	if (change->limit) {
		budget->limit_pages = change->values.limit_pages;
		budget->sizes_itself = change->values.sizes_itself;
	}
	if (change->min)
		budget->min_pages = change->values.min_pages;
	if (change->priority)
		budget->priority = change->values.priority;

	if (budget->min_pages > budget->limit_pages) {
		NL_SET_ERR_MSG(extack, "the fast minimum is above the fast limit");
		return -EINVAL;
	}
	guaranteed = budget->min_pages +
		     hl_workloads_guaranteed_pages(changing ? changing - workloads : HL_UNMANAGED);
	if (change->min && guaranteed > hl_topology_fast_pages()) {
		NL_SET_ERR_MSG(extack, "the fast minimums would add up to more than the fast tier");
		return -ENOSPC;
	}
	return 0;
}

static void dissolve(struct hl_workload *workload)
{
	hl_lineage_remark(workload - workloads, HL_NO_MARK);
	retire(workload);
}

/* Users' own limits never keep root from enrolling. The newest goes first. */
static struct hl_workload *find_slot(bool for_user)
{
	struct hl_workload *workload = find_workload(&(struct subject){}), *newest = NULL;

	if (workload || for_user)
		return workload;
	for_each_workload(workload)
		if (workload->by_user && (!newest || workload->serial > newest->serial))
			newest = workload;
	if (newest)
		dissolve(newest);
	return newest;
}

static int enrol(const struct subject *subject, const struct hl_budget_change *change,
		 struct netlink_ext_ack *extack)
{
	struct hl_budget budget = { .limit_pages = U64_MAX, .priority = HOTLIFT_DEFAULT_PRIORITY };
	struct hl_workload *workload = find_workload(subject);
	struct cgroup **slot;
	int err;

	if (workload && (subject->by_user || !workload->by_user))
		budget = workload->budget;
	err = change_budget(&budget, change, workload, extack);
	if (err)
		return err;
	workload = workload ?: find_slot(subject->by_user);
	if (!workload) {
		NL_SET_ERR_MSG(extack, "255 workloads are enrolled already; remove one first");
		return -ENOSPC;
	}
	spin_lock(&slots_lock);
	workload->budget = budget;
	WRITE_ONCE(workload->by_user, subject->by_user && (workload->by_user || !workload->serial));
	if (!workload->serial) {
		workload->serial = ++last_serial;
		workload->user = subject->user;
		workload->root = get_pid(subject->pid);
		strscpy(workload->group, subject->group ?: "", sizeof(workload->group));
		if (subject->cgroup)
			hold_cgroup(&workload->cgroup, subject->cgroup);
	}
	spin_unlock(&slots_lock);
	if (subject->by_user)
		return hl_lineage_mark(subject->pid, workload - workloads, NULL, USER_GENERATIONS);
	if (subject->pid)
		return hl_lineage_mark(subject->pid, workload - workloads, is_users_mark, UINT_MAX);
	for_each_removed_cgroup(slot)
		if (*slot && cgroup_is_descendant(*slot, subject->cgroup))
			drop_cgroup(slot);
	return 0;
}

int hl_workload_add(const struct hl_target *target, const struct hl_budget_change *change,
		    struct netlink_ext_ack *extack)
{
	struct subject subject;
	int err;

	mutex_lock(&hl_workloads_lock);
	hl_workloads_reap();
	err = find_subject(&subject, target, extack) ?: enrol(&subject, change, extack);
	put_subject(&subject);
	mutex_unlock(&hl_workloads_lock);
	return err;
}

/* For user_limit.c, which has checked that it is allowed. */
int hl_workload_add_for_user(struct pid *pid, kuid_t user, u64 limit_pages,
			     struct netlink_ext_ack *extack)
{
	const struct hl_budget_change change = { .values.limit_pages = limit_pages, .limit = true };

	lockdep_assert_held(&hl_workloads_lock);
	return enrol(&(struct subject){ .pid = pid, .by_user = true, .user = user }, &change,
		     extack);
}

static int remove_process(const struct subject *subject, bool manage_all,
			  struct netlink_ext_ack *extack)
{
	struct hl_workload *workload = find_workload(subject);
	struct task_struct *task;
	bool managed;

	rcu_read_lock();
	task = pid_task(subject->pid, PIDTYPE_TGID);
	managed = task && hl_workload_account_of(task, manage_all) != HL_UNMANAGED;
	rcu_read_unlock();
	if (!workload && !managed) {
		NL_SET_ERR_MSG(extack, "that process is not managed");
		return -ENOENT;
	}
	/* This reaches the orphans, which no longer descend from it. */
	if (workload)
		hl_lineage_remark(workload - workloads, MARK_REMOVED);
	return hl_lineage_mark(subject->pid, MARK_REMOVED, is_any_mark, UINT_MAX);
}

static int remove_cgroup(const struct subject *subject, bool manage_all,
			 struct netlink_ext_ack *extack)
{
	struct cgroup **slot, **free_slot = NULL;
	struct hl_workload *workload;

	if (hl_workload_account_of_cgroup(subject->cgroup, manage_all) == HL_UNMANAGED) {
		NL_SET_ERR_MSG(extack, "that cgroup is not managed");
		return -ENOENT;
	}
	for_each_removed_cgroup(slot)
		if (!*slot)
			free_slot = slot;
	if (!free_slot) {
		NL_SET_ERR_MSG(extack, "255 cgroups are removed already; add or delete one first");
		return -ENOSPC;
	}
	for_each_workload(workload)
		if (workload->cgroup && cgroup_is_descendant(workload->cgroup, subject->cgroup))
			retire(workload);
	if (hl_workload_account_of_cgroup(subject->cgroup, manage_all) != HL_UNMANAGED)
		hold_cgroup(free_slot, subject->cgroup);
	return 0;
}

int hl_workload_remove(const struct hl_target *target, struct netlink_ext_ack *extack)
{
	struct hl_tunables tunables;
	struct subject subject;
	bool manage_all;
	int err;

	hl_tunables_get(&tunables);
	manage_all = tunables.manage == HL_MANAGE_ALL;
	mutex_lock(&hl_workloads_lock);
	hl_workloads_reap();
	err = find_subject(&subject, target, extack);
	if (!err && subject.pid)
		err = remove_process(&subject, manage_all, extack);
	else if (!err)
		err = remove_cgroup(&subject, manage_all, extack);
	put_subject(&subject);
	hl_workloads_reap();
	mutex_unlock(&hl_workloads_lock);
	return err;
}

static int reset(const struct subject *subject)
{
	struct hl_workload *workload = find_workload(subject);
	struct cgroup **slot;

	if (workload)
		dissolve(workload);
	for_each_removed_cgroup(slot)
		if (*slot == subject->cgroup)
			drop_cgroup(slot);
	return subject->pid && !workload ?
		       hl_lineage_mark(subject->pid, HL_NO_MARK, NULL, UINT_MAX) :
		       0;
}

int hl_workload_reset(const struct hl_target *target, struct netlink_ext_ack *extack)
{
	struct subject subject;
	int err;

	mutex_lock(&hl_workloads_lock);
	err = find_subject(&subject, target, extack) ?: reset(&subject);
	put_subject(&subject);
	hl_workloads_reap();
	mutex_unlock(&hl_workloads_lock);
	return err;
}
