// SPDX-License-Identifier: MIT
#include <dlfcn.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "hints.h"
#include "ranges.h"
#include "summary.h"
#include "symbols.h"

#define LIBRARY_FROM_HERE "../libhotlift.so.0"
#define LOAD_PATIENCE_S 1

#define LIBRARY_FUNCTIONS(f)                                                                  \
	f(tasks_open) f(tasks_error) f(tasks_help) f(task_create) f(task_ready) f(task_begin) \
		f(task_end) f(task_cancel)
#define DECLARE(name) typeof (&hotlift_##name)(name);
#define BIND(name) found = found && (library.name = dlsym(handle, "hotlift_" #name));

static struct {
	LIBRARY_FUNCTIONS(DECLARE)
} library;
static atomic_bool loaded;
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

static void *load(void *unused)
{
	void *handle = open_library();
	bool found = handle;

	LIBRARY_FUNCTIONS(BIND)
	if (!found)
		hints_warn(dlerror());
	loaded = found;
	return unused;
}

/* Now is the one time when no thread can be inside dlopen(). */
__attribute__((constructor)) static void load_if_needed(void)
{
	if (!loaded && (symbol_is_loaded("GOMP_task") || symbol_is_loaded("starpu_init")))
		load(NULL);
}

/* A plugin's constructor may hold the linker's lock, and be waiting for this very task. */
static void load_aside(void)
{
	struct timespec deadline;
	sigset_t all, before;
	pthread_t thread;
	int err;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	err = pthread_create(&thread, NULL, load, NULL);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	if (err) {
		hints_warn("no thread can be started to load libhotlift");
		return;
	}
	clock_gettime(CLOCK_MONOTONIC, &deadline);
	deadline.tv_sec += LOAD_PATIENCE_S;
	if (pthread_clockjoin_np(thread, NULL, CLOCK_MONOTONIC, &deadline))
		pthread_detach(thread);
}

static void load_once(void)
{
	if (!loaded)
		load_aside();
}

static void open_context(void)
{
	check(library.tasks_open(0, &context));
}

bool hints_start(void)
{
	static pthread_once_t loading = PTHREAD_ONCE_INIT, opening = PTHREAD_ONCE_INIT;

	pthread_once(&loading, load_once);
	if (!loaded)
		return false;
	pthread_once(&opening, open_context);
	return context;
}

struct hotlift_task *hints_create(uintptr_t code, struct hotlift_range *ranges, size_t count)
{
	struct hotlift_task *task = NULL;

	count = ranges_trim(ranges, count);
	if (count)
		check(library.task_create(context, code, ranges, count, &task));
	summary_count(task ? FATE_HINTED : count ? FATE_FAILED : FATE_TOO_SMALL);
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
