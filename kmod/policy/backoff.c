// SPDX-License-Identifier: GPL-2.0
/*
 * A pattern that never stops changing would keep the search up for ever, though
 * nothing can be gained from it. So fruitless slots draw on a credit, which only
 * a move, a new workload or the passing of time restores.
 */
#include "backoff.h"

#define CALM_SLOTS 2
#define FULL_CREDIT 32

/* The workloads or the settings changed, and what was learnt no longer holds. */
void hl_backoff_reset(struct hl_backoff *backoff)
{
	*backoff = (struct hl_backoff){ .credit = FULL_CREDIT };
}

void hl_backoff_slot(struct hl_backoff *backoff, enum hl_outcome outcome)
{
	if (outcome == HL_FRUITFUL) {
		hl_backoff_reset(backoff);
		return;
	}
	if (backoff->credit)
		backoff->credit--;
	backoff->calm_slots = outcome == HL_CALM ? backoff->calm_slots + 1 : 0;
	backoff->settled = outcome != HL_EXPECTANT &&
			   (backoff->calm_slots >= CALM_SLOTS || !backoff->credit);
}

/* The watch saw the pattern change. */
void hl_backoff_alarm(struct hl_backoff *backoff)
{
	if (!backoff->credit)
		return;
	backoff->settled = false;
	backoff->calm_slots = 0;
}

/* Something may have changed, but one calm slot will do to show that it has not. */
void hl_backoff_check(struct hl_backoff *backoff)
{
	if (backoff->credit)
		backoff->settled = false;
}

/* Enough time has passed for the settled budget to pay for one slot. */
void hl_backoff_earn(struct hl_backoff *backoff)
{
	if (backoff->credit < FULL_CREDIT)
		backoff->credit++;
}
