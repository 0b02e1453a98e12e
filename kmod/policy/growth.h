/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_GROWTH_H
#define _HOTLIFT_POLICY_GROWTH_H

#include <linux/types.h>

struct hl_footprint {
	u64 pages; /* resident in managed spaces */
	u64 churn_pages; /* come or gone since the latest slot */
};

/* What the footprint did during a slot. */
enum hl_phase {
	HL_STEADY,
	HL_FILLING, /* it changed, and the hits were mostly page faults */
	HL_WORKING /* it changed, but that is no news: a server grows as it works */
};

enum hl_growth_news {
	HL_NO_NEWS,
	HL_STIRRING, /* worth a look, if the search has ended */
	HL_DOUBLED, /* the same, and what was learnt still holds */
	HL_NEW_WORKLOAD
};

struct hl_growth {
	u64 largest_pages;
	bool changing;
	enum hl_phase phase; /* of the latest slot that was counted */
	enum hl_phase phase_before;
};

/* Whether the heat that frames had before the latest slot came from page faults. */
static inline bool hl_growth_left_heat(const struct hl_growth *growth)
{
	return growth->phase_before == HL_FILLING;
}

enum hl_growth_news hl_growth_follow(struct hl_growth *growth, const struct hl_footprint *now);
bool hl_growth_needs_recount(const struct hl_growth *growth, const struct hl_footprint *now);
void hl_growth_judge_slot(struct hl_growth *growth, u64 hits, u64 first_hits);
void hl_growth_fade(struct hl_growth *growth, const struct hl_footprint *now);

#endif /* _HOTLIFT_POLICY_GROWTH_H */
