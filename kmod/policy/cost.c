// SPDX-License-Identifier: GPL-2.0
/*
 * What a page is worth on the fast tier, and what it costs to move. A value is
 * the nanoseconds that one base page saves each second, times HL_RATE_ONE.
 */
#include <linux/minmax.h>

#include "cost.h"
#include "exposure.h"

/* Unmapping and remapping a folio, and the fault of whoever runs into it meanwhile. */
#define REMAP_NS 5000
/* A copy overlaps its cache misses, so a page's 64 lines cost about as much as this many. */
#define MISSES_PER_COPY 8
#define US_PER_S 1000000ULL

u32 hl_cost_write_heat(const struct hl_costs *costs)
{
	return clamp_t(u32, HL_HEAT_READ * costs->slow_write_ns / costs->slow_read_ns,
		       HL_HEAT_READ / 4, HL_HEAT_READ * 16);
}

static u64 saving_ns(u32 slow_ns, u32 fast_ns)
{
	return slow_ns > fast_ns ? slow_ns - fast_ns : 0;
}

static u64 value_of(const struct hl_costs *costs, const struct hl_cohort *cohort, u64 rate)
{
	u64 write_share = cohort->hits ? cohort->writes * 256 / cohort->hits : 0;
	u64 saving = saving_ns(costs->slow_read_ns, costs->fast_read_ns) * (256 - write_share) +
		     saving_ns(costs->slow_write_ns, costs->fast_write_ns) * write_share;

	return rate * saving / 256;
}

u64 hl_cost_value(const struct hl_costs *costs, const struct hl_census *census, struct hl_key key,
		  enum hl_bound bound)
{
	return value_of(costs, hl_cohort_at(census, key), hl_census_rate(census, key, bound));
}

/* Per base page. A clean page is compared with its shadow, not written. */
u32 hl_cost_move_ns(const struct hl_costs *costs, enum hl_place from, bool huge)
{
	u32 line_ns = costs->slow_read_ns;

	if (from == HL_ON_DIRTY)
		line_ns += costs->slow_write_ns;
	return REMAP_NS / (huge ? HL_HUGE_PAGES : 1) + MISSES_PER_COPY * line_ns;
}

/* The exposure follows the workload's pace, so this does too. */
static u64 payback_us(const struct hl_costs *costs, const struct hl_census *census)
{
	u32 pace_us = census->exposure_us[HL_BASE] / (census->stretched ? HL_EXPOSURE_STRETCH : 1);

	return (u64)costs->payback_exposures * max(pace_us, 1U);
}

/* The value that would just repay @cost_ns in time. */
u64 hl_cost_as_value(const struct hl_costs *costs, const struct hl_census *census, u32 cost_ns)
{
	return cost_ns * US_PER_S * HL_RATE_ONE / payback_us(costs, census);
}

/* What a page just moved to @tier gains there over the payback time, less its move. */
static s64 fresh_benefit_ns(const struct hl_costs *costs, const struct hl_census *census,
			    enum hl_tier tier, bool huge)
{
	const struct hl_cohort *cohort = &census->fresh[tier][huge];
	u64 rate = hl_census_sampled_rate(census, cohort, huge, cohort->hits, HL_LIKELY);
	u64 value = value_of(costs, cohort, rate) / 1000;
	s64 saved_ns = value * payback_us(costs, census) / 1000 / HL_RATE_ONE;

	if (tier == HL_FAST)
		return saved_ns - hl_cost_move_ns(costs, HL_ON_SLOW, huge);
	return -saved_ns - hl_cost_move_ns(costs, HL_ON_CLEAN, huge);
}

/* Equation 1 for the previous slot's moves, from the accesses that followed them. */
s64 hl_cost_benefit_ns(const struct hl_costs *costs, const struct hl_census *census)
{
	s64 benefit_ns = 0;
	int tier, huge;

	for (tier = 0; tier < HL_TIERS; tier++)
		for (huge = 0; huge < HL_SIZES; huge++)
			benefit_ns += fresh_benefit_ns(costs, census, tier, huge) *
				      census->fresh[tier][huge].frames * (huge ? HL_HUGE_PAGES : 1);
	return benefit_ns;
}
