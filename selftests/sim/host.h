/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_SIM_HOST_H
#define HOTLIFT_SIM_HOST_H

#include "machine.h"

/* How the threshold is set. */
struct admission {
	u32 fixed_level; /* or 0 to leave it to Algorithm 1 */
	bool coin_toss;
};

void host_start(struct machine *machine, const struct scenario *scenario,
		const struct admission *admission);
void host_refresh(struct machine *machine, double now_s, const struct admission *admission);
void host_stop(struct machine *machine);
double host_rate_limit_pages(const struct machine *machine);

#endif /* HOTLIFT_SIM_HOST_H */
