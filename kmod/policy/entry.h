/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_ENTRY_H
#define _HOTLIFT_POLICY_ENTRY_H

#include <linux/bitops.h>

#include "hotlift_hints.h"

/* Where the pages of a chunk were found. Those in no mask are not faulted in. */
struct hl_residence {
	u64 fast;
	u64 slow;
	u64 foreign; /* shared, or on no tier of the chunk's pair */
};

/* What a directory knows of one chunk. Each mask has a bit for each page. */
struct hl_pages {
	struct hl_residence found;
	u64 named; /* by some hint */
	u64 kept; /* fast, or on their way there, and charged to the allowance */
	u64 dirty; /* written by a task since they were fetched */
	u64 held; /* their use count is not 0 */
	u64 pinned;
	u64 stuck; /* they would not be evicted */
	u16 uses[HOTLIFT_CHUNK_PAGES];
};

/* The room that a miss needs, and the room that there is. All in pages. */
struct hl_miss {
	u32 fetch; /* slow */
	u32 adopt; /* fast, but not yet charged */
	s64 allowance_room; /* can be negative */
	u64 node_room;
};

void hl_pages_hold(struct hl_pages *pages, u64 mask);
void hl_pages_release(struct hl_pages *pages, u64 mask);
u64 hl_mask_first(u64 mask, s64 count);
u32 hl_miss_shortfall(const struct hl_miss *miss);
void hl_miss_cut_to_fit(struct hl_miss *miss);

static inline u64 hl_pages_in_use(const struct hl_pages *pages)
{
	return pages->held | pages->pinned;
}

static inline u64 hl_pages_evictable(const struct hl_pages *pages)
{
	return pages->kept & ~hl_pages_in_use(pages) & ~pages->stuck;
}

/*
 * Fast pages beyond the allowance are left to the scanner, or hints could hoard them.
 * So are absent ones, which may be faulted in fast.
 */
static inline u64 hl_pages_owned(const struct hl_pages *pages)
{
	return pages->named & (pages->found.slow | pages->kept);
}

#endif /* _HOTLIFT_POLICY_ENTRY_H */
