/* SPDX-License-Identifier: GPL-2.0 */
/* Which of two memories is the faster. "hotlift doctor" includes this, to judge as we would. */
#ifndef _HOTLIFT_POLICY_SPEED_H
#define _HOTLIFT_POLICY_SPEED_H

#include <linux/types.h>

/* A node's memory as firmware describes it. 0 is unknown. */
struct hl_figures {
	__u32 read_ns;
	__u32 write_ns;
	__u32 bandwidth_mbps;
};

enum hl_speed {
	HL_SLOWER = -1,
	HL_ALIKE,
	HL_FASTER
};

static inline bool hl_exceeds(__u32 a, __u32 b, __u32 percent)
{
	return a && b && (__u64)a * 100 >= (__u64)b * percent;
}

static inline enum hl_speed hl_tiers_compare(const struct hl_figures *node,
					     const struct hl_figures *reference)
{
	/* HBM answers a little later than DDR, and wins by its bandwidth. */
	if (hl_exceeds(node->bandwidth_mbps, reference->bandwidth_mbps, 150) &&
	    !hl_exceeds(node->read_ns, reference->read_ns, 200))
		return HL_FASTER;
	if (hl_exceeds(reference->bandwidth_mbps, node->bandwidth_mbps, 150) &&
	    !hl_exceeds(reference->read_ns, node->read_ns, 200))
		return HL_SLOWER;
	if (hl_exceeds(node->read_ns, reference->read_ns, 115))
		return HL_SLOWER;
	return hl_exceeds(reference->read_ns, node->read_ns, 115) ? HL_FASTER : HL_ALIKE;
}

#endif /* _HOTLIFT_POLICY_SPEED_H */
