// SPDX-License-Identifier: MIT
#include <dlfcn.h>
#include <limits.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

#include "hints.h"
#include "ranges.h"

#define LIBRARY_FROM_HERE "../libhotlift.so.0"

#define LIBRARY_FUNCTIONS(f)                                                                  \
	f(tasks_open) f(tasks_error) f(tasks_help) f(task_create) f(task_ready) f(task_begin) \
		f(task_end) f(task_cancel)
#define DECLARE(name) typeof (&hotlift_##name)(name);
#define BIND(name) found = found && (library.name = dlsym(handle, "hotlift_" #name));

static struct {
	LIBRARY_FUNCTIONS(DECLARE)
} library;
static struct hotlift_tasks *context;
static atomic_uint beginning;

void hints_warn(const char *reason)
{
	static atomic_flag warned = ATOMIC_FLAG_INIT;

	if (!atomic_flag_test_and_set(&warned))
		fprintf(stderr, "hotlift: the program goes on without some hints: %s\n", reason);
}

static void check(int err)
{
	if (err)
		hints_warn(library.tasks_error());
}

static void *open_library(void)
{
	char path[PATH_MAX + sizeof(LIBRARY_FROM_HERE)];
	const char *slash;
	Dl_info self = { .dli_fname = "" };

	dladdr(&library, &self);
	slash = strrchr(self.dli_fname, '/');
	snprintf(path, sizeof(path), "%.*s" LIBRARY_FROM_HERE,
		 slash ? (int)(slash + 1 - self.dli_fname) : 0, self.dli_fname);
	return dlopen(path, RTLD_NOW | RTLD_LOCAL);
}

static void load(void)
{
	void *handle = open_library();
	bool found = handle;

	LIBRARY_FUNCTIONS(BIND)
	if (found)
		check(library.tasks_open(0, &context));
	else
		hints_warn(dlerror());
}

bool hints_start(void)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	pthread_once(&once, load);
	return context;
}

struct hotlift_task *hints_create(uintptr_t code, struct hotlift_range *ranges, size_t count)
{
	struct hotlift_task *task = NULL;

	count = ranges_trim(ranges, count);
	if (count)
		check(library.task_create(context, code, ranges, count, &task));
	return task;
}

void hints_ready(struct hotlift_task *task)
{
	check(library.task_ready(task));
}

void hints_begin(struct hotlift_task *task)
{
	if (!task)
		return;
	beginning++;
	check(library.task_begin(task));
	beginning--;
}

void hints_end(struct hotlift_task *task)
{
	check(library.task_end(task));
}

void hints_cancel(struct hotlift_task *task)
{
	check(library.task_cancel(task));
}

bool hints_awaited(void)
{
	return atomic_load_explicit(&beginning, memory_order_relaxed);
}

void hints_help(void)
{
	check(library.tasks_help(context));
}
