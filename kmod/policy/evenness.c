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

u64 hl_mean_rate(const struct hl_worker *worker, const struct hl_frame *frames, u32 count,
		 enum hl_tier tier)
{
	u64 sum = 0;
	u32 i;

	for (i = 0; i < count; i++) {
		const struct hl_account *owner = hl_owner_of(worker, &frames[i]);

		if (owner)
			sum += owner->census.cohorts[HL_BASE][hl_cohort_index(&frames[i], tier)]
				       .rate;
	}
	return sum / count;
}
