// SPDX-License-Identifier: MIT
#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include "arrays.h"
#include "family.h"
#include "hints.h"
#include "jobs.h"
#include "kinds.h"
#include "summary.h"
#include "table.h"

/* A dependence this small is one element that stands for its block. */
#define LARGEST_ELEMENT_BYTES 32
/* A size is best inferred from the tasks that follow, so this many may wait to be announced. */
#define MAX_UNANNOUNCED 32

struct dependence {
	const void *address;
	size_t bytes;
	bool writes;
	bool met;
	struct job *job;
	struct datum *datum; /* NULL if it repeats an earlier one of the job */

	TAILQ_ENTRY(dependence) in_line;
};

/* The unfinished dependences of one family on one address, oldest first. */
struct datum {
	struct table_key key;

	TAILQ_HEAD(line, dependence) line;
};

struct job {
	uintptr_t code;
	struct hotlift_task *hint;
	bool infers;
	bool announced;
	bool begun;
	size_t unmet;
	size_t count;

	STAILQ_ENTRY(job) waiting;
	struct dependence dependences[];
};

static bool can_cancel;

/* Covers all below, and a job's hint until the job has begun. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct table data;
static STAILQ_HEAD(, job) unannounced = STAILQ_HEAD_INITIALIZER(unannounced);
static size_t unannounced_count, ready_count;

static void take_lock(void)
{
	pthread_mutex_lock(&lock);
}

static void drop_lock(void)
{
	pthread_mutex_unlock(&lock);
}

static void check_cancellation(void)
{
	const char *cancellation = getenv("OMP_CANCELLATION");

	/* A cancelled task never runs, so its data would be held for good. */
	can_cancel = cancellation && strcasestr(cancellation, "true");
	if (can_cancel)
		hints_warn("OMP_CANCELLATION is on");
}

static void start(void)
{
	arrays_watch();
	/* After the library's handlers, so that a fork takes the locks in our order. */
	pthread_atfork(take_lock, drop_lock, drop_lock);
}

struct job *job_new(uintptr_t code, size_t dependences)
{
	static pthread_once_t checking = PTHREAD_ONCE_INIT, starting = PTHREAD_ONCE_INIT;
	struct job *job;

	if (!dependences || !kinds_admit(code)) {
		summary_count(dependences ? FATE_TOO_SMALL : FATE_NO_DEPENDENCES);
		return NULL;
	}
	pthread_once(&checking, check_cancellation);
	if (can_cancel || !hints_start()) {
		summary_count(FATE_FAILED);
		return NULL;
	}
	pthread_once(&starting, start);
	job = calloc(1, sizeof(*job) + dependences * sizeof(*job->dependences));
	if (job)
		job->code = code;
	return job;
}

static bool is_on_own_stack(const void *address)
{
	static __thread size_t bytes;
	static __thread void *stack;
	static __thread bool asked;
	pthread_attr_t attributes;

	if (!asked && !pthread_getattr_np(pthread_self(), &attributes)) {
		pthread_attr_getstack(&attributes, &stack, &bytes);
		pthread_attr_destroy(&attributes);
	}
	asked = true;
	return (uintptr_t)address - (uintptr_t)stack < bytes;
}

void job_add_dependence(struct job *job, const void *address, size_t bytes, bool writes)
{
	if (bytes <= LARGEST_ELEMENT_BYTES) {
		bytes = 0;
		job->infers = true;
	}
	/* The threads' stacks are evenly spaced, but a variable on each is no array. */
	if (!is_on_own_stack(address))
		arrays_note_dependence(address);
	job->dependences[job->count++] = (struct dependence){
		.address = address,
		.bytes = bytes,
		.writes = writes,
		.job = job,
	};
}

static void describe(const struct dependence *dependence, struct hotlift_range *range)
{
	/* Neither compiler tells "out" from "inout". */
	*range = (struct hotlift_range){
		.start = dependence->address,
		.length = dependence->bytes,
		.access = dependence->writes ? HOTLIFT_INOUT : HOTLIFT_IN,
	};
	arrays_infer(range);
}

static void announce(struct job *job)
{
	struct hotlift_range *ranges = calloc(job->count, sizeof(*ranges));

	job->announced = true;
	if (!ranges)
		return;
	/* A repeat keeps its place, so that each argument of a type of task keeps its number. */
	for (size_t i = 0; i < job->count; i++)
		describe(&job->dependences[i], &ranges[i]);
	job->hint = hints_create(job->code, ranges, job->count);
	free(ranges);
	kinds_note(job->code, job->hint);
	if (!job->unmet && !job->begun)
		hints_ready(job->hint);
}

static void announce_all_but(size_t latest)
{
	for (; unannounced_count > latest; unannounced_count--) {
		struct job *job = STAILQ_FIRST(&unannounced);

		STAILQ_REMOVE_HEAD(&unannounced, waiting);
		announce(job);
	}
}

static void meet_one(struct job *job)
{
	if (--job->unmet || job->begun)
		return;
	ready_count++;
	if (job->announced)
		hints_ready(job->hint);
}

/* Readers go together, and a writer goes alone. */
static bool may_go(const struct dependence *dependence)
{
	const struct dependence *before = TAILQ_PREV(dependence, line, in_line);

	return !before || (before->met && !before->writes && !dependence->writes);
}

static void meet_from(struct dependence *dependence)
{
	for (; dependence && !dependence->met && may_go(dependence);
	     dependence = TAILQ_NEXT(dependence, in_line)) {
		dependence->met = true;
		meet_one(dependence->job);
	}
}

static struct datum *datum_at(const void *address, uint64_t family)
{
	struct datum *datum = table_find(&data, address, family);

	if (datum)
		return datum;
	datum = malloc(sizeof(*datum));
	if (!datum)
		return NULL;
	datum->key = (struct table_key){ (uintptr_t)address, family };
	TAILQ_INIT(&datum->line);
	if (table_add(&data, &datum->key))
		return datum;
	free(datum);
	return NULL;
}

static void join_line(struct dependence *dependence, uint64_t family)
{
	struct datum *datum = datum_at(dependence->address, family);
	struct dependence *last;

	if (!datum)
		return;
	last = TAILQ_LAST(&datum->line, line);
	if (last && last->job == dependence->job) {
		last->writes |= dependence->writes;
		return;
	}
	dependence->datum = datum;
	dependence->job->unmet++;
	TAILQ_INSERT_TAIL(&datum->line, dependence, in_line);
}

static void leave_line(struct dependence *dependence)
{
	struct dependence *next = TAILQ_NEXT(dependence, in_line);
	struct datum *datum = dependence->datum;

	TAILQ_REMOVE(&datum->line, dependence, in_line);
	meet_from(next);
	if (!TAILQ_EMPTY(&datum->line))
		return;
	table_remove(&data, &datum->key);
	free(datum);
}

void job_submit(struct job *job)
{
	uint64_t family = family_current();
	int saved_errno = errno;

	take_lock();
	job->unmet = 1; /* until all are in line */
	for (size_t i = 0; i < job->count; i++)
		join_line(&job->dependences[i], family);
	for (size_t i = 0; i < job->count; i++) {
		if (job->dependences[i].datum)
			meet_from(&job->dependences[i]);
	}
	meet_one(job);
	STAILQ_INSERT_TAIL(&unannounced, job, waiting);
	unannounced_count++;
	announce_all_but(job->infers ? MAX_UNANNOUNCED : 0);
	drop_lock();
	errno = saved_errno;
}

void job_begin(struct job *job)
{
	int saved_errno = errno;

	take_lock();
	job->begun = true;
	if (!job->unmet)
		ready_count--;
	announce_all_but(0);
	drop_lock();
	hints_begin(job->hint);
	errno = saved_errno;
}

void job_end(struct job *job)
{
	int saved_errno = errno;
	bool idle;

	hints_end(job->hint);
	take_lock();
	for (size_t i = 0; i < job->count; i++) {
		if (job->dependences[i].datum)
			leave_line(&job->dependences[i]);
	}
	idle = !ready_count;
	drop_lock();
	free(job);
	/* With nothing ready, this thread is about to wait. */
	if (idle && hints_awaited())
		hints_help();
	errno = saved_errno;
}

void job_abandon(struct job *job)
{
	free(job);
}
