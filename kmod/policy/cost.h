/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_COST_H
#define _HOTLIFT_POLICY_COST_H

#include "census.h"

/* The latencies of a pair of tiers, in the terms of HSCC's Equation 1. */
struct hl_costs {
	u32 fast_read_ns;
	u32 fast_write_ns;
	u32 slow_read_ns;
	u32 slow_write_ns;
	u32 payback_exposures; /* a move must repay itself within this many */
};

u32 hl_cost_write_heat(const struct hl_costs *costs);
u64 hl_cost_value(const struct hl_costs *costs, const struct hl_census *census, struct hl_key key,
		  enum hl_bound bound);
u32 hl_cost_move_ns(const struct hl_costs *costs, enum hl_place from, bool huge);
u64 hl_cost_as_value(const struct hl_costs *costs, const struct hl_census *census, u32 cost_ns);
s64 hl_cost_benefit_ns(const struct hl_costs *costs, const struct hl_census *census);

#endif /* _HOTLIFT_POLICY_COST_H */
