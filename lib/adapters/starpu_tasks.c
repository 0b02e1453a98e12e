// SPDX-License-Identifier: MIT
#include <pthread.h>
#include <stdlib.h>

#include "hints.h"
#include "starpu_api.h"
#include "starpu_ranges.h"
#include "starpu_tasks.h"
#include "table.h"

struct record {
	struct table_key key;
	const struct starpu_task *copy; /* the one that began it, or else the original */
	struct hotlift_task *hint;
	enum {
		SUBMITTED,
		READY,
		BEGUN
	} state;
	bool unallocated; /* StarPU allocates some data only as its first task starts */
};

/* Covers the table, and a record until its task has begun. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct table records;

static uint32_t access_of(enum starpu_data_access_mode mode)
{
	/* These work on a copy that belongs to the worker. */
	if (mode & (STARPU_SCRATCH | STARPU_REDUX))
		return 0;
	return (mode & STARPU_R ? HOTLIFT_IN : 0) | (mode & STARPU_W ? HOTLIFT_OUT : 0);
}

static size_t describe_buffer(struct starpu_task *task, unsigned int index,
			      struct hotlift_range *ranges)
{
	starpu_data_handle_t handle = STARPU_TASK_GET_HANDLE(task, index);
	uint32_t access = access_of(STARPU_TASK_GET_MODE(task, index));
	size_t count;

	if (!access)
		return 0;
	count = buffer_ranges(starpu.data_get_interface_id(handle),
			      starpu.data_get_interface_on_node(handle, STARPU_MAIN_RAM), ranges);
	for (size_t i = 0; i < count; i++)
		ranges[i].access = access;
	return count;
}

static void announce(struct starpu_task *task, struct record *record)
{
	unsigned int buffers = STARPU_TASK_GET_NBUFFERS(task);
	struct hotlift_range *ranges = calloc(buffers, MAX_RANGES_PER_BUFFER * sizeof(*ranges));
	size_t count = 0;

	record->hint = NULL;
	if (!ranges)
		return;
	for (unsigned int i = 0; i < buffers; i++)
		count += describe_buffer(task, i, ranges + count);
	for (size_t i = 0; i < count; i++)
		record->unallocated |= !ranges[i].start;
	record->hint = hints_create((uintptr_t)task->cl->cpu_funcs[0], ranges, count);
	free(ranges);
}

static bool may_run_here(struct starpu_task *task)
{
	return task->cl && task->cl->cpu_funcs[0] && task->where & STARPU_CPU &&
	       STARPU_TASK_GET_NBUFFERS(task);
}

static struct record *add_record(struct starpu_task *task)
{
	struct record *record = may_run_here(task) ? calloc(1, sizeof(*record)) : NULL;

	if (!record)
		return NULL;
	record->key.address = (uintptr_t)task->starpu_private;
	record->copy = task;
	if (!table_add(&records, &record->key)) {
		free(record);
		return NULL;
	}
	announce(task, record);
	return record;
}

/* Each worker of a parallel task reports its own copy, and those share only their job. */
static struct record *find_record(const struct starpu_task *task)
{
	return table_find(&records, task->starpu_private, 0);
}

static struct record *take_record(const struct starpu_task *task, bool any_copy)
{
	struct record *record;

	pthread_mutex_lock(&lock);
	record = find_record(task);
	if (record && !any_copy && record->copy != task)
		record = NULL;
	if (record)
		table_remove(&records, &record->key);
	pthread_mutex_unlock(&lock);
	return record;
}

static void finish(struct record *record)
{
	if (!record)
		return;
	if (record->state == BEGUN)
		hints_end(record->hint);
	else
		hints_cancel(record->hint);
	free(record);
}

void task_ended(struct starpu_task *task)
{
	finish(take_record(task, false));
}

void task_submitted(struct starpu_task *task)
{
	finish(take_record(task, true)); /* an earlier one at this address may never have run */
	pthread_mutex_lock(&lock);
	add_record(task);
	pthread_mutex_unlock(&lock);
}

void task_ready(struct starpu_task *task)
{
	struct record *record;

	pthread_mutex_lock(&lock);
	record = find_record(task);
	if (record && record->state == SUBMITTED) {
		record->state = READY;
		hints_ready(record->hint);
	}
	pthread_mutex_unlock(&lock);
}

void task_starts(struct starpu_task *task)
{
	struct hotlift_task *hint = NULL;
	struct record *record;

	if (starpu.worker_get_type(starpu.worker_get_id()) != STARPU_CPU_WORKER) {
		finish(take_record(task, true));
		return;
	}
	pthread_mutex_lock(&lock);
	record = find_record(task);
	if (record && record->state != BEGUN) {
		record->state = BEGUN;
		record->copy = task;
		if (record->unallocated) {
			hints_cancel(record->hint);
			announce(task, record);
		}
		hint = record->hint;
	}
	pthread_mutex_unlock(&lock);
	hints_begin(hint);
}
