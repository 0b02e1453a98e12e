/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HOST_STATS_H
#define _HOTLIFT_HOST_STATS_H

#include <linux/atomic.h>
#include <linux/types.h>

#include "hotlift_genl.h"

/*
 * The figures that status reports, indexed by their netlink attributes. Any thread
 * may add to a counter. Only the engine sets the others.
 */
struct hl_stats {
	u64 scan[__HOTLIFT_SCAN_A_COUNT];
	u64 moves[__HOTLIFT_MOVES_A_COUNT];
	u64 skips[__HOTLIFT_SKIP_A_COUNT];
	u64 shadows[__HOTLIFT_SHADOWS_A_COUNT];
	u64 hints[__HOTLIFT_HINTS_A_COUNT];
};

extern struct hl_stats hl_stats;

static inline void hl_stat_add(u64 *stat, u64 amount)
{
	u64 before = READ_ONCE(*stat);

	while (!try_cmpxchg64(stat, &before, before + amount))
		;
}

#endif /* _HOTLIFT_HOST_STATS_H */
