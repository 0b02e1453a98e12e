/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_THRESHOLD_H
#define _HOTLIFT_POLICY_THRESHOLD_H

#include "rate.h"

/* The threshold doubles with every so many levels. */
#define HL_LEVELS_PER_DOUBLING 16
/* The level at which a move has payback_exposures to repay itself in. */
#define HL_DEFAULT_LEVEL 112
#define HL_HIGHEST_LEVEL 4095

/* HSCC-Dyn's fetching threshold, and the moves that are on trial: those that it last admitted. */
struct hl_threshold {
	u32 level;
	u32 start;
	u64 unused_ns; /* of the time that lowers it */
	bool throttled; /* and the loss is not yet made good */
	u64 steady_ns; /* since then, or since the pattern last changed */
	u64 lost_ns; /* by earlier trials, and not yet forgiven */
	u64 sound_ns; /* since it was last throttled */
	u64 tried_ns; /* how long the pattern lasted that the latest moves were for */
	u64 patience_ns; /* a pattern that lasts so long is tried in spite of the loss */

	u64 trial_ns; /* its age */
	s64 benefit_ns; /* Equation 1: what its moves have saved, less what they cost */
	u64 saved_ns;
	u64 best_saving; /* in ns a second */
	s64 recent_saving; /* likewise, over a time longer than a pause */
	u64 unjudged_ns; /* since the first moves after it was last throttled */
	u64 pending_ns; /* the cost of moves that no whole pass has seen */
	u64 due_ns; /* that of moves which the pass under way sees */
	bool evicted;
};

/* What a pass showed. */
struct hl_threshold_input {
	u64 pass_ns;
	u64 pattern_ns; /* since the latest change */
	s64 saving; /* by the moves on trial, in ns a second */
	u64 forgiven_ns;
	u32 payback_exposures;
	bool under_pressure;
	bool is_static;
};

void hl_threshold_init(struct hl_threshold *threshold, u32 level);
u64 hl_threshold_payback_us(u32 level, u32 payback_exposures);
void hl_threshold_charge(struct hl_threshold *threshold, u64 cost_ns, bool evicted);
bool hl_threshold_adjust(struct hl_threshold *threshold, const struct hl_threshold_input *pass);
void hl_threshold_note_change(struct hl_threshold *threshold, u64 pattern_ns);

/* Return: how much longer the pattern must last for a throttle to end, or HL_NEVER. */
static inline u64 hl_threshold_wait_ns(const struct hl_threshold *threshold)
{
	return threshold->throttled ? threshold->patience_ns - threshold->steady_ns : HL_NEVER;
}

#endif /* _HOTLIFT_POLICY_THRESHOLD_H */
