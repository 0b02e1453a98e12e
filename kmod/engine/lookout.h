/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_ENGINE_LOOKOUT_H
#define _HOTLIFT_ENGINE_LOOKOUT_H

#include "clock.h"
#include "mm/scan.h"
#include "policy/watch.h"

/* Belongs to the engine thread. */
struct hl_lookout {
	struct hl_signature settled; /* of the slot that settled */
	struct hl_signature baseline; /* what a sample should look like */
	struct hl_signature sample;
	bool outdated; /* pages have moved since that slot */
	bool alarmed;
	bool calibrating; /* the next sample is the baseline */
	u32 strips;
	u32 watches;
	u64 began_ns; /* the latest sample */
	u64 took_ns;
	u64 next_ns;
};

void hl_lookout_init(struct hl_lookout *lookout);
void hl_lookout_post(struct hl_lookout *lookout, const struct hl_signature *slot, bool calibrate);
bool hl_lookout_sees_change(struct hl_lookout *lookout, struct hl_scan *scan, struct hl_pace *pace,
			    u64 pages);
void hl_lookout_rest(struct hl_lookout *lookout, u64 gap_ns, u64 pages);

#endif /* _HOTLIFT_ENGINE_LOOKOUT_H */
