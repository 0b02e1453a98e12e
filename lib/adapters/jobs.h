/* SPDX-License-Identifier: MIT */
/*
 * OpenMP tasks with dependences. Neither runtime says when one becomes ready, so
 * their order is worked out again here. A mistake costs a prefetch and no more:
 * the runtime alone decides what runs.
 *
 *	new -> add_dependence... -> submit -> begin -> end
 */
#ifndef HOTLIFT_ADAPTERS_JOBS_H
#define HOTLIFT_ADAPTERS_JOBS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct job;

/* Returns NULL if the task is to go without hints. */
struct job *job_new(uintptr_t code, size_t dependences);

/* @bytes is 0 if the compiler does not say. */
void job_add_dependence(struct job *job, const void *address, size_t bytes, bool writes);
void job_submit(struct job *job);
void job_begin(struct job *job);

/* Each frees the job. Only one that was never submitted may be abandoned. */
void job_end(struct job *job);
void job_abandon(struct job *job);

#endif /* HOTLIFT_ADAPTERS_JOBS_H */
