/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_FRAMES_H
#define _HOTLIFT_MM_FRAMES_H

#include <linux/gfp.h>

#include "policy/frame.h"

/* It grows only between the workers' steps. A leaf belongs to the worker of its pair. */
extern struct hl_frames hl_frames;

int hl_frames_cover_nodes(void);
void hl_frames_uninit(void);
struct hl_leaf *hl_frames_populate(unsigned long pfn, u32 pair);
void hl_frames_release(struct hl_leaf *leaf);
struct hl_frame hl_frames_peek(unsigned long pfn);
u64 hl_frames_bytes(void);

/* Return: the record of @pfn, if it has one and that is @pair's. */
static inline struct hl_frame *hl_frame_of(unsigned long pfn, u32 pair)
{
	struct hl_leaf *leaf = hl_leaf_of(&hl_frames, pfn, pair);

	return leaf ? hl_leaf_frame(leaf, pfn) : NULL;
}

/* Return: the leaf of @pfn with records in it, or NULL if it is not @pair's or memory is short. */
static inline struct hl_leaf *hl_frames_get_leaf(unsigned long pfn, u32 pair)
{
	return hl_leaf_of(&hl_frames, pfn, pair) ?: hl_frames_populate(pfn, pair);
}

#endif /* _HOTLIFT_MM_FRAMES_H */
