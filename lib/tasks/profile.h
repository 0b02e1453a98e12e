/* SPDX-License-Identifier: MIT */
/* What tasks of one type do with their arguments. It holds no address, so it fits them all. */
#ifndef HOTLIFT_TASKS_PROFILE_H
#define HOTLIFT_TASKS_PROFILE_H

#include "extent.h"
#include "model.h"
#include "pmu.h"
#include "tariff.h"

#define PROFILE_GROUPS_PER_ARG 8

/* Neighbouring bytes of an argument that are accessed about equally often. */
struct profile_group {
	uint64_t offset, bytes;
	double gain_ns; /* that a task saves for each of these bytes that is fast */
	uint32_t arg;
};

struct profile_arg {
	uint64_t touched_bytes;
	double gain_ns; /* for each touched byte */
};

struct profile {
	struct profile_arg *args;
	struct profile_group *groups; /* most gain first; they cover every argument */
	size_t arg_count, group_count;
	uint64_t touched_bytes;
	double slow_ns, fast_ns; /* a task's time with all of its data on one tier */
	bool measured;
};

/* One run of a task. */
struct profile_run {
	const struct hotlift_chunk_counts *chunks;
	size_t chunk_count;
	double ns;
	uint64_t counters[PMU_COUNTERS]; /* or zeroes */
	const struct model *model; /* or NULL */
	uint64_t cached_bytes;
};

/* The storage for the arrays of a profile with so many arguments. */
size_t profile_storage_bytes(size_t arg_count);
void profile_init(struct profile *profile, size_t arg_count, void *storage);

/* Until a task has been measured, it is taken to make one pass over everything. */
void profile_assume(struct profile *profile, const struct hotlift_hint_range *args,
		    const struct tariff *tariff);

/* Returns false, and changes nothing, if the run touched none of @args. */
bool profile_learn(struct profile *profile, const struct hotlift_hint_range *args,
		   const struct profile_run *run, const struct tariff *tariff);

/* A task's time when its @fast_bytes most useful bytes are fast. */
double profile_time_ns(const struct profile *profile, uint64_t fast_bytes);

#endif /* HOTLIFT_TASKS_PROFILE_H */
