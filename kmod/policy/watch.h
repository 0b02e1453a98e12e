/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_WATCH_H
#define _HOTLIFT_POLICY_WATCH_H

#include "census.h"

struct hl_tally {
	u64 trials;
	u64 hits;
};

enum hl_warmth {
	HL_COLD,
	HL_TOUCHED, /* when last looked at, but not hot */
	HL_HOT,
	HL_WARMTHS
};

/*
 * How often pages are found touched, by tier, size and warmth.
 * Within such a class pages are alike, so a small sample shows a change.
 */
struct hl_signature {
	struct hl_tally classes[HL_TIERS][HL_SIZES][HL_WARMTHS];
};

static inline enum hl_warmth hl_warmth_of(u32 heat, bool touched)
{
	if (heat >= HL_HEAT_TWO_READS)
		return HL_HOT;
	return touched ? HL_TOUCHED : HL_COLD;
}

static inline void hl_signature_sample(struct hl_signature *signature, enum hl_tier tier, bool huge,
				       enum hl_warmth warmth, bool hit)
{
	struct hl_tally *tally = &signature->classes[tier][huge][warmth];

	tally->trials++;
	tally->hits += hit;
}

void hl_signature_add_census(struct hl_signature *signature, const struct hl_census *census);
void hl_signature_fade(struct hl_signature *signature);
bool hl_signature_differs(const struct hl_signature *before, const struct hl_signature *now);

#endif /* _HOTLIFT_POLICY_WATCH_H */
