// SPDX-License-Identifier: GPL-2.0
/* Tells what a change in the size of the managed processes means for the search. */
#include <linux/minmax.h>

#include "exposure.h"
#include "growth.h"

/* Smaller changes of the resident set are everyday noise. */
#define MIN_CHURN_PAGES 512

enum hl_growth_news hl_growth_follow(struct hl_growth *growth, const struct hl_footprint *now)
{
	bool working;

	if (now->pages < growth->largest_pages / 2) {
		growth->largest_pages = now->pages;
		growth->phase = HL_STEADY;
	}
	growth->changing = now->churn_pages > now->pages / 64 + MIN_CHURN_PAGES;
	working = growth->phase == HL_WORKING;

	if (now->pages > growth->largest_pages * (working ? 32 : 17) / 16 + MIN_CHURN_PAGES) {
		growth->largest_pages = now->pages;
		return working ? HL_DOUBLED : HL_NEW_WORKLOAD;
	}
	return growth->changing && !working ? HL_STIRRING : HL_NO_NEWS;
}

/* Whether enough pages may have gone for the next slot to look for them. */
bool hl_growth_needs_recount(const struct hl_growth *growth, const struct hl_footprint *now)
{
	return growth->phase != HL_WORKING && now->churn_pages > now->pages / 256;
}

/* @first_hits are those of the slot's @hits that fell on pages not met before. */
void hl_growth_judge_slot(struct hl_growth *growth, u64 hits, u64 first_hits)
{
	/* A longer exposure raises the share of faults, which must not undo what allowed it. */
	u32 percent = growth->phase == HL_WORKING ? 80 : 50;

	growth->phase_before = growth->phase;
	if (!growth->changing)
		growth->phase = HL_STEADY;
	else if (hits < HL_EXPOSURE_TELLING_HITS || first_hits * 100 >= hits * percent)
		growth->phase = HL_FILLING;
	else
		growth->phase = HL_WORKING;
}

/* Now and then, so that an old peak does not hide a new workload for ever. */
void hl_growth_fade(struct hl_growth *growth, const struct hl_footprint *now)
{
	growth->largest_pages = max(growth->largest_pages - growth->largest_pages / 8, now->pages);
}
