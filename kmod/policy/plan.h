/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_PLAN_H
#define _HOTLIFT_POLICY_PLAN_H

#include "state.h"

u64 hl_plan_threshold(const struct hl_worker *worker, u32 level, u32 misses);
void hl_plan_add_supply(struct hl_worker *worker, const struct hl_account *except);
bool hl_plan_evicts_others(struct hl_worker *worker, const struct hl_account *account,
			   u32 too_dear);
void hl_plan_make(struct hl_worker *worker, struct hl_account *account);

/* Return: the first band of victims that a page of @band does not beat by @threshold. */
static inline u32 hl_plan_too_dear(u32 band, u64 threshold)
{
	u64 rate = hl_band_rate(band);

	return rate > threshold ? hl_rate_band(rate - threshold - 1) : 0;
}

/* A copy that overlaps none of its misses. A move that seems to take longer was held up. */
static inline u64 hl_dearest_move_ns(const struct hl_worker *worker)
{
	return (u64)worker->settings.costs.slow_read_ns * HL_PAGE_LINES;
}

#endif /* _HOTLIFT_POLICY_PLAN_H */
