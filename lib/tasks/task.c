// SPDX-License-Identifier: MIT
#include <errno.h>
#include <time.h>
#include <unistd.h>

#include "exchange.h"
#include "failure.h"
#include "lookahead.h"
#include "placement.h"
#include "silence.h"

int hotlift_task_create(struct hotlift_tasks *tasks, uintptr_t code,
			const struct hotlift_range *args, size_t count, struct hotlift_task **task)
{
	int err = extent_check(args, count, true);

	*task = NULL;
	if (err)
		return err;
	if (tasks_lately_absent(tasks))
		return tasks_fail_absent();

	pthread_mutex_lock(&tasks->lock);
	err = exchange_connect(tasks);
	if (!err) {
		*task = planner_create(&tasks->planner, code, args, count);
		if (*task)
			(*task)->context = tasks;
		else
			err = tasks_fail_errno(-ENOMEM, "create a task");
	}
	pthread_mutex_unlock(&tasks->lock);
	return err;
}

/* The hints may be for other tasks, so a refusal is left for begin to meet again. */
int hotlift_task_ready(struct hotlift_task *task)
{
	struct hotlift_tasks *tasks;
	int err;

	if (!task)
		return 0;
	tasks = task->context;
	pthread_mutex_lock(&tasks->lock);
	planner_ready(&tasks->planner, task);
	err = exchange_run(tasks, &(struct exchange_call){ .ignores_refusal = true });
	pthread_mutex_unlock(&tasks->lock);
	return err;
}

static void on_begun(struct hotlift_task *task, const struct hint_outcome *outcome, void *unused)
{
	(void)unused;
	planner_begun(&task->context->planner, task, outcome);
	if (outcome)
		silence_note_reply(&task->context->planner, task, outcome);
}

static int begin_locked(struct hotlift_tasks *tasks, struct hotlift_task *task)
{
	const struct exchange_call call = { .hint = &tasks->hint,
					    .on_reply = on_begun,
					    .task = task };
	/* A relay's client is owed the module's verdict on every hint. */
	bool must_speak = task->is_open || tasks->subject.pid;

	if (task->state == TASK_RUNNING)
		return tasks_fail(-EEXIST, "the task has begun already");
	exchange_connect(tasks);
	planner_begin(&tasks->planner, task, &tasks->hint);
	if (!must_speak &&
	    silence_keep(&tasks->planner, task, tasks_clock_ns(CLOCK_MONOTONIC_COARSE)))
		return exchange_run(tasks, &(struct exchange_call){ .ignores_refusal = true });
	if (placement_wants_slow_data(task))
		tasks->may_have_chunks = true;
	return exchange_run(tasks, &call);
}

static void start_measuring(struct hotlift_task *task)
{
	task->thread = gettid();
	/* A task whose counters fail is measured by its time alone. */
	if (task->context->has_counters)
		pmu_open(&task->pmu, &pmu_hardware);
	task->began_ns = tasks_clock_ns(CLOCK_MONOTONIC);
	task->began_cpu_ns = tasks_clock_ns(CLOCK_THREAD_CPUTIME_ID);
}

static void stop_measuring(struct hotlift_task *task, struct profile_run *run)
{
	run->ns = tasks_clock_ns(CLOCK_MONOTONIC) - task->began_ns;
	run->model = task->context->has_model ? &task->context->model : NULL;
	if (task->context->subject.pid || task->thread != gettid())
		return;
	/* Time spent waiting for a CPU is none that fast memory could save. */
	run->ns = tasks_clock_ns(CLOCK_THREAD_CPUTIME_ID) - task->began_cpu_ns;
	pmu_read(&task->pmu, run->counters);
}

int hotlift_task_begin(struct hotlift_task *task)
{
	int err;

	if (!task)
		return 0;
	pthread_mutex_lock(&task->context->lock);
	err = begin_locked(task->context, task);
	pthread_mutex_unlock(&task->context->lock);
	if (!err && task->is_profiled)
		start_measuring(task);
	return err;
}

static void on_profile(struct hotlift_task *task, const struct hint_outcome *outcome, void *arg)
{
	struct profile_run *run = arg;

	if (outcome) {
		run->chunks = outcome->chunks;
		run->chunk_count = outcome->chunk_count;
		planner_learn(&task->context->planner, task, run);
	}
	planner_remove(&task->context->planner, task);
}

/* Frees @task. With a @run, the task's type learns from it. */
static int finish_locked(struct hotlift_tasks *tasks, struct hotlift_task *task,
			 struct profile_run *run)
{
	/* Only a relay can be told anything new, such as that its process is gone. */
	struct exchange_call call = { .ignores_refusal = !task->is_open ||
							 (!run && !tasks->subject.pid) };
	int err;

	if (task->is_open)
		call.hint = hint_start(&tasks->hint, HOTLIFT_HINT_END,
				       run ? HOTLIFT_HINT_F_REPLY : 0, task->id);
	if (run) {
		call.on_reply = on_profile;
		call.task = task;
		call.arg = run;
	} else {
		planner_remove(&tasks->planner, task);
	}
	err = exchange_run(tasks, &call);
	/* After a refused begin, a fork or a reload, the module has nothing to let go of. */
	return err == -ENOENT || err == -ENODEV ? 0 : err;
}

static int finish(struct hotlift_task *task, bool has_run)
{
	struct hotlift_tasks *tasks = task->context;
	bool learns = has_run && task->is_profiled, has_begun;
	struct profile_run run = { 0 };
	int err;

	if (learns)
		stop_measuring(task, &run);
	pmu_close(&task->pmu);

	pthread_mutex_lock(&tasks->lock);
	has_begun = task->state == TASK_RUNNING;
	tasks->planner.stats.ended += has_run && has_begun;
	err = finish_locked(tasks, task, learns ? &run : NULL);
	pthread_mutex_unlock(&tasks->lock);
	if (has_run && !has_begun)
		return tasks_fail(-ENOENT, "the task ended without having begun");
	return err;
}

int hotlift_task_end(struct hotlift_task *task)
{
	return task ? finish(task, true) : 0;
}

int hotlift_task_cancel(struct hotlift_task *task)
{
	return task ? finish(task, false) : 0;
}

size_t hotlift_tasks_pick(struct hotlift_tasks *tasks, struct hotlift_task *const *ready,
			  size_t count)
{
	size_t index;

	if (count < 2 || !ready[0])
		return 0;
	pthread_mutex_lock(&tasks->lock);
	index = lookahead_pick(&tasks->planner, ready, count);
	pthread_mutex_unlock(&tasks->lock);
	return index;
}
