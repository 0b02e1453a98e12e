// SPDX-License-Identifier: MIT
#include <stdatomic.h>

#include "kinds.h"

#define KIND_BITS 8
/* A size is inferred from a task's neighbours, so tasks are looked at in runs. */
#define RUN_TASKS 64
/* Between runs. A kind that grows is noticed after at most so many. */
#define LONGEST_REST_TASKS (RUN_TASKS << 12)

static struct kind {
	atomic_uintptr_t code;
	atomic_uint rest_tasks; /* the length of the latest rest, or 0 if a task was hinted since */
	atomic_uint rests; /* ever */
	unsigned int small_tasks; /* in a row */
} kinds[1 << KIND_BITS];

/* Each thread counts out a rest for itself, so that they share no cache line that changes. */
static __thread struct {
	unsigned int rest, tasks;
} spared[1 << KIND_BITS];

static unsigned int index_of(uintptr_t code)
{
	return code * 0x9e3779b97f4a7c15ULL >> (64 - KIND_BITS);
}

bool kinds_admit(uintptr_t code)
{
	unsigned int index = index_of(code);
	const struct kind *kind = &kinds[index];

	if (kind->code != code || !kind->rest_tasks)
		return true;
	if (spared[index].rest != kind->rests) {
		spared[index].rest = kind->rests;
		spared[index].tasks = 0;
	}
	if (spared[index].tasks >= kind->rest_tasks)
		return true;
	spared[index].tasks++;
	return false;
}

void kinds_note(uintptr_t code, bool hinted)
{
	struct kind *kind = &kinds[index_of(code)];

	if (hinted || kind->code != code) {
		kind->code = code;
		kind->rest_tasks = 0;
		kind->small_tasks = 0;
	}
	if (hinted || ++kind->small_tasks < RUN_TASKS)
		return;
	kind->small_tasks = 0;
	if (kind->rest_tasks < LONGEST_REST_TASKS)
		kind->rest_tasks = kind->rest_tasks ? 4 * kind->rest_tasks : RUN_TASKS;
	kind->rests++;
}
