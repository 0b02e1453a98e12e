/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_LISTS_H
#define _HOTLIFT_POLICY_LISTS_H

#include "census.h"

/*
 * Every known fast frame is on one list: victim if its record says so, else
 * dirty or clean. The clean and dirty lists are ordered by heat, so they need
 * no links, and an access costs no list operation. The victim list is an array,
 * cheapest first.
 */
struct hl_lists {
	u64 clean_pages;
	u64 dirty_pages;
	u64 victim_pages;
	u64 rescued_pages;
	u32 victims_wanted; /* frames of the plan that are still to be found */
	unsigned long *victims; /* frame numbers, laid out by the plan */
	unsigned long *promotions;
};

void hl_lists_sort(struct hl_lists *lists, struct hl_census *const *by_owner,
		   struct hl_frame *frames, u32 count, unsigned long first_pfn, enum hl_tier tier,
		   bool unstick);

#endif /* _HOTLIFT_POLICY_LISTS_H */
