// SPDX-License-Identifier: GPL-2.0
/*
 * Preloaded into a task program, so that it needs no word of the benchmark. It
 * places the arrays, and has the meter count the parallel part: an OpenMP parallel
 * region, or StarPU's work from the first task until the data is put together.
 *
 * With $EACH_TASK, OpenMP tasks run as they are created, each between two windows
 * of its own, and "task CODE" is printed for each.
 */
#include <dlfcn.h>
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include "../marker.h"
#include "../workloads/clock.h"
#include "placement.h"

#define NEXT(function) ((typeof(&(function)))dlsym(RTLD_NEXT, #function))

static enum {
	WAITING,
	METERING,
	DONE
} stage;
static uint64_t began_ns;
static bool each_task;

static void start(void)
{
	if (stage != WAITING)
		return;
	stage = METERING;
	each_task = getenv("EACH_TASK");
	placement_release();
	marker_emit(MARKER_START);
	clock_sleep_ms(1); /* QEMU applies the request once this CPU yields */
	began_ns = clock_now_ns();
	marker_emit(MARKER_WINDOW);
}

static void stop(void)
{
	stage = DONE;
	marker_emit(MARKER_WINDOW);
	marker_emit(MARKER_STOP);
	printf("guest_ns %" PRIu64 "\n", clock_now_ns() - began_ns);
	placement_print();
}

void *aligned_alloc(size_t alignment, size_t bytes)
{
	void *array = NEXT(aligned_alloc)(alignment, bytes);

	if (stage == WAITING)
		placement_add(array, bytes);
	return array;
}

void GOMP_parallel(void (*body)(void *), void *data, unsigned int threads, unsigned int flags)
{
	start();
	NEXT(GOMP_parallel)(body, data, threads, flags);
	stop();
}

void GOMP_task(void (*body)(void *), void *data, void (*copy)(void *, void *), long size,
	       long alignment, bool may_defer, unsigned int flags, void **depend, int priority,
	       void *detach)
{
	static typeof(&GOMP_task) next;

	if (!next)
		next = NEXT(GOMP_task);
	if (!each_task) {
		next(body, data, copy, size, alignment, may_defer, flags, depend, priority, detach);
		return;
	}
	marker_emit(MARKER_WINDOW);
	next(body, data, copy, size, alignment, false, flags, depend, priority, detach);
	marker_emit(MARKER_WINDOW);
	printf("task %p\n", body);
}

int starpu_malloc_flags(void **array, size_t bytes, int flags)
{
	int err = NEXT(starpu_malloc_flags)(array, bytes, flags);

	if (!err && stage == WAITING)
		placement_add(*array, bytes);
	return err;
}

int starpu_task_submit(void *task)
{
	start();
	return NEXT(starpu_task_submit)(task);
}

void starpu_data_unpartition(void *handle, unsigned int node)
{
	if (stage == METERING) {
		stop();
		placement_print_checksums();
	}
	NEXT(starpu_data_unpartition)(handle, node);
}
