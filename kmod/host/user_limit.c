// SPDX-License-Identifier: GPL-2.0
/* Lets an ordinary user lower the fast limit of a process of theirs, and gain nothing by it. */
#include <linux/netlink.h>
#include <linux/sched/signal.h>

#include "policy/bucket.h"
#include "tunables.h"
#include "user_limit.h"
#include "workload.h"

/* Each request takes hl_workloads_lock, and has the engine list the processes. */
#define REQUEST_NS (100 * NSEC_PER_MSEC)
#define BURST_NS (HOTLIFT_MAX_USER_WORKLOADS * 2 * REQUEST_NS)

static DEFINE_SPINLOCK(requests_lock);
static struct hl_bucket requests;

static int take_turn(struct netlink_ext_ack *extack)
{
	bool taken;

	spin_lock(&requests_lock);
	taken = hl_bucket_take(&requests, ktime_get_ns(), REQUEST_NS, BURST_NS);
	spin_unlock(&requests_lock);
	if (taken)
		return 0;
	NL_SET_ERR_MSG(extack, "users may set ten limits a second between them; try again");
	return -EAGAIN;
}

static struct pid *get_own_process(pid_t number, struct netlink_ext_ack *extack)
{
	struct pid *pid = ERR_PTR(-ESRCH);
	struct task_struct *task;

	rcu_read_lock();
	task = pid_task(find_vpid(number), PIDTYPE_TGID);
	if (!task) {
		NL_SET_ERR_MSG(extack, "no such process");
	} else if ((task->flags & PF_KTHREAD) || !hl_cred_is_callers(__task_cred(task))) {
		NL_SET_ERR_MSG(extack, "only root may limit another user's process");
		pid = ERR_PTR(-EPERM);
	} else {
		pid = get_pid(find_vpid(number)) ?: pid;
	}
	rcu_read_unlock();
	return pid;
}

static int account_of(struct pid *pid)
{
	struct hl_tunables tunables;
	struct task_struct *task;
	int account;

	hl_tunables_get(&tunables);
	rcu_read_lock();
	task = pid_task(pid, PIDTYPE_TGID);
	account = task ? hl_workload_account_of(task, tunables.manage == HL_MANAGE_ALL) :
			 HL_UNMANAGED;
	rcu_read_unlock();
	return account;
}

static u32 count_workloads_of(kuid_t user)
{
	const struct hl_workload *workload;
	u32 account, count = 0;

	for (account = 0; account < HL_ACCOUNTS; account++) {
		workload = hl_workload_at(account);
		count += workload && workload->by_user && uid_eq(workload->user, user);
	}
	return count;
}

static int check(struct pid *pid, u64 limit_pages, struct netlink_ext_ack *extack)
{
	int account = account_of(pid);
	const struct hl_workload *now = account > 0 ? hl_workload_at(account) : NULL;
	bool is_first = now && now->root == pid && !*now->group;

	if (account == HL_UNMANAGED) {
		NL_SET_ERR_MSG(extack, "that process is not managed, and only root may enrol it");
		return -EPERM;
	}
	/* Each part would have a limit of its own, and together they would have more. */
	if (now && !now->by_user && !is_first) {
		NL_SET_ERR_MSG(extack, "that process shares a budget, which only root may divide");
		return -EPERM;
	}
	if (now && (now->budget.sizes_itself || limit_pages > now->budget.limit_pages)) {
		NL_SET_ERR_MSG(extack, "only root may raise a fast limit, or replace auto");
		return -EPERM;
	}
	if (!is_first && count_workloads_of(current_euid()) >= HOTLIFT_MAX_USER_WORKLOADS) {
		NL_SET_ERR_MSG(extack, "you have limited 128 jobs already; wait for one to end");
		return -ENOSPC;
	}
	return 0;
}

int hl_user_limit_lower(pid_t number, u64 limit_pages, struct netlink_ext_ack *extack)
{
	struct pid *pid = get_own_process(number, extack);
	int err;

	if (IS_ERR(pid))
		return PTR_ERR(pid);
	err = take_turn(extack);
	if (!err) {
		mutex_lock(&hl_workloads_lock);
		hl_workloads_reap();
		err = check(pid, limit_pages, extack);
		if (!err)
			err = hl_workload_add_for_user(pid, limit_pages, extack);
		mutex_unlock(&hl_workloads_lock);
	}
	put_pid(pid);
	return err;
}
