/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_CENSUS_H
#define _HOTLIFT_POLICY_CENSUS_H

#include "frame.h"
#include "rate.h"

#define HL_HEAT_BINS 23
#define HL_CHANCE_ONE 0xffff

/* The reads of a slice are numbered by the sample that a hit in them makes. */
#define HL_READS 2
#define HL_READ(sample) ((sample) == HL_EARLY)

/* A victim stays in the cohorts of the list that it came from. */
enum hl_place {
	HL_ON_SLOW,
	HL_ON_CLEAN,
	HL_ON_DIRTY,
	HL_PLACES
};

enum hl_list {
	HL_CLEAN_LIST,
	HL_DIRTY_LIST,
	HL_VICTIM_LIST,
	HL_LISTS
};

/* Of the pass under way. */
struct hl_tally {
	u32 frames[HL_SAMPLES];
	u32 unmovable[HL_SAMPLES]; /* of those */
	u32 runs[HL_READS]; /* of adjacent hits, which are likely to have one cause */
	u32 writes;
	u32 moved; /* by the current trial */
	u32 victims;
};

/*
 * The frames that had the same history before their latest sample. That sample played no
 * part in grouping them, so it says without bias what such a history is worth. Under
 * uniform access every cohort is worth the same.
 */
struct hl_cohort {
	struct hl_tally tally;
	/* As of the latest whole pass. */
	struct hl_estimate estimates[HL_READS];
	u32 frames;
	u32 rate;
	u16 chances[HL_READS]; /* of a hit in the next pass */
	/* What a slow frame would gain or a fast one lose, by its sample. */
	u8 bands[HL_MARKED + 1];
	u8 idle_price; /* what one that was missed would lose, on any tier */
	bool measured; /* ever */
	bool saturated; /* the rate is only a lower bound */
};

#define HL_COHORTS (HL_PLACES * HL_RECENTS * HL_HEAT_BINS)

/* What a whole pass found, less what has moved since. A value is a rate with writes weighted. */
struct hl_totals {
	u64 pages[HL_TIERS][HL_KINDS];
	u64 hit_pages[HL_TIERS];
	u64 rate[HL_TIERS];
	u64 slow_value[HL_SIZES];
	s64 moved_value; /* of what the trial promoted, less what it demoted */
	u64 typical_rate; /* of the page that an access goes to */
	u64 warm_pages;
	u64 list_pages[HL_LISTS];
	u32 demand[HL_RATE_BANDS][HL_SIZES]; /* slow frames that could be promoted */
	u64 supply[HL_RATE_BANDS]; /* fast pages that could be demoted */
};

/* Hits as they came and as the cohorts forecast them, both times HL_CHANCE_ONE. */
struct hl_outturn {
	u64 frames;
	u64 seen[HL_TIERS][HL_READS];
	u64 expected[HL_TIERS][HL_READS];
};

/* One account's pages on one pair of tiers. */
struct hl_census {
	u8 owner;
	u8 pass;
	u8 trial;
	bool unstick; /* this pass gives frames that would not move another chance */
	u32 heat_passes; /* in the long average */
	u32 heat_kept, heat_of_hit[2]; /* by a pass, and for a read or a write; in 65536ths */
	u32 write_percent; /* what a write saves on the fast tier, against a read */
	u32 concurrent_slices; /* of base pages, that this pass had open at a time */
	s64 counted[HL_TIERS][HL_KINDS]; /* pages of this pass; the tallies are added as it ends */
	u64 fixed_pages; /* of those, the ones that can go nowhere */
	u64 rescued_pages;
	struct hl_totals totals;
	struct hl_cohort cohorts[HL_SIZES][HL_COHORTS];
};

void hl_census_init(struct hl_census *census, u8 owner);
void hl_census_weigh(struct hl_census *census, u32 heat_passes, u32 write_percent);
void hl_census_outturn(const struct hl_census *census, enum hl_size size,
		       struct hl_outturn *outturn);
void hl_census_end_pass(struct hl_census *census, const u64 exposures_ns[][HL_READS],
			bool offer_all);
void hl_census_scale_chances(struct hl_census *census, enum hl_size size, u32 read, u64 from_ns,
			     u64 to_ns);
u64 hl_census_unused_pages(const struct hl_census *census);

/* Return: the frames that were found accessed by the read for @hit. */
static inline u32 hl_tally_hits(const struct hl_tally *tally, enum hl_sample hit)
{
	return tally->frames[HL_EARLY] + (hit == HL_LATE ? tally->frames[HL_LATE] : 0);
}

static inline u32 hl_tally_frames(const struct hl_tally *tally)
{
	return tally->frames[HL_MISS] + hl_tally_hits(tally, HL_LATE);
}

/* Four bins to an octave, after three for little or no heat. */
static inline u32 hl_heat_bin(u32 heat)
{
	u32 shift = fls(heat | 32) - 3;

	return heat < 32 ? (heat + 15) / 16 : 4 * shift + (heat >> shift) - 13;
}

static inline u32 hl_cohort_index(const struct hl_frame *frame, enum hl_tier tier)
{
	u32 place = tier == HL_SLOW ? HL_ON_SLOW : HL_ON_CLEAN + frame->dirty;

	return (place * HL_RECENTS + frame->recent) * HL_HEAT_BINS + hl_heat_bin(frame->heat);
}

/* Return: the band of a frame that can move, or HL_NO_BAND. */
static inline u32 hl_census_band(const struct hl_census *census, const struct hl_frame *frame,
				 enum hl_tier tier)
{
	const struct hl_cohort *cohort =
		&census->cohorts[frame->huge][hl_cohort_index(frame, tier)];

	return cohort->measured && hl_frame_can_move(frame) ? cohort->bands[frame->sample] :
							      HL_NO_BAND;
}

/* Whether this pass or the one before met the frame. Otherwise its page is gone. */
static inline bool hl_census_knows(const struct hl_census *census, const struct hl_frame *frame)
{
	return frame->pass && frame->pass != hl_next_tag(census->pass);
}

/* As in a memory cgroup, those of hugetlbfs count towards no budget. */
static inline u64 hl_totals_pages(const struct hl_totals *totals, enum hl_tier tier)
{
	return totals->pages[tier][HL_BASE] + totals->pages[tier][HL_HUGE];
}

static inline u64 hl_totals_all_pages(const struct hl_totals *totals, enum hl_tier tier)
{
	return hl_totals_pages(totals, tier) + totals->pages[tier][HL_POOLED];
}

static inline u64 hl_totals_slow_value(const struct hl_totals *totals)
{
	return totals->slow_value[HL_BASE] + totals->slow_value[HL_HUGE];
}

#endif /* _HOTLIFT_POLICY_CENSUS_H */
