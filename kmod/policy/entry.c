// SPDX-License-Identifier: GPL-2.0
/* The arithmetic of a directory: use counts, and how much of a miss fits. */
#include <linux/minmax.h>

#include "entry.h"

/* A task holds a page once, however often it names it, so HOTLIFT_MAX_OPEN_TASKS bounds a count. */
void hl_pages_hold(struct hl_pages *pages, u64 mask)
{
	pages->held |= mask;
	for (; mask; mask &= mask - 1)
		pages->uses[__ffs64(mask)]++;
}

void hl_pages_release(struct hl_pages *pages, u64 mask)
{
	for (; mask; mask &= mask - 1)
		if (!--pages->uses[__ffs64(mask)])
			pages->held &= ~(mask & -mask);
}

/* Return: the lowest @count bits of @mask. */
u64 hl_mask_first(u64 mask, s64 count)
{
	u64 rest = mask;

	if (count >= (s64)hweight64(mask))
		return mask;
	for (; count > 0; count--)
		rest &= rest - 1;
	return mask & ~rest;
}

/*
 * Return: the pages to evict for all of it to fit. A directory that is over its
 * allowance gives up two for each that it takes, and so works its way back.
 */
u32 hl_miss_shortfall(const struct hl_miss *miss)
{
	s64 wanted = miss->fetch + miss->adopt;
	s64 for_allowance = wanted - max(miss->allowance_room, -wanted);
	s64 for_node = miss->fetch - min_t(u64, miss->node_room, miss->fetch);

	return max(for_allowance, for_node);
}

/* Pages that are fast already come first, since they cost no copy. */
void hl_miss_cut_to_fit(struct hl_miss *miss)
{
	u64 room = max_t(s64, miss->allowance_room, 0);

	miss->adopt = min_t(u64, miss->adopt, room);
	miss->fetch = min_t(u64, miss->fetch, min(room - miss->adopt, miss->node_room));
}
