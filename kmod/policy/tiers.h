/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_TIERS_H
#define _HOTLIFT_POLICY_TIERS_H

#include <linux/types.h>

#include "speed.h"

/* The latencies of a pair of tiers, in the terms of HSCC's Equation 1. */
struct hl_costs {
	u32 fast_read_ns;
	u32 fast_write_ns;
	u32 slow_read_ns;
	u32 slow_write_ns;
};

/* What the fast tier saves on a read. */
static inline u64 hl_costs_saving_ns(const struct hl_costs *costs)
{
	return costs->slow_read_ns > costs->fast_read_ns ?
		       costs->slow_read_ns - costs->fast_read_ns :
		       1;
}

/* What it saves on a write, against that. */
static inline u32 hl_costs_write_percent(const struct hl_costs *costs)
{
	if (costs->slow_write_ns <= costs->fast_write_ns)
		return 0;
	return (costs->slow_write_ns - costs->fast_write_ns) * 100ULL / hl_costs_saving_ns(costs);
}

void hl_tiers_costs(struct hl_costs *costs, const struct hl_figures *fast,
		    const struct hl_figures *slow, u32 write_weight_percent);

#endif /* _HOTLIFT_POLICY_TIERS_H */
