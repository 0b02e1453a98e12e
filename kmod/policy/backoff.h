/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_BACKOFF_H
#define _HOTLIFT_POLICY_BACKOFF_H

#include <linux/types.h>

/* Decides when to search, slot after slot, and when to settle and only watch. */
struct hl_backoff {
	bool settled;
	u32 calm_slots; /* in a row */
	u32 credit; /* fruitless slots that may still run back to back */
};

enum hl_outcome {
	HL_CALM, /* nothing to move and nothing changing */
	HL_UNSURE, /* the pattern, the exposure or a limit is still changing */
	HL_EXPECTANT, /* the next slot is needed to finish something */
	HL_FRUITFUL, /* pages moved */
};

void hl_backoff_reset(struct hl_backoff *backoff);
void hl_backoff_slot(struct hl_backoff *backoff, enum hl_outcome outcome);
void hl_backoff_alarm(struct hl_backoff *backoff);
void hl_backoff_check(struct hl_backoff *backoff);
void hl_backoff_earn(struct hl_backoff *backoff);

#endif /* _HOTLIFT_POLICY_BACKOFF_H */
