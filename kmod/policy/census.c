// SPDX-License-Identifier: GPL-2.0
/* Sorts frames into cohorts, and says what a cohort's samples mean. */
#include <linux/string.h>

#include "census.h"

static inline void cohort_add(struct hl_cohort *cohort, const struct hl_frame *frame)
{
	cohort->frames++;
	if (!frame->hits)
		return;
	cohort->hits += frame->hits;
	if (frame->written)
		cohort->writes += frame->hits;
}

/* Return: how many frames from @frame on were plain and idle, and are now counted. */
static u32 count_idle_run(struct hl_census *const *by_owner, const struct hl_frame *frame,
			  const struct hl_frame *end, enum hl_tier tier, bool drop_unseen)
{
	const struct hl_frame *first = frame;

	while (frame < end && hl_frame_is_plain_and_idle(*frame, drop_unseen)) {
		struct hl_key key = hl_key_of(frame, tier);
		struct hl_cohort *cohort = hl_cohort_at(by_owner[frame->owner], key);
		const struct hl_frame *like = frame;

		while (++frame < end && frame->word == like->word)
			;
		cohort->frames += frame - like;
		if (tier == HL_FAST)
			cohort->movable[HL_READY] += frame - like;
	}
	return frame - first;
}

/**
 * hl_census_count() - Count a run of frames of one tier.
 * @by_owner: the census for each value of a frame's owner
 * @frames: the run, aligned to a huge page
 * @count: its length
 * @tier: its tier
 * @drop_unseen: the scan skipped nothing, so a frame it missed is unmapped
 *
 * Return: how many pages of the run are still known.
 */
u32 hl_census_count(struct hl_census *const *by_owner, struct hl_frame *frames, u32 count,
		    enum hl_tier tier, bool drop_unseen)
{
	struct hl_frame *frame, *end = frames + count;
	u32 known = 0, pages;

	for (frame = frames; frame < end; frame += pages) {
		struct hl_census *census;
		enum hl_standing standing;
		struct hl_cohort *cohort;
		struct hl_key key;

		pages = count_idle_run(by_owner, frame, end, tier, drop_unseen);
		known += pages;
		pages += hl_frame_blank_run(frame + pages, end);
		if (pages)
			continue;
		pages = hl_frame_pages(frame);
		if (!frame->known)
			continue;
		/* A scan never skips a huge page. */
		if (!frame->seen && (drop_unseen || frame->huge)) {
			memset(frame, 0, pages * sizeof(*frame));
			continue;
		}
		census = by_owner[frame->owner];
		key = hl_key_of(frame, tier);
		cohort = hl_cohort_at(census, key);
		cohort_add(cohort, frame);
		standing = hl_standing_of(census, frame, tier);
		if (standing != HL_STAYS)
			cohort->movable[standing]++;
		if (frame->fresh && key.kind != HL_SURVEYED)
			cohort_add(&census->fresh[tier][frame->huge], frame);
		known += pages;
	}
	return known;
}

/* The rate per base page that @hits, a cohort's hits or its writes, stand for. */
u64 hl_census_sampled_rate(const struct hl_census *census, const struct hl_cohort *cohort,
			   bool huge, u64 hits, enum hl_bound bound)
{
	if (!huge)
		return hl_rate_estimate(hits / HL_SAMPLES, cohort->frames,
					census->exposure_us[HL_BASE], bound);
	return hl_rate_estimate(hits, (u64)cohort->frames * HL_SAMPLES,
				census->exposure_us[HL_HUGE], bound) /
	       HL_HUGE_PAGES;
}

/* A cohort's access rate per base page. */
u64 hl_census_rate(const struct hl_census *census, struct hl_key key, enum hl_bound bound)
{
	const struct hl_cohort *cohort = hl_cohort_at(census, key);

	if (key.kind == HL_SURVEYED)
		return hl_rate_of_octave(key.bin, bound);
	return hl_census_sampled_rate(census, cohort, key.kind == HL_HUGE, cohort->hits, bound);
}

void hl_census_add_totals(const struct hl_census *census, struct hl_totals *totals)
{
	struct hl_key key;
	u32 index;

	hl_for_each_key(key, index) {
		const struct hl_cohort *cohort = hl_cohort_at(census, key);
		u64 pages = (u64)cohort->frames * hl_key_pages(key);
		enum hl_tier tier = hl_key_tier(key);

		if (!pages)
			continue;
		totals->pages[tier][key.kind != HL_BASE] += pages;
		totals->hits[tier][key.kind != HL_BASE] += cohort->hits;
		totals->rate[tier] += pages * hl_census_rate(census, key, HL_LIKELY);
	}
}

/* On either tier. */
u64 hl_census_hot_pages(const struct hl_census *census)
{
	struct hl_key key;
	u64 pages = 0;
	u32 index;

	hl_for_each_key(key, index)
		if (key.kind == HL_SURVEYED || key.bin >= hl_heat_bin(HL_HEAT_TWO_READS))
			pages += (u64)hl_cohort_at(census, key)->frames * hl_key_pages(key);
	return pages;
}

/*
 * For a plan that is only counted. Every slow page of a cohort is hit and passes the
 * threshold in its turn, so such a plan says where many slots of moves would end.
 */
void hl_census_offer_all(struct hl_census *census)
{
	struct hl_key key;
	u32 index;

	hl_for_each_key(key, index) {
		struct hl_cohort *cohort = hl_cohort_at(census, key);

		if (key.place != HL_ON_SLOW)
			continue;
		cohort->movable[HL_READY] = cohort->frames;
		cohort->movable[HL_RELUCTANT] = 0;
	}
}

/* Those that the previous slot moved, either way. */
u64 hl_census_fresh_pages(const struct hl_census *census)
{
	u64 pages = 0;
	int tier;

	for (tier = 0; tier < HL_TIERS; tier++)
		pages += census->fresh[tier][HL_BASE].frames +
			 (u64)census->fresh[tier][HL_HUGE].frames * HL_HUGE_PAGES;
	return pages;
}

/*
 * The fast pages that lie below the deepest hit, with heat for the LRU stack.
 * A stray access reaches any depth sooner or later, so cohorts far colder than
 * the average count as unused while they hold under 1% of the hits together.
 */
u64 hl_census_unused_pages(const struct hl_census *census)
{
	struct hl_totals totals = {};
	u64 unused = 0, lost = 0, average;
	struct hl_key key;

	hl_census_add_totals(census, &totals);
	average = totals.rate[HL_FAST] /
		  (totals.pages[HL_FAST][HL_BASE] + totals.pages[HL_FAST][HL_HUGE] + 1);

	for (key.bin = 0; key.bin < HL_HEAT_BINS; key.bin++) {
		for (key.place = HL_ON_CLEAN; key.place < HL_PLACES; key.place++) {
			for (key.kind = 0; key.kind < HL_KINDS; key.kind++) {
				u64 pages =
					(u64)hl_cohort_at(census, key)->frames * hl_key_pages(key);
				u64 rate = hl_census_rate(census, key, HL_LIKELY);

				if (rate > average / 8 ||
				    lost + rate * pages > totals.rate[HL_FAST] / 100)
					continue;
				lost += rate * pages;
				unused += pages;
			}
		}
	}
	return unused;
}
