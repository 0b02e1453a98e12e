// SPDX-License-Identifier: MIT
/* OpenMP as GCC compiles it. A dependence is an address, with no size. */
#include <string.h>
#include <sys/param.h>

#include "family.h"
#include "gomp.h"
#include "jobs.h"
#include "summary.h"
#include "symbols.h"

enum {
	TASK_HAS_DEPENDENCES = 1 << 3,
	TASK_IS_DETACHED = 1 << 13,
	DEPEND_OBJECT_READS = 1
};

/* Takes the place of a task's arguments. The runtime's copy has them after it. */
struct parcel {
	void (*body)(void *arguments);
	void *arguments;
	struct job *job;
};

struct order {
	struct parcel parcel;
	void (*copy)(void *to, void *from);
	size_t offset;
	size_t bytes;
};

/* Addresses that are written, then those that are read, then omp_depend_t objects. */
struct depend_list {
	void **items;
	size_t written;
	size_t addresses;
	size_t count;
};

/* A first word of 0 marks the longer header of OpenMP 5, which counts mutexinoutset too. */
static struct depend_list read_list(void **depend)
{
	const uintptr_t *header = (const uintptr_t *)depend;
	size_t written;

	if (header[0])
		return (struct depend_list){ depend + 2, header[1], header[0], header[0] };
	if (!header[1])
		return (struct depend_list){};
	written = header[2] + header[3];
	return (struct depend_list){ depend + 5, written, written + header[4], header[1] };
}

static struct job *submit(uintptr_t code, void **depend)
{
	struct depend_list list = read_list(depend);
	struct job *job = job_new(code, list.count);

	if (!job)
		return NULL;
	for (size_t i = 0; i < list.addresses; i++)
		job_add_dependence(job, list.items[i], 0, i < list.written);
	for (size_t i = list.addresses; i < list.count; i++) {
		void **object = list.items[i];

		job_add_dependence(job, object[0], 0, (uintptr_t)object[1] != DEPEND_OBJECT_READS);
	}
	job_submit(job);
	return job;
}

static void pack(void *to, void *from)
{
	const struct order *order = from;
	struct parcel *parcel = to;

	*parcel = order->parcel;
	if (!order->parcel.arguments)
		return;
	parcel->arguments = (char *)to + order->offset;
	if (order->copy)
		order->copy(parcel->arguments, order->parcel.arguments);
	else
		memcpy(parcel->arguments, order->parcel.arguments, order->bytes);
}

void gomp_run_parcel(void *argument)
{
	const struct parcel *parcel = argument;
	struct family family;

	job_begin(parcel->job);
	family_enter(&family);
	parcel->body(parcel->arguments);
	family_leave(&family);
	job_end(parcel->job);
}

/* Priorities could keep siblings together, but GCC 12's taskwait crashes when they differ. */
INTERPOSED void GOMP_task(void (*body)(void *), void *arguments, void (*copy)(void *, void *),
			  long bytes, long alignment, bool may_defer, unsigned int flags,
			  void **depend, int priority, void *detach)
{
	typeof(&GOMP_task) next = NEXT(GOMP_task, body);
	struct order order = { { body, arguments, NULL }, copy, .bytes = bytes };

	/* The runtime writes into a detached task's arguments, so they must stay where they are. */
	if (flags & TASK_HAS_DEPENDENCES && !(flags & TASK_IS_DETACHED))
		order.parcel.job = submit((uintptr_t)body, depend);
	else
		summary_count(FATE_NO_DEPENDENCES);
	if (!order.parcel.job) {
		next(body, arguments, copy, bytes, alignment, may_defer, flags, depend, priority,
		     detach);
		return;
	}
	alignment = MAX(alignment, (long)_Alignof(struct parcel));
	order.offset = roundup(sizeof(struct parcel), alignment);
	next(gomp_run_parcel, &order, pack, order.offset + bytes, alignment, may_defer, flags,
	     depend, priority, detach);
}
