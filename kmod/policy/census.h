/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_CENSUS_H
#define _HOTLIFT_POLICY_CENSUS_H

#include "frame.h"
#include "rate.h"

enum hl_tier {
	HL_SLOW,
	HL_FAST,
	HL_TIERS
};

/* A victim stays in the cohorts of the list it came from. */
enum hl_place {
	HL_ON_SLOW,
	HL_ON_CLEAN,
	HL_ON_DIRTY,
	HL_PLACES
};

enum hl_kind {
	HL_BASE,
	HL_HUGE,
	HL_SURVEYED, /* huge and always accessed, so binned by the density found in it */
	HL_KINDS
};

/* The kinds that have an exposure of their own. */
#define HL_SIZES 2

/* How a frame stands towards a move. */
enum hl_standing {
	HL_READY, /* slow: accessed and over the threshold; fast: idle in some sample */
	HL_RELUCTANT, /* slow: accessed but under the threshold; fast: never idle */
	HL_STANDINGS,
	HL_STAYS = HL_STANDINGS
};

/*
 * The frames that had the same heat before this slot. They were grouped without
 * looking at this slot's samples, so those samples say without bias what such
 * a heat is worth. Under uniform access every cohort is worth the same.
 */
struct hl_cohort {
	u64 hits; /* out of HL_SAMPLES a frame */
	u64 writes; /* the hits of written frames */
	u32 frames;
	u32 movable[HL_STANDINGS];
	/* The plan: how many of the movable to pick, and where in their queue. */
	u32 quota[HL_STANDINGS];
	u32 position[HL_STANDINGS];
};

/* One account's pages on one pair of tiers, in one slot. */
struct hl_census {
	u32 exposure_us[HL_SIZES];
	bool stretched; /* the exposure of base pages */
	u32 threshold;
	u32 write_heat;
	struct hl_cohort cohorts[HL_PLACES][HL_KINDS][HL_HEAT_BINS];
	struct hl_cohort fresh[HL_TIERS][HL_SIZES];
};

/* Names one cohort of a census. */
struct hl_key {
	u8 place;
	u8 kind;
	u8 bin;
};

struct hl_totals {
	u64 pages[HL_TIERS][HL_SIZES];
	u64 hits[HL_TIERS][HL_SIZES]; /* out of HL_SAMPLES a frame */
	u64 rate[HL_TIERS]; /* of all its pages together */
};

static inline u64 hl_totals_pages(const struct hl_totals *totals, enum hl_tier tier)
{
	return totals->pages[tier][HL_BASE] + totals->pages[tier][HL_HUGE];
}

#define hl_for_each_key(key, index) \
	for (index = 0; key = hl_key_at(index), index < HL_KEYS; index++)
#define HL_KEYS (HL_PLACES * HL_KINDS * HL_HEAT_BINS)

/* Within a place and kind, colder cohorts come first. */
static inline struct hl_key hl_key_at(u32 index)
{
	return (struct hl_key){ .place = index / HL_HEAT_BINS / HL_KINDS,
				.kind = index / HL_HEAT_BINS % HL_KINDS,
				.bin = index % HL_HEAT_BINS };
}

static inline enum hl_tier hl_key_tier(struct hl_key key)
{
	return key.place == HL_ON_SLOW ? HL_SLOW : HL_FAST;
}

static inline u32 hl_key_pages(struct hl_key key)
{
	return key.kind == HL_BASE ? 1 : HL_HUGE_PAGES;
}

static inline struct hl_key hl_key_of(const struct hl_frame *frame, enum hl_tier tier)
{
	struct hl_key key = { .place = tier == HL_SLOW ? HL_ON_SLOW : HL_ON_CLEAN + frame->dirty,
			      .kind = frame->huge,
			      .bin = hl_heat_bin(frame->heat) };

	if (frame->huge && frame->hits == HL_SAMPLES && frame[1].heat) {
		key.kind = HL_SURVEYED;
		key.bin = frame[1].heat < HL_HEAT_BINS ? frame[1].heat : HL_HEAT_BINS - 1;
	}
	return key;
}

#define hl_cohort_at(census, key) (&(census)->cohorts[(key).place][(key).kind][(key).bin])

static inline enum hl_standing hl_standing_of(const struct hl_census *census,
					      const struct hl_frame *frame, enum hl_tier tier)
{
	u32 heat;

	if (frame->stuck)
		return HL_STAYS;
	if (tier == HL_FAST)
		return frame->hits < HL_SAMPLES ? HL_READY : HL_RELUCTANT;
	if (frame->hits < HL_SAMPLES / 4)
		return HL_STAYS;
	/* Hits in half of a huge page's samples are as sure as a base page's one. */
	heat = hl_frame_next_heat(frame, census->write_heat) << frame->huge;
	return heat >= census->threshold ? HL_READY : HL_RELUCTANT;
}

u32 hl_census_count(struct hl_census *const *by_owner, struct hl_frame *frames, u32 count,
		    enum hl_tier tier, bool drop_unseen);
u64 hl_census_sampled_rate(const struct hl_census *census, const struct hl_cohort *cohort,
			   bool huge, u64 hits, enum hl_bound bound);
u64 hl_census_rate(const struct hl_census *census, struct hl_key key, enum hl_bound bound);
void hl_census_add_totals(const struct hl_census *census, struct hl_totals *totals);
u64 hl_census_hot_pages(const struct hl_census *census);
void hl_census_offer_all(struct hl_census *census);
u64 hl_census_fresh_pages(const struct hl_census *census);
u64 hl_census_unused_pages(const struct hl_census *census);

#endif /* _HOTLIFT_POLICY_CENSUS_H */
