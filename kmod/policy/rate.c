// SPDX-License-Identifier: GPL-2.0
/* From accessed bits to access rates. */
#include <linux/math.h>
#include <linux/minmax.h>

#include "rate.h"

#define FRACTION_BITS 20
#define LN2_Q16 45426
#define US_PER_S 1000000ULL

static u64 log2_fixed(u64 value)
{
	u64 result = fls64(value) - 1;
	u64 mantissa = (value << (63 - result)) >> 33;
	int bit;

	/* Squaring the mantissa doubles its logarithm, which shifts out one bit. */
	for (bit = 0; bit < FRACTION_BITS; bit++) {
		mantissa = (mantissa * mantissa) >> 30;
		result <<= 1;
		if (mantissa >> 31) {
			mantissa >>= 1;
			result |= 1;
		}
	}
	return result;
}

/**
 * hl_rate_estimate() - How often pages are accessed, from how often their bit was set.
 * @hits: samples that found the bit set
 * @trials: samples taken
 * @exposure_us: how long the bit had been clear
 * @bound: the estimate itself, or a bound two standard deviations from it
 *
 * Accesses that come at random at rate r leave a bit clear for a time t with
 * probability exp(-rt). One extra miss keeps the answer finite when all hit.
 *
 * Return: the rate of one page.
 */
u64 hl_rate_estimate(u64 hits, u64 trials, u32 exposure_us, enum hl_bound bound)
{
	u64 margin, accesses;

	if (!trials)
		return 0;
	hits = min(hits, trials);
	margin = 2 * int_sqrt(hits * ((trials - hits) * 1024 / trials) / 1024);
	if (bound == HL_AT_LEAST)
		hits -= min(hits, margin);
	else if (bound == HL_AT_MOST)
		hits = min(trials, hits + margin + 1);

	accesses = ((log2_fixed(trials + 1) - log2_fixed(trials + 1 - hits)) * LN2_Q16) >> 16;
	return ((accesses * US_PER_S * HL_RATE_ONE) >> FRACTION_BITS) / max(exposure_us, 1U);
}

/* A rate in a few bits. Never 0, which stands for unknown. */
u32 hl_rate_octave(u64 rate)
{
	return clamp_t(u32, fls64(rate), 1, HL_HEAT_BINS - 1);
}

u64 hl_rate_of_octave(u32 octave, enum hl_bound bound)
{
	u64 ceiling = 1ULL << octave;

	if (bound == HL_AT_MOST)
		return ceiling;
	return bound == HL_AT_LEAST ? ceiling / 2 : ceiling * 3 / 4;
}
