/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_PLAN_H
#define _HOTLIFT_POLICY_PLAN_H

#include "census.h"
#include "cost.h"

/* One account's claim on one fast node. */
struct hl_claim {
	struct hl_census *census;
	u64 fast_pages; /* on all fast nodes; the plan updates it */
	u64 limit_pages;
	u64 min_pages;
	bool trim; /* evict down to the limit */
	bool hold_huge; /* huge pages wait for a survey before they are promoted */

	/* Set by the plan. */
	u64 penalty; /* value of all its slow pages */
	u64 gain; /* what the planned promotions add, net of their cost */
	u64 withheld; /* what the pages under the threshold would add */
	u64 promote_pages;
	u64 faint_pages; /* of those, from cohorts that most samples miss */
	u64 displace_pages; /* evicted for its promotions */
	u64 trim_pages; /* evicted for its limit */
	u32 first; /* its promotions in the queue */
	u32 count;
};

/* Frames of one cohort that could move. Scratch space for the plan. */
struct hl_offer {
	struct hl_claim *claim;
	u64 value; /* a bound on the safe side */
	u64 order;
	u32 frames; /* not yet taken */
	struct hl_key key;
	u8 standing;
	bool last_resort; /* evicted only to keep a limit or a minimum */
};

#define HL_OFFERS_PER_CLAIM (HL_KEYS * HL_STANDINGS)

/* The moves of one slot on one pair of tiers. */
struct hl_plan {
	const struct hl_costs *costs;
	struct hl_claim **claims;
	u32 claim_count;
	struct hl_offer *offers; /* HL_OFFERS_PER_CLAIM for each claim */
	s64 room_pages; /* free on the fast node, less its reserve; the plan updates it */
	u64 watermark_pages; /* for room and spare victims together */
	u64 most_pages; /* that one claim may promote or trim */
	u64 loan_pages; /* that hints want to have free */

	/* Set by the plan. */
	u32 promotions; /* frames */
	u32 victims; /* frames */
	u64 spare_victim_pages; /* that no promotion needs */
	u64 lent_pages; /* victims that make room for hints */
	u64 value; /* of all pages on both tiers */
	u64 unmet; /* value of the pages that found no frame to take */
	u64 unmet_pages;
	u64 slow_huge; /* value of the slow huge pages that are unsurveyed and stay */
};

void hl_plan_make(struct hl_plan *plan);
bool hl_plan_matters(const struct hl_claim *claim, u64 gain);
bool hl_plan_is_faint(const struct hl_claim *claim);
bool hl_plan_is_decisive(const struct hl_claim *claim);
bool hl_plan_is_urgent(const struct hl_claim *claim, u64 gain);

#endif /* _HOTLIFT_POLICY_PLAN_H */
