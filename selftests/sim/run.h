/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_SIM_RUN_H
#define HOTLIFT_SIM_RUN_H

#include "figures.h"
#include "host.h"

struct run {
	const struct scenario *scenario;
	struct admission admission;
	int *constant; /* that this run scales, or NULL */
	double factor;
	u64 seed;
	bool verbose;
	struct figures figures;
};

void run_scenario(struct run *run);
void run_all(struct run *runs, int count);
struct run *runs_allocate(int count);

#endif /* HOTLIFT_SIM_RUN_H */
