// SPDX-License-Identifier: GPL-2.0
/*
 * How the accesses are spread over the pages, which says what a fast tier of any
 * size would serve. Pages are ranked by their cohort's rate. Ranked by their own
 * samples, the lucky ones would make even uniform access look skewed.
 */
#include "curve.h"

void hl_curve_add_census(struct hl_curve *curve, const struct hl_census *census)
{
	u32 size, index;

	for (size = 0; size < HL_SIZES; size++) {
		for (index = 0; index < HL_COHORTS; index++) {
			const struct hl_cohort *cohort = &census->cohorts[size][index];
			u64 pages = (u64)cohort->frames * hl_size_pages(size);
			struct hl_band *band;

			if (!pages)
				continue;
			band = &curve->bands[hl_rate_band(cohort->rate) / 2];
			band->pages += pages;
			band->huge_pages += size == HL_HUGE ? pages : 0;
			band->rate += cohort->rate * pages;
			band->saturated_rate += cohort->saturated ? cohort->rate * pages : 0;
		}
	}
}
