// SPDX-License-Identifier: GPL-2.0
/* Every slice is a fair sample of its workload, so it shows a change long before the pass ends. */
#include <linux/math.h>

#include "change.h"

/* Deviations are this much finer than chances. */
#define FINE 256

static bool is_unusual(u64 seen, u64 expected, u64 frames, u64 *deviation, bool learns)
{
	u64 miss = max(seen, expected) - min(seen, expected);
	u64 by_chance = int_sqrt((seen + expected) / HL_CHANCE_ONE) * HL_CHANCE_ONE;
	u64 usual = max(by_chance, *deviation * frames / FINE);

	if (learns)
		*deviation = (*deviation * (HL_AVERAGE_SAMPLES - 1) + miss * FINE / frames) /
			     HL_AVERAGE_SAMPLES;
	return miss > usual * HL_CHANGE_DEVIATIONS;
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
	u64 most = 0;
	bool seen = false;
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
			seen |= is_unusual(window->seen[tier][read], window->expected[tier][read],
					   window->frames, &change->deviations[tier][read],
					   !searching) &&
				matters(window, tier, read, searching);
	*window = (struct hl_outturn){};
	return seen;
}
