/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_SIM_MACHINE_H
#define HOTLIFT_SIM_MACHINE_H

#include "memory.h"
#include "policy/state.h"
#include "policy/tally.h"

struct machine;

struct socket {
	struct hl_worker worker;
	struct machine *machine;
	double now_ns;
	double busy_ns;
	struct hl_neighbour neighbour;
	double read_s[MAX_WORKLOADS][HL_OPEN_SLICES]; /* when each slice was last armed or read */
};

/* What has been done to one workload. */
struct impact {
	double sampling_interrupts; /* on each of its CPUs */
	double move_interrupts;
	double moved_pages;
};

struct machine {
	const struct scenario *scenario;
	struct memory memory;
	struct socket *sockets;
	struct hl_worker *workers[MAX_SOCKETS];
	int socket_count;
	struct workload workloads[MAX_WORKLOADS];
	struct impact impacts[MAX_WORKLOADS];
	int workload_count;
};

extern const struct hl_machine_ops machine_ops;

#endif /* HOTLIFT_SIM_MACHINE_H */
