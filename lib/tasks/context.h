/* SPDX-License-Identifier: MIT */
#ifndef HOTLIFT_TASKS_CONTEXT_H
#define HOTLIFT_TASKS_CONTEXT_H

#include <pthread.h>
#include <stdatomic.h>
#include <time.h>

#include "wire.h"

struct hotlift_tasks {
	LIST_ENTRY(hotlift_tasks) link;
	struct subject subject;
	char predictor[384];
	struct model model;
	bool has_model, has_counters;

	/* While the module is absent, when to look again; else 0. */
	_Atomic uint64_t retry_at_ns;
	atomic_bool may_have_chunks;

	/* Covers the rest, and the tasks. It is not held while the module works on a hint. */
	pthread_mutex_t lock;
	int family; /* 0 while the module is absent */
	struct wire *wires; /* one for each thread that has been in a call at once */
	struct hint hint; /* scratch */
	struct planner planner;
};

uint64_t tasks_clock_ns(clockid_t clock);

/* Takes no lock. */
static inline bool tasks_lately_absent(struct hotlift_tasks *tasks)
{
	uint64_t retry_at_ns = atomic_load_explicit(&tasks->retry_at_ns, memory_order_relaxed);

	return retry_at_ns && tasks_clock_ns(CLOCK_MONOTONIC_COARSE) < retry_at_ns;
}

#endif /* HOTLIFT_TASKS_CONTEXT_H */
