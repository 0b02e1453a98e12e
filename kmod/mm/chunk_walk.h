/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_CHUNK_WALK_H
#define _HOTLIFT_MM_CHUNK_WALK_H

#include <linux/mm.h>

/* A walk over the page-table entries of one chunk. Callers embed it. */
struct hl_chunk_walk {
	unsigned long address;
	u64 pages; /* the others are passed over */
	/* Gets a PTE or a huge PMD that maps @pages, under its lock. */
	void (*visit)(struct hl_chunk_walk *walk, void *entry, unsigned long flags,
		      unsigned long pfn, u64 pages);

	/* For the visitor. */
	struct vm_area_struct *vma;
	bool huge;
};

void hl_chunk_walk(struct mm_struct *mm, struct hl_chunk_walk *walk);

#endif /* _HOTLIFT_MM_CHUNK_WALK_H */
