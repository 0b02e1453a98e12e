// SPDX-License-Identifier: GPL-2.0
/*
 * Lets an ordinary user lower the fast limit of a process of theirs, and gain nothing by it.
 *
 * That takes hl_workloads_lock, which the engine needs. So a work item does it, since the
 * caller could be kept off its CPU, and all users together get a small part of the time.
 */
#include <linux/netlink.h>
#include <linux/sched/signal.h>
#include <linux/workqueue.h>

#include "policy/bucket.h"
#include "policy/constants.h"
#include "tunables.h"
#include "user_limit.h"
#include "workload.h"

/* Each request also has the engine list the processes. */
#define REQUEST_NS (100 * NSEC_PER_MSEC)
#define BURST_NS (HOTLIFT_MAX_USER_WORKLOADS * 2 * REQUEST_NS)

struct request {
	struct work_struct work;
	struct pid *pid;
	kuid_t user;
	u64 limit_pages;
	struct netlink_ext_ack *extack;
	int err;
};

static struct workqueue_struct *queue; /* ordered */
static struct hl_bucket allowed_time;

static struct pid *get_own_process(pid_t number, struct netlink_ext_ack *extack)
{
	struct task_struct *task;
	struct pid *pid;

	rcu_read_lock();
	pid = find_vpid(number);
	task = pid_task(pid, PIDTYPE_TGID);
	if (!task) {
		NL_SET_ERR_MSG(extack, "no such process");
		pid = ERR_PTR(-ESRCH);
	} else if ((task->flags & PF_KTHREAD) || !hl_cred_is_callers(__task_cred(task))) {
		NL_SET_ERR_MSG(extack, "only root may limit another user's process");
		pid = ERR_PTR(-EPERM);
	} else {
		get_pid(pid);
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

static int check(const struct request *request, struct netlink_ext_ack *extack)
{
	const struct hl_workload *workload, *now, *started = NULL;
	int account = account_of(request->pid), id;
	u32 made_by_user = 0;

	if (account == HL_UNMANAGED) {
		NL_SET_ERR_MSG(extack, "that process is not managed, and only root may enrol it");
		return -EPERM;
	}
	now = hl_workload_at(account);
	for (id = 0; id < HL_ACCOUNTS; id++) {
		workload = hl_workload_at(id);
		if (workload && workload->root == request->pid && !*workload->group)
			started = workload;
		made_by_user += workload && workload->by_user &&
				uid_eq(workload->user, request->user);
	}
	/* Each part would have a limit of its own, and together they would have more. */
	if (started ? started != now : now && !now->by_user) {
		NL_SET_ERR_MSG(extack, "that process shares a budget, which only root may divide");
		return -EPERM;
	}
	if (now && (now->budget.sizes_itself || request->limit_pages > now->budget.limit_pages)) {
		NL_SET_ERR_MSG(extack, "only root may raise a fast limit, or replace auto");
		return -EPERM;
	}
	if (!started && made_by_user >= HOTLIFT_MAX_USER_WORKLOADS) {
		NL_SET_ERR_MSG(extack, "you have limited 128 jobs already; wait for one to end");
		return -ENOSPC;
	}
	return 0;
}

static void serve(struct work_struct *work)
{
	struct request *request = container_of(work, struct request, work);
	u64 began_ns = ktime_get_ns();

	if (!hl_bucket_take(&allowed_time, began_ns, REQUEST_NS, BURST_NS)) {
		NL_SET_ERR_MSG(request->extack, "users are setting limits too often; try again");
		request->err = -EAGAIN;
		return;
	}
	mutex_lock(&hl_workloads_lock);
	began_ns = ktime_get_ns();
	hl_workloads_reap();
	request->err = check(request, request->extack);
	if (!request->err)
		request->err = hl_workload_add_for_user(request->pid, request->user,
							request->limit_pages, request->extack);
	mutex_unlock(&hl_workloads_lock);
	allowed_time.paid_until_ns += (ktime_get_ns() - began_ns) * HL_UPKEEP_DIVISOR;
}

int hl_user_limit_lower(pid_t number, u64 limit_pages, struct netlink_ext_ack *extack)
{
	struct request request = { .pid = get_own_process(number, extack),
				   .user = current_euid(),
				   .limit_pages = limit_pages,
				   .extack = extack };

	if (IS_ERR(request.pid))
		return PTR_ERR(request.pid);
	INIT_WORK_ONSTACK(&request.work, serve);
	queue_work(queue, &request.work);
	flush_work(&request.work);
	destroy_work_on_stack(&request.work);
	put_pid(request.pid);
	return request.err;
}

int hl_user_limit_init(void)
{
	queue = alloc_ordered_workqueue("hotlift_limits", 0);
	return queue ? 0 : -ENOMEM;
}

void hl_user_limit_uninit(void)
{
	destroy_workqueue(queue);
}
