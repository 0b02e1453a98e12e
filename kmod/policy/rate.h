/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_RATE_H
#define _HOTLIFT_POLICY_RATE_H

#include <linux/bitops.h>
#include <linux/minmax.h>
#include <linux/types.h>

#include "constants.h"

/* Rates are accesses to one base page per second, in units of 1 / HL_RATE_ONE. */
#define HL_RATE_ONE 1024

/* Rates are compared by bands. */
#define HL_BANDS_PER_OCTAVE 4
#define HL_RATE_BANDS 124
#define HL_TOP_BAND (HL_RATE_BANDS - 1)
#define HL_NO_BAND 255

/* What one kind of read has found in a group of pages. */
struct hl_estimate {
	u32 rate;
	u32 frames; /* that it rests on */
	u32 runs; /* independent hits that it rests on, in sixteenths */
};

u32 hl_rate_of_hits(u64 hits, u64 frames, u64 exposure_ns);
void hl_estimate_add(struct hl_estimate *estimate, u32 hits, u32 runs, u32 frames, u64 exposure_ns);
u64 hl_estimate_at_least(const struct hl_estimate *estimate);
u64 hl_estimate_at_most(const struct hl_estimate *estimate, u32 samples, u64 exposure_ns);

/* The rate of one access in @ns, and the other way round. */
static inline u64 hl_rate_inverse(u64 ns)
{
	return HL_NS_PER_S * HL_RATE_ONE / max_t(u64, ns, 1);
}

static inline u32 hl_rate_band(u64 rate)
{
	u32 shift = max(fls64(rate), 3) - 3;

	return min_t(u64, 4 * shift + (rate >> shift), HL_TOP_BAND);
}

/* The lowest rate of a band. */
static inline u64 hl_band_rate(u32 band)
{
	return band < 4 ? band : (u64)(4 + band % 4) << (band / 4 - 1);
}

#endif /* _HOTLIFT_POLICY_RATE_H */
