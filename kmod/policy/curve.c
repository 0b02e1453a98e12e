// SPDX-License-Identifier: GPL-2.0
/*
 * How the accesses are spread over the pages, which says what a fast tier of any
 * size would serve. Pages are ranked by their cohort's rate. Ranked by their own
 * samples, the lucky ones would make even uniform access look skewed.
 */
#include <linux/minmax.h>

#include "curve.h"

/* Fewer pages than this, such as code and stack, are hit at any exposure. */
#define TELLING_FRAMES 256
/* An exposure short enough for a smaller part than this would see too little of the rest. */
#define HOTTEST_DIVISOR 256
#define SATURATED_PERCENT 99

static u32 band_of(u64 rate)
{
	u32 octave = fls64(rate);

	if (octave < 2)
		return octave;
	return min_t(u32, 2 * (octave - 1) + ((rate >> (octave - 2)) & 1), HL_BANDS - 1);
}

/* If the samples all but never miss, the pages could be any amount hotter than they seem. */
static bool is_saturated(const struct hl_cohort *cohort)
{
	return (u64)cohort->hits * 100 >= (u64)cohort->frames * HL_SAMPLES * SATURATED_PERCENT;
}

void hl_curve_add_census(struct hl_curve *curve, const struct hl_census *census)
{
	struct hl_key key;
	u32 index;

	hl_for_each_key(key, index) {
		u64 pages = (u64)hl_cohort_at(census, key)->frames * hl_key_pages(key);
		struct hl_band *band;
		u64 rate;

		if (!pages)
			continue;
		rate = hl_census_rate(census, key, HL_LIKELY);
		band = &curve->bands[band_of(rate)];
		band->pages += pages;
		band->huge_pages += key.kind == HL_BASE ? 0 : pages;
		band->rate += rate * pages;
		if (key.kind != HL_SURVEYED && is_saturated(hl_cohort_at(census, key)))
			band->saturated_rate += rate * pages;
	}
}

static struct hl_cohort base_pages_of_bin(const struct hl_census *census, u32 bin)
{
	struct hl_cohort all = {};
	u32 place;

	for (place = 0; place < HL_PLACES; place++) {
		all.frames += census->cohorts[place][HL_BASE][bin].frames;
		all.hits += census->cohorts[place][HL_BASE][bin].hits;
	}
	return all;
}

static u64 total_rate(const struct hl_census *census, const struct hl_cohort *cohort)
{
	return cohort->frames *
	       hl_census_sampled_rate(census, cohort, false, cohort->hits, HL_LIKELY);
}

/*
 * A bit that is always set hides how much of the accesses its page takes.
 *
 * Return: how often, in permille, the samples hit the hottest pages: a small part of
 * all pages, or fewer if those take a third of the accesses.
 */
u32 hl_curve_saturation(const struct hl_census *census)
{
	u64 all_rate = 0, all_frames = 0, rate = 0, frames = 0, hits = 0;
	struct hl_cohort cohort;
	u32 bin;

	for (bin = 0; bin < HL_HEAT_BINS; bin++) {
		cohort = base_pages_of_bin(census, bin);
		all_rate += total_rate(census, &cohort);
		all_frames += cohort.frames;
	}
	while (bin--) {
		cohort = base_pages_of_bin(census, bin);
		rate += total_rate(census, &cohort);
		frames += cohort.frames;
		hits += cohort.hits;
		if (frames >= TELLING_FRAMES &&
		    (frames >= all_frames / HOTTEST_DIVISOR || rate >= all_rate / 3))
			return hits * 1000 / HL_SAMPLES / frames;
	}
	return 0;
}

/*
 * The fast tier to steer the exposure for, whatever the real one is. With much more
 * of the pages touched, lucky cold ones would hide that a small hot set is saturated.
 */
u64 hl_curve_capacity_pages(const struct hl_totals *totals)
{
	u64 pages = 0;
	int tier;

	for (tier = 0; tier < HL_TIERS; tier++)
		pages += totals->pages[tier][HL_BASE] + totals->pages[tier][HL_HUGE];
	return pages / 4;
}
