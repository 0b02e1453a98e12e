/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_AUTOSIZE_H
#define _HOTLIFT_POLICY_AUTOSIZE_H

#include <linux/types.h>

#include "constants.h"

#define HL_AUTOSIZE_MIN_PAGES 1024

/* The self-sizing cache of UPC++ DepSpawn, Listing 2, with a pass for its period. */
struct hl_autosize {
	u64 max_pages; /* the limit being tuned */
	bool evaluating; /* looking for the deepest hit */
	u32 periods;
	u32 periods_limit;
	u32 last_hit_permille;
	u64 deepest_pages;
	u64 previous_deepest_pages;
};

struct hl_autosize_input {
	u64 accesses; /* pages seen touched */
	u32 hit_permille;
	u64 size_pages;
	u64 deepest_pages; /* how many fast pages are in use, hottest first */
	u64 most_pages; /* the whole fast tier */
};

void hl_autosize_init(struct hl_autosize *autosize, u64 size_pages);
void hl_autosize_tune(struct hl_autosize *autosize, const struct hl_autosize_input *period);
u64 hl_autosize_admits(const struct hl_autosize *autosize);

/* How far a workload may exceed its limit before it is trimmed back to it. */
static inline u64 hl_slack_pages(u64 limit_pages)
{
	return limit_pages / HL_SLACK_DIVISOR;
}

#endif /* _HOTLIFT_POLICY_AUTOSIZE_H */
