/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_EVENNESS_H
#define _HOTLIFT_POLICY_EVENNESS_H

#include "frame.h"

/* What the samples of its pages say about a large folio. */
enum hl_evenness {
	HL_EVEN_COLD,
	HL_EVEN_TEPID,
	HL_EVEN_HOT,
	HL_HOT_MINORITY, /* a few pages draw most accesses, pass after pass */
};

enum hl_evenness hl_evenness_of(const struct hl_frame *frames, u32 count);

#endif /* _HOTLIFT_POLICY_EVENNESS_H */
