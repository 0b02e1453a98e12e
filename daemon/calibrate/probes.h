/* SPDX-License-Identifier: GPL-2.0 */
/* Measures training rows: small kernels, each run on the slow node and on the fast one. */
#ifndef HOTLIFT_CALIBRATE_PROBES_H
#define HOTLIFT_CALIBRATE_PROBES_H

#include "rows.h"
#include "tasks/pmu.h"

struct probe_setup {
	const struct pmu_events *events;
	int fast_node, slow_node;
	size_t bytes; /* taken from each node; a power of two */
	size_t steps; /* of each run */
};

/* Adds to @rows. Returns the exit status, having reported any failure. */
int probes_measure(const struct probe_setup *setup, struct rows *rows);

#endif /* HOTLIFT_CALIBRATE_PROBES_H */
