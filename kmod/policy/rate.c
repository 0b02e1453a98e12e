// SPDX-License-Identifier: GPL-2.0
/* From accessed bits to access rates, and how far those can be trusted. */
#include <linux/math.h>

#include "rate.h"

#define FRACTION_BITS 20
#define LN2_Q16 45426
#define RUN 16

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

/*
 * Accesses that come at random at rate r leave a bit clear for a time t with probability
 * exp(-rt). One extra miss keeps the answer finite when all hit. If the pages differ, or
 * accesses come in bursts, their mean rate is higher than this.
 */
u32 hl_rate_of_hits(u64 hits, u64 frames, u64 exposure_ns)
{
	u64 accesses;

	hits = min(hits, frames);
	if (!hits)
		return 0;
	accesses = ((log2_fixed(frames + 1) - log2_fixed(frames + 1 - hits)) * LN2_Q16) >> 16;
	return min_t(u64,
		     accesses * (HL_NS_PER_S * HL_RATE_ONE >> 12) / max_t(u64, exposure_ns, 1) >>
			     (FRACTION_BITS - 12),
		     ~0U);
}

/* Takes in a pass. Earlier ones count only while one pass is too little to go by. */
void hl_estimate_add(struct hl_estimate *estimate, u32 hits, u32 runs, u32 frames, u64 exposure_ns)
{
	u64 kept = runs < (u32)HL_ENOUGH_HITS ? HL_COHORT_PASSES - 1 : 0;
	u64 old_frames = (estimate->frames * kept + 1) / HL_COHORT_PASSES;
	u64 all = old_frames + frames;

	/* As a share of all, lest the one extra miss outweigh a handful of frames. */
	if (frames)
		estimate->rate =
			(estimate->rate * old_frames +
			 (u64)hl_rate_of_hits(hits * all / frames, all, exposure_ns) * frames) /
			all;
	estimate->frames = min_t(u64, all, ~0U);
	estimate->runs =
		min_t(u64, estimate->runs * kept / HL_COHORT_PASSES + (u64)runs * RUN, ~0U);
}

/* Two standard deviations of a count of n are a factor of about (1 + 1 / sqrt(n))^2. */
static u64 spread(const struct hl_estimate *estimate)
{
	u64 factor = 256 + 256 * 64 / int_sqrt(max_t(u64, estimate->runs, RUN) * 256);

	return factor * factor >> 8;
}

u64 hl_estimate_at_least(const struct hl_estimate *estimate)
{
	return estimate->runs > RUN ? estimate->rate * 256ULL / spread(estimate) : 0;
}

/* Even pages without a hit may have been about to get one. */
u64 hl_estimate_at_most(const struct hl_estimate *estimate, u32 samples, u64 exposure_ns)
{
	return (estimate->rate * spread(estimate) >> 8) + hl_rate_inverse(exposure_ns) / samples;
}
