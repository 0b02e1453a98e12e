// SPDX-License-Identifier: GPL-2.0
/* Every slice is a fair sample of its workload, so it shows a change long before the pass ends. */
#include <linux/math.h>

#include "change.h"

/* Deviations are this much finer than chances. */
#define FINE 256

enum verdict {
	USUAL,
	DOUBTFUL, /* more hits will tell */
	UNUSUAL
};

static u64 miss_of(const struct hl_outturn *window, enum hl_tier tier, u32 read)
{
	u64 seen = window->seen[tier][read], expected = window->expected[tier][read];

	return max(seen, expected) - min(seen, expected);
}

static enum verdict judge(const struct hl_change *change, enum hl_tier tier, u32 read)
{
	const struct hl_outturn *window = &change->window;
	u64 hits = (window->seen[tier][read] + window->expected[tier][read]) / HL_CHANCE_ONE;
	u64 by_chance = int_sqrt(hits + 1) * HL_CHANCE_ONE, miss = miss_of(window, tier, read);
	u64 by_habit = change->deviations[tier][read] * window->frames / FINE;

	if (miss > max(by_chance, by_habit) * HL_CHANGE_DEVIATIONS)
		return UNUSUAL;
	return miss > by_chance && by_chance > by_habit ? DOUBTFUL : USUAL;
}

static void learn(struct hl_change *change, enum hl_tier tier, u32 read)
{
	u64 *deviation = &change->deviations[tier][read];

	*deviation = (*deviation * (HL_AVERAGE_SAMPLES - 1) +
		      miss_of(&change->window, tier, read) * FINE / change->window.frames) /
		     HL_AVERAGE_SAMPLES;
}

/*
 * A workload that only runs faster hits both tiers more, and a search can slow it down.
 * Return: the forecast, allowing for some of that.
 */
static u64 at_present_pace(const struct hl_outturn *window, u64 expected)
{
	const u32 early = HL_READ(HL_EARLY);
	u64 now = window->seen[HL_FAST][early] / HL_CHANCE_ONE + HL_ENOUGH_HITS;
	u64 before = window->expected[HL_FAST][early] / HL_CHANCE_ONE + HL_ENOUGH_HITS;

	return expected / before * clamp(now, before, before * HL_CHANGE_FACTOR);
}

/* Whether the miss could alter the placement. A search is still learning its forecast. */
static bool matters(const struct hl_outturn *window, enum hl_tier tier, u32 read, bool searching)
{
	u64 seen = window->seen[tier][read], expected = window->expected[tier][read];

	if (seen < expected)
		return !searching && seen * HL_CHANGE_FACTOR < expected;
	if (searching || tier == HL_FAST)
		return seen / HL_CHANGE_FACTOR > at_present_pace(window, expected);
	return seen - seen / HL_CHANGE_FACTOR > at_present_pace(window, expected);
}

/* Takes in what a slice added to @pass. Those with few hits add up until they say something. */
bool hl_change_is_seen(struct hl_change *change, const struct hl_outturn *pass, bool searching)
{
	struct hl_outturn *window = &change->window, *taken = &change->taken;
	enum verdict verdict = USUAL;
	u64 most = 0;
	u32 tier, read;

	window->frames += pass->frames - taken->frames;
	for (tier = 0; tier < HL_TIERS; tier++) {
		for (read = 0; read < HL_READS; read++) {
			window->seen[tier][read] +=
				pass->seen[tier][read] - taken->seen[tier][read];
			window->expected[tier][read] +=
				pass->expected[tier][read] - taken->expected[tier][read];
			most = max(most, window->seen[tier][read]);
			most = max(most, window->expected[tier][read]);
		}
	}
	*taken = *pass;
	if (!window->frames || most < (u64)HL_ENOUGH_HITS * HL_CHANCE_ONE)
		return false;
	for (tier = 0; tier < HL_TIERS; tier++)
		for (read = 0; read < HL_READS; read++)
			if (matters(window, tier, read, searching))
				verdict = max(verdict, judge(change, tier, read));
	/* Or a small change would be learnt as the usual deviation. */
	if (verdict == DOUBTFUL)
		return false;
	for (tier = 0; !searching && tier < HL_TIERS; tier++)
		for (read = 0; read < HL_READS; read++)
			learn(change, tier, read);
	*window = (struct hl_outturn){};
	return verdict == UNUSUAL;
}
