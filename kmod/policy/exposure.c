// SPDX-License-Identifier: GPL-2.0
/*
 * An accessed bit tells most about pages that are touched about once while it
 * is clear. The pages that matter are those at the edge of the fast tier, so
 * the exposure is steered until half a fast tier's worth of pages is touched.
 *
 * Where popularity falls off gradually, the hottest pages make up most of that,
 * and those at the edge are still seldom seen. Then the exposure is stretched.
 */
#include <linux/math.h>
#include <linux/minmax.h>

#include "exposure.h"

#define SHARE_ONE 65536
/* Below this, too few pages would be touched to tell anything from. */
#define MIN_CAPACITY_PAGES 2048
/* Twice the exposure takes the first to less than the second, so there is no hunting. */
#define SATURATION_ENOUGH 750
#define SATURATION_HIGH 970
/*
 * How much shorter an exposure could be before it is shortened. The interrupts that
 * time a huge page's take part of it from the workload, and a short one would hunt.
 */
#define BASE_SLACK_PERCENT 34
#define HUGE_SLACK_PERCENT 66
/* After a change the pace is unknown, and too short an exposure is the cheaper mistake. */
#define RESTART_US 250000
/* After this many, the workload has really gone quiet. */
#define MAX_BLIND_SLOTS 2
/* Several turns of the scheduler. */
#define HIGHEST_FLOOR_US 32000
/* Less busy than this, a workload's rate is mostly noise. */
#define MIN_BUSY_RATE (1000 * HL_RATE_ONE)

void hl_exposure_set(struct hl_exposure *exposure, u32 base_us)
{
	exposure->us[HL_BASE] = base_us;
	exposure->us[HL_HUGE] = max_t(u32, base_us / HL_HUGE_PAGES, HL_EXPOSURE_HUGE_MIN_US);
	exposure->stretched = false;
}

/*
 * The access pattern has changed. The exposure grows once a hot set is placed, to
 * look for what is left, and a new hot set shows best in the one that found the old.
 */
void hl_exposure_restart(struct hl_exposure *exposure)
{
	u32 base_us = exposure->us[HL_BASE] / (exposure->stretched ? HL_EXPOSURE_STRETCH : 1);

	base_us = min(base_us, exposure->decisive_us ?: RESTART_US);
	base_us = clamp_t(u32, base_us, HL_EXPOSURE_MIN_US, RESTART_US);
	exposure->us[HL_BASE] = max(base_us, exposure->floor_us);
	exposure->stretched = false;
}

/* @wanted is in accesses per page, as the rate that would give them in a millisecond. */
static u32 steer(u32 exposure_us, u64 hits, u64 trials, u64 wanted, u32 slack)
{
	u64 found = hl_rate_estimate(hits, trials, 1000, HL_LIKELY) + 1;
	u64 percent = wanted * 100 / found;
	bool far_too_short = percent > 800 && hits >= HL_EXPOSURE_TELLING_HITS * HL_SAMPLES;

	if (!trials || (percent > 100 - slack && percent < 150))
		return exposure_us;
	/* Too long an exposure wastes the most time, so come down faster than go up. */
	return exposure_us * clamp_t(u64, percent, 12, far_too_short ? 400 : 200) / 100;
}

/*
 * A workload that shares its CPU, or works in bursts, can sit out a short exposure.
 * Such a slot is blind: it says nothing of the pages, only that the exposure is too short.
 */
void hl_exposure_observe(struct hl_exposure *exposure, const struct hl_totals *totals)
{
	u64 rate = totals->rate[HL_SLOW] + totals->rate[HL_FAST];

	if (exposure->seen_rate >= MIN_BUSY_RATE && rate < exposure->seen_rate / 16 &&
	    exposure->blind_slots < MAX_BLIND_SLOTS) {
		exposure->blind_slots++;
		exposure->floor_us = min_t(u32, exposure->us[HL_BASE] * 8, HIGHEST_FLOOR_US);
		return;
	}
	exposure->blind_slots = 0;
	exposure->floor_us -= exposure->floor_us / 32;
	exposure->seen_rate = rate;
}

/*
 * A long exposure delays all else, so the longest is for a workload that is slow
 * but not idle: it has warm pages on the slow tier, and the samples often miss them.
 */
u32 hl_exposure_longest_us(const struct hl_census *census)
{
	u64 hits = 0, warm_hits = 0, warm_trials = 0;
	u32 bin;

	for (bin = 0; bin < HL_HEAT_BINS; bin++) {
		const struct hl_cohort *cohort = &census->cohorts[HL_ON_SLOW][HL_BASE][bin];

		hits += cohort->hits / HL_SAMPLES;
		if (bin >= hl_heat_bin(HL_HEAT_READ)) {
			warm_hits += cohort->hits / HL_SAMPLES;
			warm_trials += cohort->frames;
		}
	}
	if (hits >= HL_EXPOSURE_TELLING_HITS && warm_hits * 1000 < warm_trials * SATURATION_ENOUGH)
		return 2 * HL_EXPOSURE_MAX_US;
	return HL_EXPOSURE_MAX_US;
}

/* Return: whether the exposure changed. */
bool hl_exposure_adapt(struct hl_exposure *exposure, const struct hl_exposure_input *slot)
{
	const struct hl_totals *totals = slot->totals;
	u64 base = totals->pages[HL_SLOW][HL_BASE] + totals->pages[HL_FAST][HL_BASE];
	u64 huge = totals->pages[HL_SLOW][HL_HUGE] + totals->pages[HL_FAST][HL_HUGE];
	u64 capacity = max_t(u64, slot->capacity_pages, MIN_CAPACITY_PAGES);
	u64 share = SHARE_ONE / 2 * min(capacity, base + huge) / (base + huge + 1) + 1;
	u64 wanted = hl_rate_estimate(share, SHARE_ONE, 1000, HL_LIKELY);
	bool hold = slot->hold || exposure->blind_slots;
	u32 base_us, huge_us;
	bool changed;

	if (slot->decisive && base > huge)
		exposure->decisive_us = exposure->us[HL_BASE];
	base_us = steer(exposure->us[HL_BASE],
			totals->hits[HL_SLOW][HL_BASE] + totals->hits[HL_FAST][HL_BASE],
			base * HL_SAMPLES, wanted * (exposure->stretched ? HL_EXPOSURE_STRETCH : 1),
			BASE_SLACK_PERCENT);
	if (slot->unstretched) {
		base_us /= exposure->stretched ? HL_EXPOSURE_STRETCH : 1;
		exposure->stretched = false;
	} else if (slot->faint && !exposure->stretched && !hold && base > huge) {
		exposure->stretched = true;
		base_us *= HL_EXPOSURE_STRETCH;
	}
	huge_us = steer(exposure->us[HL_HUGE],
			totals->hits[HL_SLOW][HL_HUGE] + totals->hits[HL_FAST][HL_HUGE],
			huge / HL_HUGE_PAGES * HL_SAMPLES, wanted, HUGE_SLACK_PERCENT);
	huge_us =
		clamp_t(u32, huge_us, HL_EXPOSURE_HUGE_MIN_US, HL_EXPOSURE_MAX_US / HL_HUGE_PAGES);

	if (hold) {
		base_us = min(base_us, exposure->us[HL_BASE]);
		huge_us = min(huge_us, exposure->us[HL_HUGE]);
	}

	/* Where huge pages hold the data, they know its pace, and a survey needs that pace. */
	if (huge > base)
		base_us = min(base_us, huge_us * HL_HUGE_PAGES);
	if (slot->saturation > SATURATION_HIGH)
		base_us = min(base_us, exposure->us[HL_BASE] / 2);
	else if (slot->saturation > SATURATION_ENOUGH)
		base_us = min(base_us, exposure->us[HL_BASE]);
	base_us = clamp_t(u32, base_us, HL_EXPOSURE_MIN_US, slot->longest_us);
	base_us = max(base_us, exposure->floor_us);

	changed = abs((s64)base_us - exposure->us[HL_BASE]) > base_us / 16;
	exposure->us[HL_BASE] = base_us;
	exposure->us[HL_HUGE] = huge_us;
	return changed;
}

/*
 * A bit that is always set hides how hot its page is, and so the hit rate.
 *
 * Return: how often, in permille, a page that was hit lately is hit again.
 */
u32 hl_exposure_saturation(const struct hl_census *census)
{
	u64 hits = 0, trials = 1;
	struct hl_key key;
	u32 index;

	hl_for_each_key(key, index) {
		const struct hl_cohort *cohort = hl_cohort_at(census, key);

		if (key.kind != HL_BASE || key.bin < hl_heat_bin(HL_HEAT_TWO_READS))
			continue;
		hits += cohort->hits;
		trials += (u64)cohort->frames * HL_SAMPLES;
	}
	/* A handful of pages, such as code and stack, are hit at any exposure. */
	return trials > MIN_CAPACITY_PAGES / 8 * HL_SAMPLES ? hits * 1000 / trials : 0;
}
