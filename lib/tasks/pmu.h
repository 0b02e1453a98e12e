/* SPDX-License-Identifier: MIT */
/* Hardware counters of the calling thread, in user mode. */
#ifndef HOTLIFT_TASKS_PMU_H
#define HOTLIFT_TASKS_PMU_H

#include <stdbool.h>
#include <stdint.h>

enum pmu_counter {
	PMU_INSTRUCTIONS,
	PMU_CYCLES,
	PMU_MISSES, /* of the last-level cache */
	PMU_COUNTERS
};

/* As in struct perf_event_attr. */
struct pmu_events {
	uint32_t type;
	uint64_t config[PMU_COUNTERS];
};

extern const struct pmu_events pmu_hardware;

/* All zero, it is closed. */
struct pmu {
	int fds[PMU_COUNTERS];
	uint64_t ids[PMU_COUNTERS];
	int open;
};

/* Starts counting from 0. Returns 0 or a negative errno. */
int pmu_open(struct pmu *pmu, const struct pmu_events *events);
void pmu_close(struct pmu *pmu);

/* Returns false, with zeroes, if it is closed or other users kept it from counting throughout. */
bool pmu_read(const struct pmu *pmu, uint64_t counts[PMU_COUNTERS]);

/* A clause about an error of pmu_open(). */
const char *pmu_explain(int err);

#endif /* HOTLIFT_TASKS_PMU_H */
