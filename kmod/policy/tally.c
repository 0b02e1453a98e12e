// SPDX-License-Identifier: GPL-2.0
/* Counts the frames that tally.h has no short way for. */
#include "tally.h"

static bool is_met(const struct hl_census *census, const struct hl_frame *frame)
{
	return frame->pass == census->pass && frame->owner == census->owner;
}

static struct hl_tally *tally_of(struct hl_census *census, const struct hl_frame *frame,
				 enum hl_tier tier)
{
	return &census->cohorts[frame->huge][hl_cohort_index(frame, tier)].tally;
}

static struct hl_frame meet(const struct hl_census *census, struct hl_frame frame)
{
	frame = hl_tally_age(census, frame);
	if (frame.trial != census->trial || frame.owner != census->owner)
		frame.trial = 0;
	frame.owner = census->owner;
	frame.stuck &= !census->unstick;
	return frame;
}

static void count(struct hl_census *census, struct hl_tally *tally, struct hl_frame *frame,
		  enum hl_sample sample)
{
	enum hl_sample hit;

	for (hit = frame->sample + 1; hit <= sample; hit++)
		tally->runs[HL_READ(hit)]++;
	tally->frames[sample]++;
	tally->unmovable[sample] += !hl_frame_can_move(frame);
	if (frame->victim && sample) {
		census->rescued_pages += hl_frame_pages(frame);
		frame->victim = false;
	}
	frame->sample = sample;
}

/* Another mapper's read can only add to the sample. */
static void count_again(struct hl_census *census, struct hl_frame *frame, enum hl_tier tier,
			enum hl_sample sample)
{
	struct hl_tally *tally = tally_of(census, frame, tier);

	/* It is not there if the frame has moved since. */
	if (sample <= frame->sample || !tally->frames[frame->sample])
		return;
	tally->frames[frame->sample]--;
	if (!hl_frame_can_move(frame) && tally->unmovable[frame->sample])
		tally->unmovable[frame->sample]--;
	count(census, tally, frame, sample);
}

/* @sample is HL_MARKED for the early read. */
void hl_tally_slowly(struct hl_census *census, struct hl_frame *record, enum hl_tier tier,
		     enum hl_sample sample, bool dirty)
{
	struct hl_frame frame = is_met(census, record) ? *record : meet(census, *record);
	struct hl_tally *tally;

	if (hl_tally_has_counted(census, record)) {
		count_again(census, &frame, tier, min_t(u32, sample, HL_EARLY));
	} else if (sample == HL_MARKED) {
		frame.sample = HL_MARKED;
	} else {
		sample = frame.sample ? HL_EARLY : sample;
		frame.sample = HL_MISS;
		frame.dirty |= dirty;
		tally = tally_of(census, &frame, tier);
		count(census, tally, &frame, sample);
		tally->moved += !!frame.trial;
		tally->victims += frame.victim;
		/* The tallies will add it to the pages of its size. */
		census->counted[tier][frame.huge] -= hl_frame_pages(&frame);
		census->counted[tier][hl_frame_kind(&frame)] += hl_frame_pages(&frame);
	}
	if (dirty && sample && frame.recent && !frame.written) {
		tally_of(census, &frame, tier)->writes++;
		frame.written = true;
	}
	WRITE_ONCE(record->word, frame.word);
}

/* For plain frames that were missed, and whose records the caller has already made like @frame. */
void hl_tally_misses(struct hl_census *census, struct hl_frame frame, enum hl_tier tier, u32 count)
{
	struct hl_tally *tally = tally_of(census, &frame, tier);

	tally->frames[HL_MISS] += count;
	tally->moved += frame.trial ? count : 0;
}

/* For a frame that can go nowhere, and so is not sampled. */
void hl_tally_fixed(struct hl_census *census, struct hl_frame *record, enum hl_tier tier)
{
	struct hl_frame frame = *record;

	if (!is_met(census, &frame)) {
		frame = meet(census, frame);
		census->counted[tier][hl_frame_kind(&frame)] += hl_frame_pages(&frame);
		census->fixed_pages += hl_frame_pages(&frame);
	}
	frame.stuck = true;
	WRITE_ONCE(record->word, frame.word);
}

static void deduct(u64 *count, u64 amount)
{
	WRITE_ONCE(*count, *count - min(*count, amount));
}

/* Keeps the counts true when @frame has left tier @from. */
void hl_tally_moved(struct hl_census *census, const struct hl_frame *frame, enum hl_tier from)
{
	u32 pages = hl_frame_pages(frame), band = hl_census_band(census, frame, from);
	struct hl_totals *totals = &census->totals;
	enum hl_size kind = hl_frame_kind(frame);

	deduct(&totals->pages[from][kind], pages);
	WRITE_ONCE(totals->pages[!from][kind], totals->pages[!from][kind] + pages);
	if (from == HL_FAST && band != HL_NO_BAND)
		deduct(&totals->supply[band], pages);
	else if (band != HL_NO_BAND && totals->demand[band][frame->huge])
		totals->demand[band][frame->huge]--;
	if (!hl_tally_has_counted(census, frame))
		return;
	census->counted[from][kind] -= pages;
	census->counted[!from][kind] += pages;
	tally_of(census, frame, from)->unmovable[frame->sample]++;
}
