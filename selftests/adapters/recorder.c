// SPDX-License-Identifier: GPL-2.0
/*
 * Stands in for libhotlift, prints each call and aborts on one that is out of order.
 * A range is "ACCESS:OFFSET+LENGTH" in KiB, then "xROWS/STRIDE" if it has rows.
 *
 * With $AWAIT_HELP the first task's begin lasts until a thread offers help, and no
 * other task ends before that begin. With $REFUSE no task can be created.
 */
#include <assert.h>
#include <errno.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "hotlift_tasks.h"

#define ARRAY_ALIGNMENT (16 << 20)
#define PATIENCE_MS 20000

struct hotlift_task {
	int number;
	enum {
		CREATED,
		READY,
		BEGUN
	} state;
};

static atomic_int created, open_tasks;
static atomic_bool awaiting, helped;
static bool await_help;

static void wait_for(atomic_bool *flag)
{
	for (int ms = 0; ms < PATIENCE_MS && !*flag; ms++)
		usleep(1000);
}

static void print_totals(void)
{
	printf("%d created, %d open%s\n", created, open_tasks, helped ? ", helped" : "");
}

int hotlift_tasks_open(unsigned int flags, struct hotlift_tasks **tasks)
{
	*tasks = (void *)&created;
	await_help = getenv("AWAIT_HELP");
	atexit(print_totals);
	return 0;
}

const char *hotlift_tasks_error(void)
{
	return "the recorder refuses";
}

static void print_range(const struct hotlift_range *range)
{
	static const char *const accesses[] = { "none", "in", "out", "inout" };

	printf(" %s:%g+%g", accesses[range->access],
	       (uintptr_t)range->start % ARRAY_ALIGNMENT / 1024.0, range->length / 1024.0);
	if (range->rows > 1)
		printf("x%u/%g", range->rows, range->stride / 1024.0);
}

int hotlift_task_create(struct hotlift_tasks *tasks, uintptr_t code,
			const struct hotlift_range *args, size_t count, struct hotlift_task **task)
{
	assert(code && count);
	*task = NULL;
	if (getenv("REFUSE"))
		return -ENODEV;
	*task = calloc(1, sizeof(**task));
	(*task)->number = ++created;
	open_tasks++;
	flockfile(stdout);
	printf("create %d", (*task)->number);
	for (size_t i = 0; i < count; i++)
		print_range(&args[i]);
	putchar('\n');
	funlockfile(stdout);
	return 0;
}

int hotlift_task_ready(struct hotlift_task *task)
{
	if (!task)
		return 0;
	assert(task->state == CREATED);
	task->state = READY;
	printf("ready %d\n", task->number);
	return 0;
}

int hotlift_task_begin(struct hotlift_task *task)
{
	if (!task)
		return 0;
	assert(task->state != BEGUN);
	task->state = BEGUN;
	printf("begin %d\n", task->number);
	if (await_help && task->number == 1) {
		awaiting = true;
		wait_for(&helped);
	}
	return 0;
}

static int finish(struct hotlift_task *task, const char *how)
{
	printf("%s %d\n", how, task->number);
	open_tasks--;
	free(task);
	return 0;
}

int hotlift_task_end(struct hotlift_task *task)
{
	if (!task)
		return 0;
	assert(task->state == BEGUN);
	if (await_help)
		wait_for(&awaiting);
	return finish(task, "end");
}

int hotlift_task_cancel(struct hotlift_task *task)
{
	return task ? finish(task, "cancel") : 0;
}

int hotlift_tasks_help(struct hotlift_tasks *tasks)
{
	if (awaiting)
		helped = true;
	return 0;
}
