/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_TIERS_H
#define _HOTLIFT_POLICY_TIERS_H

#include <linux/types.h>

#include "cost.h"

/* A node's memory as firmware describes it. 0 is unknown. */
struct hl_figures {
	u32 read_ns;
	u32 write_ns;
	u32 bandwidth_mbps;
};

enum hl_speed {
	HL_SLOWER = -1,
	HL_ALIKE,
	HL_FASTER
};

enum hl_speed hl_tiers_compare(const struct hl_figures *node, const struct hl_figures *reference);
void hl_tiers_costs(struct hl_costs *costs, const struct hl_figures *fast,
		    const struct hl_figures *slow, u32 write_weight_percent);

#endif /* _HOTLIFT_POLICY_TIERS_H */
