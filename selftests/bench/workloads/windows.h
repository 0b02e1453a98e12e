/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The measured part of a workload: a series of windows, each marked for the
 * meter and printed afterwards as "window NS OPERATIONS WRITES", running totals.
 *
 * Options: windows=N; ops=N operations in each or window_ms=N; write_percent=N;
 * rate=N operations a second, flat out by default.
 */
#ifndef BENCH_WINDOWS_H
#define BENCH_WINDOWS_H

#include <stdint.h>

struct windows {
	uint64_t count;
	uint64_t ops;
	uint64_t length_ms;
	uint64_t rate;
	uint64_t write_percent;
	/* Set by the workload. */
	uint64_t phases; /* equal parts of the run, each with its own hot set */
	uint64_t batch; /* the most operations that one call of operate() gets */
	/* Does @ops operations and returns how many of them wrote. */
	uint64_t (*operate)(const struct windows *windows, uint64_t phase, uint64_t ops);
};

void windows_read_options(struct windows *windows);
/* Returns the number of writes. */
uint64_t windows_run(const struct windows *windows);

#endif /* BENCH_WINDOWS_H */
