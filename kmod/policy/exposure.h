/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_EXPOSURE_H
#define _HOTLIFT_POLICY_EXPOSURE_H

#include "census.h"

/* How long accessed bits stay clear before each read. */
struct hl_exposure {
	u64 ns[HL_SIZES][HL_READS];
	u64 least_huge_ns; /* in which the early read of huge pages sees anything */
};

struct hl_exposure_aim {
	u64 typical_rate; /* of the page that an access goes to */
	u64 marginal_rate; /* at which a page is just worth moving */
	u64 pattern_ns; /* since the latest change */
	u32 fixed_us; /* the operator's, or 0 */
	bool searching; /* these are the first passes since the change */
};

/* Of one table of huge pages, before it is counted. */
struct hl_huge_sample {
	u64 wanted_ns; /* the early exposure that was asked for */
	u64 arming_ns; /* from the first bit that was cleared to the start of the exposures */
	u64 took_ns[HL_READS];
	u32 frames;
	u32 premature_hits; /* at that start */
	u32 hits[HL_READS];
};

void hl_exposure_restart(struct hl_exposure *exposure, u32 fixed_us);
bool hl_exposure_adapt(struct hl_exposure *exposure, const struct hl_exposure_aim *aim);
bool hl_exposure_check_huge(struct hl_exposure *exposure, const struct hl_huge_sample *sample);

static inline u64 hl_exposure_huge_early_ns(const struct hl_exposure *exposure)
{
	return max(exposure->ns[HL_HUGE][HL_READ(HL_EARLY)], exposure->least_huge_ns);
}

#endif /* _HOTLIFT_POLICY_EXPOSURE_H */
