// SPDX-License-Identifier: GPL-2.0
/* Judges a large folio by the records of its base pages. */
#include "constants.h"
#include "evenness.h"

enum hl_evenness hl_evenness_of(const struct hl_frame *frames, u32 count)
{
	u32 before = 0, now = 0, both = 0, i;

	for (i = 0; i < count; i++) {
		before += !!frames[i].recent;
		now += !!frames[i].sample;
		both += frames[i].recent && frames[i].sample;
	}
	/* Under even access, pages that were hit before are hit again no more than any other. */
	if (both && before <= count / 2 &&
	    both * 100 / before >= now * 100 / count + HL_RECURRENCE_PERCENT)
		return HL_HOT_MINORITY;
	if (before + now > count * 2 / 3)
		return HL_EVEN_HOT;
	return both <= count / HL_SLACK_DIVISOR ? HL_EVEN_COLD : HL_EVEN_TEPID;
}
