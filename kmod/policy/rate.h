/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_RATE_H
#define _HOTLIFT_POLICY_RATE_H

#include <linux/types.h>

#include "frame.h"

/* Rates are accesses per second, in units of 1 / HL_RATE_ONE. */
#define HL_RATE_ONE 1024

enum hl_bound {
	HL_AT_LEAST,
	HL_LIKELY,
	HL_AT_MOST
};

u64 hl_rate_estimate(u64 hits, u64 trials, u32 exposure_us, enum hl_bound bound);
u32 hl_rate_octave(u64 rate);
u64 hl_rate_of_octave(u32 octave, enum hl_bound bound);

#endif /* _HOTLIFT_POLICY_RATE_H */
