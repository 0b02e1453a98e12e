/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_GUEST_WORKLOAD_H
#define HOTLIFT_GUEST_WORKLOAD_H

#include <semaphore.h>
#include <sys/types.h>

#include "buffer.h"
#include "pattern.h"

#define NOBODY 65534

typedef long workload_fn(struct buffer *buffer, long argument);

/*
 * A process that owns a buffer, runs a pattern over it, and between batches runs
 * any function it is sent. This structure is shared with it; the pointers in the
 * buffer are good only on its side.
 */
struct workload {
	pid_t pid;
	struct buffer buffer;
	struct pattern pattern, next_pattern;
	workload_fn *function;
	long argument, result;
	sem_t called, returned;
};

/* All of these start idle. */
struct workload *workload_spawn(void);
struct workload *workload_start(long mib, enum backing backing, int node);
/* The child inherits the buffer. */
struct workload *workload_fork(struct workload *parent);
/* The same through a process that exits at once, as a daemon would. */
struct workload *workload_double_fork(struct workload *grandparent);

/* A small workload, already reading all of its pages, which are on the slow node. */
struct workload *workload_start_hot(long mib, enum backing backing);

/* Replaces the buffer, if there is one. */
void workload_allocate(struct workload *workload, long mib, enum backing backing, int node);
long workload_call(struct workload *workload, workload_fn *function, long argument);
void workload_run(struct workload *workload, struct pattern pattern);
void workload_read_all(struct workload *workload);
void workload_idle(struct workload *workload);
void workload_become_user(struct workload *workload, uid_t uid);
long workload_wrong_pages(struct workload *workload);
void workload_stop(struct workload *workload);

static inline struct page_set all_of(const struct workload *workload)
{
	return contiguous(0, workload->buffer.pages);
}

/* Checks and stops every workload; returns the number of pages with a wrong byte. */
long workloads_finish(void);

#endif /* HOTLIFT_GUEST_WORKLOAD_H */
