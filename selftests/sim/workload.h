/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_SIM_WORKLOAD_H
#define HOTLIFT_SIM_WORKLOAD_H

#include <linux/types.h>

#include "scenario.h"

/* In this file a page is what one frame stands for, and a rate is in cache misses a second. */
struct phase {
	const struct phase_spec *spec;
	float *rates; /* by page */
	double miss_rate; /* of all pages, less what the cache takes */
	double slow_rate; /* of those that are slow now */
	double first_slow_rate;
	u32 first, count; /* of a sweep's pages */
};

/* Cache misses. One on a middle tier counts as part of a slow one. */
struct misses {
	double all, slow, first_touch_slow;
};

struct workload {
	const struct workload_spec *spec;
	const struct machine_spec *machine;
	u32 pages;
	u32 *pfns;
	bool *accessed; /* at the early read */
	struct phase phases[MAX_PHASES];
	double counted_s;
	struct misses misses;
	u8 account;
	u8 cluster; /* where it runs */
};

/* How long each phase of a workload was active in a span of time. */
struct span {
	int count;
	struct {
		const struct phase *phase;
		float seconds;
		double sweep_from, sweep_pages;
	} parts[MAX_PHASES];
};

void workload_init(struct workload *workload, const struct workload_spec *spec,
		   const struct machine_spec *machine);
void workload_free(struct workload *workload);
double phase_active_s(const struct phase_spec *spec, double from_s, double to_s);
void workload_count_misses(struct workload *workload, double now_s);
void workload_note_tier(struct workload *workload, u32 page, double slow_change);
double workload_miss_rate(const struct workload *workload, int phase, u32 page);
void workload_span(const struct workload *workload, double from_s, double to_s, struct span *span);
bool span_touches(const struct span *span, u32 first_page, u32 pages);
void workloads_seed(u64 seed);
u64 next_random(void);
void *allocate(size_t count, size_t size);

#endif /* HOTLIFT_SIM_WORKLOAD_H */
