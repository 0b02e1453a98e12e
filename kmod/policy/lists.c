// SPDX-License-Identifier: GPL-2.0
/* Ends a slot for each frame: picks the planned ones, sorts the rest and ages all. */
#include "lists.h"

static inline bool pick(struct hl_census *census, const struct hl_frame *frame, enum hl_tier tier,
			unsigned long *queue, unsigned long pfn)
{
	enum hl_standing standing = hl_standing_of(census, frame, tier);
	struct hl_cohort *cohort;
	struct hl_key key;

	if (standing == HL_STAYS)
		return false;
	key = hl_key_of(frame, tier);
	cohort = hl_cohort_at(census, key);
	if (!cohort->quota[standing])
		return false;
	cohort->quota[standing]--;
	queue[cohort->position[standing]++] = pfn;
	return true;
}

static inline void sort_fast(struct hl_lists *lists, struct hl_frame *frame, bool victim)
{
	u32 pages = hl_frame_pages(frame);

	lists->victims_wanted -= victim;
	if (victim)
		lists->victim_pages += pages;
	else if (frame->dirty)
		lists->dirty_pages += pages;
	else
		lists->clean_pages += pages;
	if (frame->victim && frame->hits && !victim)
		lists->rescued_pages += pages;
	frame->victim = victim;
}

static inline void age(struct hl_frame *frame, u32 write_heat, bool unstick)
{
	u32 over =
		HL_FRAME_BITS(.heat = HL_HEAT_MAX, .hits = 15, .seen = 1, .written = 1, .fresh = 1);

	if (unstick)
		over |= HL_FRAME_BITS(.stuck = 1);
	frame->word = (frame->word & ~over) |
		      HL_FRAME_BITS(.heat = hl_frame_next_heat(frame, write_heat));
}

/* A bit that is always set cannot show that the use of its page has changed. */
static void age_survey(struct hl_frame *huge)
{
	if (huge[1].heat && ++huge[2].heat >= HL_SURVEY_SLOTS)
		hl_frame_forget_survey(huge);
}

/* Return: how many frames from @frame on were plain and idle, and are now dealt with. */
static u32 age_idle_run(struct hl_lists *lists, struct hl_frame *frame, const struct hl_frame *end,
			enum hl_tier tier)
{
	const struct hl_frame *first = frame;
	u32 dirty = 0;

	for (; frame < end && hl_frame_is_plain_and_idle(*frame, false); frame++) {
		dirty += frame->dirty;
		frame->word = (frame->word & ~HL_FRAME_BITS(.seen = 1)) - (frame->heat + 3) / 4;
	}
	if (tier == HL_FAST) {
		lists->dirty_pages += dirty;
		lists->clean_pages += frame - first - dirty;
	}
	return frame - first;
}

/**
 * hl_lists_sort() - Carry a plan out on a run of frames of one tier.
 * @lists: the lists of the run's pair of tiers
 * @by_owner: the censuses that counted the run, with the plan's quotas
 * @frames: the run, unchanged since it was counted
 * @count: its length
 * @first_pfn: the number of its first frame
 * @tier: its tier
 * @unstick: give frames that would not move another chance
 */
void hl_lists_sort(struct hl_lists *lists, struct hl_census *const *by_owner,
		   struct hl_frame *frames, u32 count, unsigned long first_pfn, enum hl_tier tier,
		   bool unstick)
{
	u32 i, pages;

	for (i = 0; i < count; i += pages) {
		struct hl_frame *frame = &frames[i];
		struct hl_census *census;

		/* Of idle frames, only victims are ever picked. */
		pages = 0;
		if (tier == HL_SLOW || !lists->victims_wanted)
			pages = age_idle_run(lists, frame, frames + count, tier);
		pages += hl_frame_blank_run(frame + pages, frames + count);
		if (pages)
			continue;
		pages = hl_frame_pages(frame);
		if (!frame->known)
			continue;
		census = by_owner[frame->owner];
		if (tier == HL_FAST)
			sort_fast(lists, frame,
				  pick(census, frame, HL_FAST, lists->victims, first_pfn + i));
		else
			pick(census, frame, HL_SLOW, lists->promotions, first_pfn + i);
		age(frame, census->write_heat, unstick);
		if (frame->huge)
			age_survey(frame);
	}
}
