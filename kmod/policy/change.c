// SPDX-License-Identifier: GPL-2.0
/* Every slice is a fair sample of its workload, so it shows a change long before the pass ends. */
#include <linux/math.h>

#include "change.h"

/* Deviations are this much finer than chances. */
#define FINE 256

static bool misses_forecast(u64 seen, u64 expected, u64 frames, u64 *deviation)
{
	u64 miss = max(seen, expected) - min(seen, expected);
	u64 by_chance = int_sqrt((seen + expected) / HL_CHANCE_ONE) * HL_CHANCE_ONE;
	u64 usual = max(by_chance, *deviation * frames / FINE);

	*deviation =
		(*deviation * (HL_AVERAGE_SAMPLES - 1) + miss * FINE / frames) / HL_AVERAGE_SAMPLES;
	return miss > usual * HL_CHANGE_DEVIATIONS &&
	       miss > max(seen, expected) / HL_CHANGE_DIVISOR;
}

/* Whether the slow tier has more early hits than any change of pace would give it. */
static bool has_shifted(const struct hl_outturn *window)
{
	const u32 early = HL_READ(HL_EARLY);

	return window->seen[HL_SLOW][early] >
	       window->expected[HL_SLOW][early] * HL_CHANGE_DEVIATIONS;
}

/* Takes in what a slice added to @pass. Those with few hits add up until they say something. */
bool hl_change_is_seen(struct hl_change *change, const struct hl_outturn *pass, bool after_search)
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
			seen |= misses_forecast(window->seen[tier][read],
						window->expected[tier][read], window->frames,
						&change->deviations[tier][read]);
	/* A search can slow its workload, and so the forecast that it leaves is too low. */
	if (after_search)
		seen &= has_shifted(window);
	*window = (struct hl_outturn){};
	return seen;
}
