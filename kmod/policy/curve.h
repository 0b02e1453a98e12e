/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_CURVE_H
#define _HOTLIFT_POLICY_CURVE_H

#include "census.h"

#define HL_BANDS (HL_RATE_BANDS / 2)

/* The pages that are accessed about equally often, whichever tier they are on. */
struct hl_band {
	u64 pages;
	u64 huge_pages; /* those of @pages that lie in huge ones */
	u64 rate; /* of all together */
	u64 saturated_rate; /* the part of @rate that is only a lower bound */
};

/* Coldest first, two bands to an octave of the rate. */
struct hl_curve {
	struct hl_band bands[HL_BANDS];
};

void hl_curve_add_census(struct hl_curve *curve, const struct hl_census *census);

#endif /* _HOTLIFT_POLICY_CURVE_H */
