// SPDX-License-Identifier: MIT
/* Listens in on whichever scheduling policy the user chose. The policy still decides. */
#include "hints.h"
#include "starpu_api.h"
#include "starpu_tasks.h"
#include "symbols.h"

/* Each scheduling context's policy, as it was. */
static struct starpu_sched_policy chosen[STARPU_NMAX_SCHED_CTXS + 1];

static void submit_hook(struct starpu_task *task)
{
	const struct starpu_sched_policy *policy = &chosen[task->sched_ctx];

	task_submitted(task);
	if (policy->submit_hook)
		policy->submit_hook(task);
}

static int push_task(struct starpu_task *task)
{
	task_ready(task);
	return chosen[task->sched_ctx].push_task(task);
}

static void push_task_notify(struct starpu_task *task, int worker, int perf_worker,
			     unsigned int context)
{
	task_ready(task);
	if (chosen[context].push_task_notify)
		chosen[context].push_task_notify(task, worker, perf_worker, context);
}

static struct starpu_task *pop_task(unsigned int context)
{
	struct starpu_task *task = chosen[context].pop_task(context);

	/* Relaxed, this worker keeps no other from handing it work. */
	if (!task && hints_awaited()) {
		starpu.worker_relax_on();
		hints_help();
		starpu.worker_relax_off();
	}
	return task;
}

static void pre_exec_hook(struct starpu_task *task, unsigned int context)
{
	task_starts(task);
	if (chosen[context].pre_exec_hook)
		chosen[context].pre_exec_hook(task, context);
}

static void post_exec_hook(struct starpu_task *task, unsigned int context)
{
	task_ended(task);
	if (chosen[context].post_exec_hook)
		chosen[context].post_exec_hook(task, context);
}

/* A program may hand one context's policy, with our hooks in it, to another. */
static const struct starpu_sched_policy *unwrapped(const struct starpu_sched_policy *policy)
{
	if (policy->submit_hook != submit_hook)
		return policy;
	for (int i = 0; i <= STARPU_NMAX_SCHED_CTXS; i++) {
		if (chosen[i].init_sched == policy->init_sched &&
		    chosen[i].policy_name == policy->policy_name)
			return &chosen[i];
	}
	return NULL;
}

static void wrap(unsigned int context)
{
	struct starpu_sched_policy *policy = starpu.sched_ctx_get_sched_policy(context);
	const struct starpu_sched_policy *original = policy ? unwrapped(policy) : NULL;

	if (!original)
		return;
	chosen[context] = *original;
	policy->submit_hook = submit_hook;
	policy->push_task_notify = push_task_notify;
	policy->pre_exec_hook = pre_exec_hook;
	policy->post_exec_hook = post_exec_hook;
	if (policy->push_task)
		policy->push_task = push_task;
	if (policy->pop_task)
		policy->pop_task = pop_task;
}

/* StarPU calls this for each new context, which has its own copy of a policy but no workers yet. */
INTERPOSED struct starpu_worker_collection *
starpu_sched_ctx_create_worker_collection(unsigned int context,
					  enum starpu_worker_collection_type type)
{
	const void *caller = __builtin_return_address(0);

	if (context <= STARPU_NMAX_SCHED_CTXS && bind_starpu(caller) && hints_start())
		wrap(context);
	return NEXT(starpu_sched_ctx_create_worker_collection, caller)(context, type);
}
