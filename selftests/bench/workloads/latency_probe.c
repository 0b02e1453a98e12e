// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "clock.h"
#include "latency_probe.h"

enum {
	MAX_SAMPLES = 1 << 20,
	PROBE_BYTES = 4096,
	PAUSE_MS = 2
};

static uint64_t mmap_ns[MAX_SAMPLES], fault_ns[MAX_SAMPLES];
static size_t samples;

void latency_probe_sample(void)
{
	uint64_t began, mapped, faulted;
	char *page;

	began = clock_now_ns();
	page = mmap(NULL, PROBE_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	mapped = clock_now_ns();
	if (page == MAP_FAILED)
		err(1, "mapping the probe's page");
	__atomic_store_n(page, 1, __ATOMIC_RELAXED);
	faulted = clock_now_ns();
	munmap(page, PROBE_BYTES);

	if (samples < MAX_SAMPLES) {
		mmap_ns[samples] = mapped - began;
		fault_ns[samples++] = faulted - mapped;
	}
	clock_sleep_ms(PAUSE_MS);
}

static int ascending(const void *left, const void *right)
{
	uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;

	return (a > b) - (a < b);
}

static void print_percentiles(const char *name, uint64_t *ns)
{
	qsort(ns, samples, sizeof(*ns), ascending);
	printf("latency %s %zu %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 "\n", name, samples,
	       ns[samples / 2], ns[samples * 99 / 100], ns[samples * 999 / 1000], ns[samples - 1]);
}

void latency_probe_print(void)
{
	if (!samples)
		errx(1, "the latency probe never ran");
	print_percentiles("mmap", mmap_ns);
	print_percentiles("fault", fault_ns);
}
