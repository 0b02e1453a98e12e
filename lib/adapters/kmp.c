// SPDX-License-Identifier: MIT
/* OpenMP as Clang compiles it. A dependence is an address and a length. */
#include <pthread.h>
#include <stdlib.h>

#include "family.h"
#include "gomp.h"
#include "jobs.h"
#include "summary.h"
#include "symbols.h"
#include "table.h"

#define DEPENDENCE_ONLY_READS 1

/* These two follow the interface between Clang and its runtime. */
struct kmp_task {
	void *shared;
	int (*routine)(int thread, struct kmp_task *task);
};

struct kmp_dependence {
	const void *address;
	size_t bytes;
	unsigned char kind;
};

/* An untied task runs in parts: each queues the next, which may start before it returns. */
struct record {
	struct table_key key;
	int (*routine)(int thread, struct kmp_task *task);
	struct job *job;
	unsigned int unfinished_parts;
	bool begun;
};

/* Covers the table, and the last two fields of a record. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct table records;

static void take_lock(void)
{
	pthread_mutex_lock(&lock);
}

static void drop_lock(void)
{
	pthread_mutex_unlock(&lock);
}

static void guard_forks(void)
{
	pthread_atfork(take_lock, drop_lock, drop_lock);
}

static struct record *begin_part(const struct kmp_task *task)
{
	struct record *record;
	bool first;

	take_lock();
	record = table_find(&records, task, 0);
	first = !record->begun;
	record->begun = true;
	drop_lock();
	if (first)
		job_begin(record->job);
	return record;
}

static void end_part(struct record *record)
{
	bool last;

	take_lock();
	last = !--record->unfinished_parts;
	if (last)
		table_remove(&records, &record->key);
	drop_lock();
	if (!last)
		return;
	job_end(record->job);
	free(record);
}

static int run_part(int thread, struct kmp_task *task)
{
	struct record *record = begin_part(task);
	struct family family;
	int result;

	family_enter(&family);
	result = record->routine(thread, task);
	family_leave(&family);
	end_part(record);
	return result;
}

static bool take_over(struct kmp_task *task, struct job *job)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;
	struct record *record = malloc(sizeof(*record));
	bool added;

	if (!record)
		return false;
	*record = (struct record){ { (uintptr_t)task, 0 }, task->routine, job, 1, false };
	pthread_once(&once, guard_forks);
	take_lock();
	added = table_add(&records, &record->key);
	drop_lock();
	if (added)
		task->routine = run_part;
	else
		free(record);
	return added;
}

static void submit(struct kmp_task *task, const struct kmp_dependence *list, int count)
{
	struct job *job = job_new((uintptr_t)task->routine, count);

	if (!job)
		return;
	if (!take_over(task, job)) {
		job_abandon(job);
		return;
	}
	for (int i = 0; i < count; i++)
		job_add_dependence(job, list[i].address, list[i].bytes,
				   list[i].kind != DEPENDENCE_ONLY_READS);
	job_submit(job);
}

/* @location lies in the caller's object. Clang leaves the second list empty. */
INTERPOSED int __kmpc_omp_task_with_deps(void *location, int thread, struct kmp_task *task,
					 int count, struct kmp_dependence *list, int other_count,
					 struct kmp_dependence *other_list)
{
	/* This runtime can stand in for GCC's, and then passes its tasks this way too. */
	if ((void *)task->routine != (void *)gomp_run_parcel)
		submit(task, list, count);
	return NEXT(__kmpc_omp_task_with_deps, location)(location, thread, task, count, list,
							 other_count, other_list);
}

INTERPOSED int __kmpc_omp_task(void *location, int thread, struct kmp_task *task)
{
	if (task->routine == run_part) {
		struct record *record;

		take_lock();
		record = table_find(&records, task, 0);
		record->unfinished_parts++;
		drop_lock();
	} else {
		summary_count(FATE_NO_DEPENDENCES);
	}
	return NEXT(__kmpc_omp_task, location)(location, thread, task);
}
