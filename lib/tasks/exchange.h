/* SPDX-License-Identifier: MIT */
/* One call's traffic with the module. Each function needs the context's lock. */
#ifndef HOTLIFT_TASKS_EXCHANGE_H
#define HOTLIFT_TASKS_EXCHANGE_H

#include "context.h"

/* Finds the module unless it is known, or was missing a moment ago. */
int exchange_connect(struct hotlift_tasks *tasks);

/* Is given the reply, or NULL after a failure, while the reply's memory is still valid. */
typedef void exchange_fn(struct hotlift_task *task, const struct hint_outcome *outcome, void *arg);

struct exchange_call {
	const struct hint *hint; /* or NULL */
	bool ignores_refusal; /* which saves a system call */
	bool may_evict; /* beyond what the planner knows of */
	exchange_fn *on_reply; /* optional */
	struct hotlift_task *task;
	void *arg;
};

/*
 * Sends the call's hint, and in the same datagram those that the ready queue
 * calls for. Drops the lock meanwhile. Returns the verdict on the call's hint.
 */
int exchange_run(struct hotlift_tasks *tasks, const struct exchange_call *call);

#endif /* HOTLIFT_TASKS_EXCHANGE_H */
