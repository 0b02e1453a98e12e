/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_ENGINE_TIERING_H
#define _HOTLIFT_ENGINE_TIERING_H

#include "host/topology.h"
#include "host/tunables.h"
#include "host/workload.h"
#include "policy/lists.h"
#include "policy/plan.h"
#include "policy/threshold.h"

/* The engine's state for one pair of tiers. */
struct hl_tiering {
	const struct hl_pair *pair;
	struct hl_costs costs;
	struct hl_threshold threshold;
	bool evicted; /* in the previous slot */
	bool moves_outdated; /* the pattern has changed since that slot, so they are not judged */

	/* For one slot. */
	struct hl_census *census_of[HL_ACCOUNTS];
	struct hl_totals totals;
	struct hl_plan plan;
	struct hl_lists lists;
	s64 deferred_reserve; /* pages of it that need not be restored yet */
	s64 useless_room; /* free pages that promotion failed to allocate */
	u32 room_retries;

	u64 report[__HOTLIFT_PAIR_A_COUNT]; /* for status, like struct hl_stats */
};

extern struct hl_tiering *hl_tierings;

#define hl_for_each_tiering(tiering) \
	for (tiering = hl_tierings; tiering < hl_tierings + hl_pair_count(); tiering++)

int hl_tierings_init(void);
void hl_tierings_uninit(void);
void hl_tierings_configure(const struct hl_tunables *tunables, bool restart_threshold);
s64 hl_tiering_room(const struct hl_tiering *tiering, const struct hl_tunables *tunables);
void hl_tiering_begin_census(struct hl_tiering *tiering);
void hl_tiering_end_census(struct hl_tiering *tiering);
void hl_tiering_plan(struct hl_tiering *tiering, const struct hl_tunables *tunables,
		     bool hold_huge);
bool hl_tiering_adjust(struct hl_tiering *tiering, const struct hl_tunables *tunables);
void hl_tiering_report_lists(struct hl_tiering *tiering);
void hl_tiering_end_slot(struct hl_tiering *tiering);

#endif /* _HOTLIFT_ENGINE_TIERING_H */
