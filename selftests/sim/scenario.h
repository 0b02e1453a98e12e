/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_SIM_SCENARIO_H
#define HOTLIFT_SIM_SCENARIO_H

#include <stdbool.h>

enum {
	MAX_WORKLOADS = 64,
	MAX_CLUSTERS = 4,
	MAX_PHASES = 8,
	MAX_TARGETS = 8,
	NAME_BYTES = 48
};

/* Times are in seconds, sizes in bytes, and costs in nanoseconds. */
struct machine_spec {
	double sockets, fast, slow;
	double frame; /* what one simulated frame stands for */
	double fast_ns, slow_ns;
	double middle, middle_ns; /* a third tier, if it has a size */
	double clusters, remote_ns; /* fast nodes of a socket, and the time from one to another */
	double cached; /* so much of the hottest memory never misses */
};

struct cost_spec {
	double arm, early, late; /* for each entry */
	double skip; /* for each entry of another socket's */
	double sweep; /* for each record */
	double move, huge_move; /* for each base page */
	double split; /* to open, split or rejoin a huge page */
	double flush, interrupt; /* to the worker, and to each CPU that it interrupts */
};

enum pattern {
	PATTERN_EVEN,
	PATTERN_ZIPF,
	PATTERN_SWEEP
};

/* Accesses to a set of pages. The phases of a workload add up where they overlap. */
struct phase_spec {
	double pattern;
	double rate; /* cache misses a second */
	double size, offset; /* of the set, in the order of the layout */
	double contiguous; /* at the end of the memory, or else scattered through it */
	double from, until, lasts, every;
	double watched; /* the figures on placing and noticing are about this set */
};

enum huge {
	HUGE_NONE,
	HUGE_FAST,
	HUGE_ALL
};

struct workload_spec {
	double size, count, cpus;
	double compute_ns; /* for each access */
	double mappers; /* processes that share it, and all use it */
	double huge;
	double enrolled;
	double flicker; /* it is enrolled and removed in turn, for so long each */
	struct phase_spec phases[MAX_PHASES];
	int phase_count;
};

struct target {
	int figure;
	bool at_most;
	double bound;
};

/* One row of a scenario file. */
struct scenario {
	char name[NAME_BYTES];
	double seconds;
	struct machine_spec machine;
	struct cost_spec costs;
	struct workload_spec workloads[MAX_WORKLOADS];
	int workload_count;
	struct target targets[MAX_TARGETS];
	int target_count;
};

struct scenarios {
	struct scenario *rows;
	int count;
};

void scenarios_read(struct scenarios *scenarios, const char *path);

#endif /* HOTLIFT_SIM_SCENARIO_H */
