// SPDX-License-Identifier: MIT
/*
 * A page's count says how often a task came back to it, which is taken for passes
 * over it. That overstates a sparse or a cached access, so the gain is also kept
 * within what Equation 4 allows for the time that the task took.
 */
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "grouping.h"
#include "profile.h"

/* The rounds in which the network's ratio and the all-slow IPC that it needs settle. */
#define RATIO_ROUNDS 4

struct census {
	double named_pages, touched_pages;
	double accesses, slow_accesses;
};

static size_t groups_per_arg(size_t arg_count)
{
	return MIN(PROFILE_GROUPS_PER_ARG, HOTLIFT_MAX_HINT_RANGES / MAX(arg_count, 1));
}

size_t profile_storage_bytes(size_t arg_count)
{
	return arg_count * (sizeof(struct profile_arg) +
			    groups_per_arg(arg_count) * sizeof(struct profile_group));
}

void profile_init(struct profile *profile, size_t arg_count, void *storage)
{
	*profile = (struct profile){ .args = storage, .arg_count = arg_count };
	profile->groups = (struct profile_group *)(profile->args + arg_count);
}

static int most_gain_first(const void *left, const void *right)
{
	const struct profile_group *a = left, *b = right;

	if (a->gain_ns != b->gain_ns)
		return a->gain_ns < b->gain_ns ? 1 : -1;
	if (a->arg != b->arg)
		return a->arg < b->arg ? -1 : 1;
	return (a->offset > b->offset) - (a->offset < b->offset);
}

/* Takes groups whose gain is still in passes, and prices a pass over a byte at @pass_ns. */
static void summarise(struct profile *profile, double pass_ns)
{
	profile->touched_bytes = 0;
	for (size_t i = 0; i < profile->arg_count; i++)
		profile->args[i] = (struct profile_arg){ 0 };
	for (size_t i = 0; i < profile->group_count; i++) {
		struct profile_group *group = &profile->groups[i];
		struct profile_arg *arg = &profile->args[group->arg];
		uint64_t touched = ceil(group->bytes * fmin(group->gain_ns, 1));

		group->gain_ns *= pass_ns;
		arg->gain_ns += group->gain_ns * group->bytes;
		arg->touched_bytes += touched;
		profile->touched_bytes += touched;
	}
	for (size_t i = 0; i < profile->arg_count; i++)
		profile->args[i].gain_ns /= MAX(profile->args[i].touched_bytes, 1);
	qsort(profile->groups, profile->group_count, sizeof(*profile->groups), most_gain_first);
}

void profile_assume(struct profile *profile, const struct hotlift_hint_range *args,
		    const struct tariff *tariff)
{
	profile->group_count = profile->arg_count;
	for (size_t i = 0; i < profile->arg_count; i++)
		profile->groups[i] = (struct profile_group){ 0, extent_bytes(&args[i]), 1, i };
	summarise(profile, tariff_pass_ns(tariff));
	profile->slow_ns = profile->touched_bytes * tariff->slow_ns;
	profile->fast_ns = profile->touched_bytes * tariff->fast_ns;
}

/* A single pass over a huge page is seen again and again. */
static unsigned int passes_over(const struct hotlift_chunk_counts *chunk, unsigned int page)
{
	return chunk->huge >> page & 1 ? chunk->counts[page] > 0 : chunk->counts[page];
}

static struct census take_census(const struct profile_run *run)
{
	struct census census = { 0 };

	for (size_t i = 0; i < run->chunk_count; i++) {
		const struct hotlift_chunk_counts *chunk = &run->chunks[i];

		for (unsigned int page = 0; page < HOTLIFT_CHUNK_PAGES; page++) {
			unsigned int passes = passes_over(chunk, page);

			if (!(chunk->named >> page & 1))
				continue;
			census.named_pages++;
			census.touched_pages += passes > 0;
			census.accesses += passes;
			census.slow_accesses += chunk->fast >> page & 1 ? 0 : passes;
		}
	}
	return census;
}

static void group_chunk(struct grouping *grouping, const struct hotlift_hint_range *arg,
			const struct hotlift_chunk_counts *chunk, uint64_t page_bytes,
			unsigned int max_passes)
{
	uint64_t from = extent_offset(arg, chunk->start);

	if (from == extent_offset(arg, chunk->start + HOTLIFT_CHUNK_PAGES * page_bytes))
		return;
	for (unsigned int page = 0; page < HOTLIFT_CHUNK_PAGES; page++) {
		uint64_t to = extent_offset(arg, chunk->start + (page + 1) * page_bytes);

		if (to > from)
			grouping_add(grouping, from, to, MIN(passes_over(chunk, page), max_passes));
		from = to;
	}
}

static void add_groups(struct profile *profile, struct grouping *grouping, uint32_t arg,
		       uint64_t bytes)
{
	uint64_t offset = 0;

	/* Only some chunks of a large task are counted, and they may miss a small argument. */
	if (!grouping->count)
		grouping_add(grouping, 0, bytes, 1);
	grouping->spans[grouping->count - 1].end = bytes;
	for (size_t i = 0; i < grouping->count; i++) {
		const struct span *span = &grouping->spans[i];

		profile->groups[profile->group_count++] =
			(struct profile_group){ offset, span->end - offset, span->mean, arg };
		offset = span->end;
	}
}

static void group_pages(struct profile *profile, const struct hotlift_hint_range *args,
			const struct profile_run *run, uint64_t page_bytes, unsigned int max_passes)
{
	profile->group_count = 0;
	for (size_t arg = 0; arg < profile->arg_count; arg++) {
		struct grouping grouping = { .limit = groups_per_arg(profile->arg_count) };

		for (size_t i = 0; i < run->chunk_count; i++)
			group_chunk(&grouping, &args[arg], &run->chunks[i], page_bytes, max_passes);
		add_groups(profile, &grouping, arg, extent_bytes(&args[arg]));
	}
}

static bool has_counters(const struct profile_run *run)
{
	return run->counters[PMU_INSTRUCTIONS] && run->counters[PMU_CYCLES];
}

/* Some of the run's pages were fast, so Equation 4 is solved for the all-slow time. */
static void set_times(struct profile *profile, const struct profile_run *run, double slow_share,
		      const struct tariff *tariff)
{
	double instructions = run->counters[PMU_INSTRUCTIONS];
	double ratio = tariff->fast_ns / tariff->slow_ns;

	for (int round = 0; run->model && has_counters(run) && round < RATIO_ROUNDS; round++) {
		double cycles = run->counters[PMU_CYCLES] / model_partial_ns(1, ratio, slow_share);

		ratio = model_fast_ratio(run->model, instructions / cycles,
					 run->counters[PMU_MISSES] / instructions);
	}
	profile->slow_ns = run->ns / model_partial_ns(1, ratio, slow_share);
	profile->fast_ns = profile->slow_ns * ratio;
}

bool profile_learn(struct profile *profile, const struct hotlift_hint_range *args,
		   const struct profile_run *run, const struct tariff *tariff)
{
	struct census census = take_census(run);
	double bytes = 0, passed_bytes = 0, missed_bytes, gain_ns;
	bool fits_cache;

	if (!census.accesses)
		return false;
	for (size_t i = 0; i < profile->arg_count; i++)
		bytes += extent_bytes(&args[i]);
	fits_cache = bytes * census.touched_pages / census.named_pages <= run->cached_bytes;
	group_pages(profile, args, run, tariff->page_bytes, fits_cache ? 1 : UINT8_MAX);
	for (size_t i = 0; i < profile->group_count; i++)
		passed_bytes += profile->groups[i].gain_ns * profile->groups[i].bytes;

	set_times(profile, run, census.slow_accesses / census.accesses, tariff);
	missed_bytes = has_counters(run) ? run->counters[PMU_MISSES] * LINE_BYTES : passed_bytes;
	gain_ns = fmin(profile->slow_ns - profile->fast_ns, missed_bytes * tariff_pass_ns(tariff));
	profile->fast_ns = profile->slow_ns - gain_ns;
	summarise(profile, gain_ns / fmax(passed_bytes, 1));
	profile->measured = true;
	return true;
}

double profile_time_ns(const struct profile *profile, uint64_t fast_bytes)
{
	double all = 0, slow = 0;

	for (size_t i = 0; i < profile->group_count; i++) {
		const struct profile_group *group = &profile->groups[i];
		uint64_t fast = MIN(group->bytes, fast_bytes);

		all += group->gain_ns * group->bytes;
		slow += group->gain_ns * (group->bytes - fast);
		fast_bytes -= fast;
	}
	return model_partial_ns(profile->slow_ns, profile->fast_ns, all > 0 ? slow / all : 1);
}
