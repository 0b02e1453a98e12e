/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_CHANGE_H
#define _HOTLIFT_POLICY_CHANGE_H

#include "census.h"

/* Tells a change of pattern from a workload's usual ups and downs. It starts as zeros. */
struct hl_change {
	struct hl_outturn taken; /* of the pass under way */
	struct hl_outturn window;
	u64 deviations[HL_TIERS][HL_READS]; /* the usual miss of the forecast, for each frame */
};

bool hl_change_is_seen(struct hl_change *change, const struct hl_outturn *pass, bool searching);

#endif /* _HOTLIFT_POLICY_CHANGE_H */
