// SPDX-License-Identifier: GPL-2.0
/* Judges a large folio by the records of its base pages. */
#include "evenness.h"

/* Whether a few pages draw most accesses, pass after pass. */
bool hl_has_hot_minority(const struct hl_frame *frames, u32 count)
{
	u32 before = 0, now = 0, both = 0, i;

	for (i = 0; i < count; i++) {
		before += !!frames[i].recent;
		now += !!frames[i].sample;
		both += frames[i].recent && frames[i].sample;
	}
	/* Under even access, pages that were hit before are hit again no more than any other. */
	return both && before <= count / 2 &&
	       both * 100 / before >= now * 100 / count + HL_RECURRENCE_PERCENT;
}

/* The pass under way may have put the frame in a cohort that no whole pass has measured. */
static u64 rate_of(const struct hl_account *owner, const struct hl_frame *frame, enum hl_tier tier)
{
	const struct hl_cohort *cohort =
		&owner->census.cohorts[HL_BASE][hl_cohort_index(frame, tier)];
	enum hl_sample hit = frame->recent == HL_WAS_EARLY ? HL_EARLY : HL_LATE;

	if (cohort->frames)
		return cohort->rate;
	return frame->recent ? hl_rate_inverse(owner->exposure.ns[HL_BASE][HL_READ(hit)]) : 0;
}

u64 hl_mean_rate(const struct hl_worker *worker, const struct hl_frame *frames, u32 count,
		 enum hl_tier tier)
{
	u64 sum = 0;
	u32 i;

	for (i = 0; i < count; i++) {
		const struct hl_account *owner = hl_owner_of(worker, &frames[i]);

		sum += owner ? rate_of(owner, &frames[i], tier) : 0;
	}
	return sum / count;
}
