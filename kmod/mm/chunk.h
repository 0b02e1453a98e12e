/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_CHUNK_H
#define _HOTLIFT_MM_CHUNK_H

#include <linux/mm_types.h>

#include "batch.h"
#include "policy/entry.h"

#define HL_TABLE_CHUNKS (HL_HUGE_PAGES / HOTLIFT_CHUNK_PAGES)

/* A chunk as the page tables show it. */
struct hl_location {
	struct hl_residence pages;
	int pair; /* of its first page on a tier, or -1 */
	bool huge; /* one PMD maps it and its neighbours */
};

/* Pages of one chunk that are to move. */
struct hl_chunk_move {
	struct mm_struct *mm;
	struct pid *pid;
	unsigned long address;
	u64 pages;
	bool whole_huge; /* a huge page that holds them moves, and is not split */
	bool hurried; /* nothing is split, and no other CPU is waited for */
};

bool hl_chunk_is_mapped(struct mm_struct *mm, unsigned long start, unsigned long end, u32 *lookups);
void hl_chunk_locate(struct mm_struct *mm, unsigned long address, struct hl_location *location);
u64 hl_chunk_take_accessed(struct mm_struct *mm, unsigned long address, u64 pages, bool *huge);
u32 hl_chunk_move(struct hl_batch *batch, const struct hl_chunk_move *request);

#endif /* _HOTLIFT_MM_CHUNK_H */
