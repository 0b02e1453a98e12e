/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_TALLY_H
#define _HOTLIFT_POLICY_TALLY_H

#include "census.h"

/* The frame before the one at hand, as a slice meets them. A gap zeroes this. */
struct hl_neighbour {
	const struct hl_tally *tally; /* if it was hit */
	enum hl_sample sample;
};

void hl_tally_slowly(struct hl_census *census, struct hl_frame *record, enum hl_tier tier,
		     enum hl_sample sample, bool dirty);
void hl_tally_misses(struct hl_census *census, struct hl_frame frame, enum hl_tier tier, u32 count);
void hl_tally_fixed(struct hl_census *census, struct hl_frame *record, enum hl_tier tier);
void hl_tally_moved(struct hl_census *census, const struct hl_frame *frame, enum hl_tier from);

static inline bool hl_tally_has_counted(const struct hl_census *census,
					const struct hl_frame *frame)
{
	return frame->pass == census->pass && frame->owner == census->owner &&
	       frame->sample != HL_MARKED;
}

/* Makes the latest sample part of the history, and the frame part of this pass. */
static __always_inline struct hl_frame hl_tally_age(const struct hl_census *census,
						    struct hl_frame frame)
{
	const u32 aged = HL_FRAME_BITS(.heat = HL_HEAT_MAX, .recent = 3, .sample = 3, .written = 1,
				       .pass = 3);
	u32 heat = frame.heat * census->heat_kept, recent = HL_WAS_MISSED;

	if (frame.sample) {
		heat += census->heat_of_hit[frame.written];
		recent = frame.sample != HL_LATE ? HL_WAS_EARLY : HL_WAS_HIT + !!frame.recent;
	}
	frame.word = (frame.word & ~aged) | heat >> 16 | recent * HL_FRAME_BITS(.recent = 1) |
		     census->pass * HL_FRAME_BITS(.pass = 1);
	return frame;
}

/* Whether it is the census's and nothing special, as nearly all frames are. */
static __always_inline bool hl_tally_is_plain(const struct hl_census *census, struct hl_frame frame)
{
	const u32 special = HL_FRAME_BITS(.victim = 1, .stuck = 1, .apart = 1, .owner = 255);

	return (frame.word & special) == census->owner * HL_FRAME_BITS(.owner = 1) &&
	       (!frame.trial || frame.trial == census->trial);
}

/* For a frame that the early read finds accessed. It belongs to the census afterwards. */
static __always_inline void hl_tally_early(struct hl_census *census, struct hl_frame *record,
					   enum hl_tier tier)
{
	struct hl_frame frame = *record;

	if (frame.pass == census->pass || !hl_tally_is_plain(census, frame))
		hl_tally_slowly(census, record, tier, HL_MARKED, false);
	else
		WRITE_ONCE(record->word,
			   hl_tally_age(census, frame).word | HL_FRAME_BITS(.sample = HL_MARKED));
}

/**
 * hl_tally_late() - Take in the late read of a frame.
 * @census: the census, which the frame belongs to afterwards
 * @neighbour: the frame before, and afterwards this one
 * @record: the frame. It counts once in a pass, however many map it.
 * @tier: its tier
 * @accessed: since its bit was cleared
 * @dirty: its dirty bit, which arming cleared too if the frame had just been hit
 */
static __always_inline void hl_tally_late(struct hl_census *census, struct hl_neighbour *neighbour,
					  struct hl_frame *record, enum hl_tier tier, bool accessed,
					  bool dirty)
{
	struct hl_frame frame = *record;
	bool met = frame.pass == census->pass;
	enum hl_sample sample = met ? HL_EARLY : accessed;
	struct hl_tally *tally;

	frame.word |= dirty * HL_FRAME_BITS(.dirty = 1);
	if ((met && frame.sample != HL_MARKED) || !hl_tally_is_plain(census, frame)) {
		hl_tally_slowly(census, record, tier, accessed, dirty);
		neighbour->tally = NULL;
		return;
	}
	if (!met)
		frame = hl_tally_age(census, frame);
	tally = &census->cohorts[frame.huge][hl_cohort_index(&frame, tier)].tally;
	tally->frames[sample]++;
	if (frame.trial)
		tally->moved++;
	if (sample) {
		bool follows = neighbour->tally == tally && !frame.huge;

		tally->runs[HL_READ(HL_LATE)] += !follows;
		tally->runs[HL_READ(HL_EARLY)] += sample == HL_EARLY &&
						  !(follows && neighbour->sample == HL_EARLY);
		frame.sample = sample;
		frame.written = dirty && frame.recent;
		tally->writes += frame.written;
		neighbour->sample = sample;
	}
	neighbour->tally = sample ? tally : NULL;
	WRITE_ONCE(record->word, frame.word);
}

#endif /* _HOTLIFT_POLICY_TALLY_H */
