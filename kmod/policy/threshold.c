// SPDX-License-Identifier: GPL-2.0
/*
 * HSCC's Algorithm 1. A level stands for the time in which a move must repay itself, and
 * so for how long hot pages are expected to stay hot. docs/design.md lists the departures.
 */
#include "threshold.h"

void hl_threshold_init(struct hl_threshold *threshold, u32 level)
{
	*threshold = (struct hl_threshold){ .level = level, .start = level };
}

u64 hl_threshold_payback_us(u32 level, u32 payback_exposures)
{
	const u32 steps = HL_LEVELS_PER_DOUBLING;
	u64 us = (u64)payback_exposures * HL_PAYBACK_UNIT_US << HL_DEFAULT_LEVEL / steps;

	if (level / steps >= 64)
		return 0;
	return (us >> level / steps) * (2 * steps - level % steps) / (2 * steps);
}

void hl_threshold_charge(struct hl_threshold *threshold, u64 cost_ns, bool evicted)
{
	threshold->pending_ns += cost_ns;
	threshold->evicted |= evicted;
}

/* A pattern that has lasted will probably last as long again: the payback time grows with it. */
static void climb(struct hl_threshold *threshold, const struct hl_threshold_input *pass, u64 ns)
{
	u64 us = hl_threshold_payback_us(threshold->level, pass->payback_exposures);

	threshold->unused_ns += ns;
	while (threshold->level > 1) {
		u64 next_us =
			hl_threshold_payback_us(threshold->level - 1, pass->payback_exposures);

		if ((next_us - us) * HL_NS_PER_US > threshold->unused_ns)
			return;
		threshold->unused_ns -= (next_us - us) * HL_NS_PER_US;
		threshold->level--;
		us = next_us;
	}
	threshold->unused_ns = 0;
}

static u64 trial_ns(const struct hl_threshold_input *pass)
{
	return hl_threshold_payback_us(HL_DEFAULT_LEVEL, pass->payback_exposures) *
	       HL_TRIAL_PAYBACKS * HL_NS_PER_US;
}

/*
 * It doubles. Anyone can be unlucky once, but if evictions were in vain before too, it goes on
 * until the payback time is that for which the moves really paid.
 *
 * Return: whether they were in vain before.
 */
static bool throttle(struct hl_threshold *threshold, const struct hl_threshold_input *pass)
{
	u64 paid_us = threshold->saved_ns / (threshold->best_saving / HL_US_PER_S + 1);
	u64 lost_ns = threshold->lost_ns - threshold->benefit_ns;
	bool again = threshold->lost_ns && lost_ns > HL_TRIFLING_LOSS_MS * HL_NS_PER_MS;
	u64 lasted_ns = max(threshold->steady_ns, threshold->tried_ns);

	paid_us = max(paid_us, pass->pass_ns / HL_NS_PER_US / HL_SLACK_DIVISOR);
	threshold->level = min_t(u32, threshold->level + HL_LEVELS_PER_DOUBLING, HL_HIGHEST_LEVEL);
	while (again && threshold->evicted &&
	       hl_threshold_payback_us(threshold->level, pass->payback_exposures) > paid_us)
		threshold->level++;
	threshold->lost_ns = lost_ns;
	/* It was tried again too soon. */
	if (threshold->sound_ns < 2 * threshold->patience_ns + trial_ns(pass))
		lasted_ns = max(lasted_ns, threshold->patience_ns);
	threshold->patience_ns = again ? max(2 * lasted_ns, HL_RETRY_S * HL_NS_PER_S) : 0;
	threshold->sound_ns = 0;
	threshold->throttled = true;
	threshold->steady_ns = 0;
	threshold->unjudged_ns = 0;
	threshold->evicted = false;
	return again;
}

static void add_pass(struct hl_threshold *threshold, const struct hl_threshold_input *pass)
{
	s64 saved_ns = pass->saving / 1000 * (s64)(pass->pass_ns / HL_NS_PER_US) / 1000;

	threshold->trial_ns += pass->pass_ns;
	threshold->sound_ns += pass->pass_ns;
	threshold->steady_ns = min(threshold->steady_ns + pass->pass_ns, pass->pattern_ns);
	/* Where hot sets take turns, the savings swing, and a lucky swing is no repayment. */
	threshold->benefit_ns += (threshold->throttled ? 0 : saved_ns) - (s64)threshold->due_ns;
	if (pass->saving > 0) {
		threshold->saved_ns += saved_ns;
		threshold->best_saving = max_t(u64, threshold->best_saving, pass->saving);
	}
	threshold->recent_saving += (pass->saving - threshold->recent_saving) / HL_PAUSE_MS *
				    min_t(s64, pass->pass_ns / HL_NS_PER_MS, HL_PAUSE_MS);
	if (threshold->unjudged_ns || threshold->due_ns)
		threshold->unjudged_ns += pass->pass_ns;
	threshold->due_ns = threshold->pending_ns;
	threshold->pending_ns = 0;
	if (!threshold->throttled)
		threshold->lost_ns -= min(threshold->lost_ns, pass->forgiven_ns);
	if (threshold->benefit_ns < 0)
		threshold->benefit_ns += min_t(u64, pass->forgiven_ns, -threshold->benefit_ns);
}

/* Whether the moves, saving what they now do, will not repay even half of their debt in time. */
static bool is_wasteful(const struct hl_threshold *threshold, const struct hl_threshold_input *pass)
{
	u32 level = min_t(u32, threshold->level, HL_DEFAULT_LEVEL);
	u64 payback_ms = hl_threshold_payback_us(level, pass->payback_exposures) / 1000;
	s64 saving = max(pass->saving, threshold->recent_saving);

	return threshold->benefit_ns < 0 &&
	       max_t(s64, saving, 0) / 1000 * payback_ms < (u64)-threshold->benefit_ns / 2;
}

/* Return: whether the trial is over. */
static bool judge(struct hl_threshold *threshold, const struct hl_threshold_input *pass)
{
	/* A first or trifling loss is written off at once. */
	if (!pass->is_static && pass->under_pressure && is_wasteful(threshold, pass) &&
	    threshold->unjudged_ns >= HL_PAUSE_MS * HL_NS_PER_MS)
		return !throttle(threshold, pass);
	if (threshold->throttled && threshold->benefit_ns < 0) {
		if (threshold->steady_ns < threshold->patience_ns)
			return false;
		climb(threshold, pass, threshold->steady_ns);
		return true;
	}
	threshold->throttled = false;
	if (!pass->is_static)
		climb(threshold, pass, min(pass->pass_ns, pass->pattern_ns));
	return threshold->benefit_ns >= 0 && threshold->trial_ns >= trial_ns(pass);
}

/* Return: whether a new trial begins, lest old gains hide new waste. */
bool hl_threshold_adjust(struct hl_threshold *threshold, const struct hl_threshold_input *pass)
{
	add_pass(threshold, pass);
	if (!judge(threshold, pass))
		return false;
	*threshold = (struct hl_threshold){ .level = threshold->level,
					    .start = threshold->start,
					    .unused_ns = threshold->unused_ns,
					    .steady_ns = threshold->steady_ns,
					    .sound_ns = threshold->sound_ns,
					    .lost_ns = threshold->lost_ns,
					    .patience_ns = threshold->patience_ns };
	return true;
}

/* How long the old pattern lasted says nothing of the new one. */
void hl_threshold_note_change(struct hl_threshold *threshold, u64 pattern_ns)
{
	if (threshold->unjudged_ns || threshold->due_ns || threshold->pending_ns)
		threshold->tried_ns = pattern_ns;
	threshold->steady_ns = 0;
	threshold->level = max(threshold->level, min_t(u32, threshold->start, HL_DEFAULT_LEVEL));
}
