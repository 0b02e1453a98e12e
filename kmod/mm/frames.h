/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_FRAMES_H
#define _HOTLIFT_MM_FRAMES_H

#include "policy/census.h"

/* Records are kept only where managed memory lies. Nodes do not meet within a huge page. */
#define HL_LEAF_SHIFT 9
#define HL_LEAF_FRAMES BIT(HL_LEAF_SHIFT)

struct hl_leaf {
	struct hl_frame *frames;
	u16 pair;
	u8 tier;
	bool foreign; /* on no tier, as far as this slot knows */
};

/* Belongs to the engine thread. */
struct hl_frames {
	struct hl_leaf *leaves;
	unsigned long leaf_count;
	unsigned long allocated;
};

extern struct hl_frames hl_frames;

int hl_frames_cover_nodes(void);
void hl_frames_uninit(void);
struct hl_leaf *hl_frames_populate(unsigned long pfn, gfp_t gfp);
void hl_frames_release(struct hl_leaf *leaf);
struct hl_frame hl_frames_peek(unsigned long pfn);
void hl_frames_transfer(unsigned long from_pfn, unsigned long to_pfn, u32 pages, bool fresh);
u64 hl_frames_bytes(void);

/* Return: the leaf of @pfn if it has records. */
static inline struct hl_leaf *hl_leaf_of(unsigned long pfn)
{
	unsigned long index = pfn >> HL_LEAF_SHIFT;

	if (index >= hl_frames.leaf_count || !hl_frames.leaves[index].frames)
		return NULL;
	return &hl_frames.leaves[index];
}

static inline struct hl_frame *hl_leaf_frame(const struct hl_leaf *leaf, unsigned long pfn)
{
	return &leaf->frames[pfn % HL_LEAF_FRAMES];
}

static inline unsigned long hl_leaf_first_pfn(const struct hl_leaf *leaf)
{
	return (unsigned long)(leaf - hl_frames.leaves) << HL_LEAF_SHIFT;
}

/* The records of a folio are adjacent: no folio crosses a leaf. */
static inline struct hl_frame *hl_frame_of(unsigned long pfn)
{
	struct hl_leaf *leaf = hl_leaf_of(pfn);

	return leaf ? hl_leaf_frame(leaf, pfn) : NULL;
}

#endif /* _HOTLIFT_MM_FRAMES_H */
