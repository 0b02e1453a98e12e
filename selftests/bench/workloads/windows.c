// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/param.h>

#include "../marker.h"
#include "clock.h"
#include "options.h"
#include "windows.h"

enum {
	MAX_WINDOWS = 1000,
	PACED_BATCHES_PER_S = 100
};

struct totals {
	uint64_t ns;
	uint64_t ops;
	uint64_t writes;
};

void windows_read_options(struct windows *windows)
{
	windows->count = options_number("windows", NULL, 1, MAX_WINDOWS);
	windows->ops = options_number("ops", "0", 0, UINT32_MAX);
	windows->length_ms = options_number("window_ms", "0", 0, UINT32_MAX);
	windows->rate = options_number("rate", "0", 0, UINT32_MAX);
	windows->write_percent = options_number("write_percent", NULL, 0, 100);
	if (!windows->ops == !windows->length_ms)
		errx(2, "give exactly one of ops= and window_ms=");
}

static uint64_t next_batch(const struct windows *windows, uint64_t done)
{
	uint64_t batch = windows->batch;

	if (windows->rate)
		batch = MIN(batch, windows->rate / PACED_BATCHES_PER_S + 1);
	return windows->ops ? MIN(batch, windows->ops - done) : batch;
}

static bool window_over(const struct windows *windows, uint64_t began_ns, uint64_t done)
{
	if (windows->ops)
		return done == windows->ops;
	return clock_now_ns() - began_ns >= windows->length_ms * NS_PER_MS;
}

static void run_window(const struct windows *windows, uint64_t phase, struct totals *totals)
{
	uint64_t began_ns = clock_now_ns(), done = 0;

	do {
		uint64_t batch = next_batch(windows, done);

		totals->writes += windows->operate(windows, phase, batch);
		done += batch;
		if (windows->rate)
			clock_sleep_until(began_ns + (double)done * NS_PER_S / windows->rate);
	} while (!window_over(windows, began_ns, done));
	totals->ops += done;
	totals->ns += clock_now_ns() - began_ns;
}

uint64_t windows_run(const struct windows *windows)
{
	static struct totals log[MAX_WINDOWS + 1];
	uint64_t last_phase = 0;

	marker_emit(MARKER_START);
	clock_sleep_ms(1); /* QEMU applies the request once this CPU yields */
	marker_emit(MARKER_WINDOW);
	for (uint64_t i = 0; i < windows->count; i++) {
		uint64_t phase = i * windows->phases / windows->count;

		if (phase != last_phase)
			marker_emit(MARKER_PHASE);
		last_phase = phase;
		log[i + 1] = log[i];
		run_window(windows, phase, &log[i + 1]);
		marker_emit(MARKER_WINDOW);
	}
	marker_emit(MARKER_STOP);

	/* Printed late, so that the file system's work is not measured. */
	for (uint64_t i = 0; i <= windows->count; i++)
		printf("window %" PRIu64 " %" PRIu64 " %" PRIu64 "\n", log[i].ns, log[i].ops,
		       log[i].writes);
	return log[windows->count].writes;
}
