/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_FRAME_H
#define _HOTLIFT_POLICY_FRAME_H

#include <asm/barrier.h>
#include <linux/compiler.h>
#include <linux/types.h>

#define HL_PAGE_BYTES 4096
#define HL_PAGE_LINES 64
#define HL_HUGE_PAGES 512

/* The heat of a page that every sample finds read. Writes can make it more. */
#define HL_HEAT_ONE 256
#define HL_HEAT_MAX 1023

enum hl_tier {
	HL_SLOW,
	HL_FAST,
	HL_TIERS
};

/* Slow nodes of one speed are a rank. The quickest is 0, and the last takes in all the rest. */
#define HL_RANKS 4

enum hl_size {
	HL_BASE,
	HL_HUGE,
	HL_SIZES,
	/* Huge pages of hugetlbfs are sampled like any other, but have room of their own. */
	HL_POOLED = HL_SIZES,
	HL_KINDS
};

/* A cleared accessed bit is read twice. A sample says which read first found it set. */
enum hl_sample {
	HL_MISS,
	HL_LATE,
	HL_EARLY,
	HL_SAMPLES,
	HL_MARKED = HL_SAMPLES /* by the early read, for the late one to count */
};

/* The short memory of a page: its previous sample, and a little of the one before. */
enum hl_recent {
	HL_WAS_MISSED,
	HL_WAS_HIT,
	HL_WAS_HIT_TWICE,
	HL_WAS_EARLY,
	HL_RECENTS
};

/*
 * All that is known of one page frame. Only the worker of its pair of tiers changes it.
 * A huge page uses the record of its first frame.
 */
struct hl_frame {
	union {
		struct {
			u32 heat : 10; /* the long average of the samples before the latest */
			u32 recent : 2;
			u32 sample : 2; /* the latest */
			u32 written : 1; /* during that */
			u32 pass : 2; /* its owner's that took it, or 0 if there is no page */
			u32 trial : 2; /* its owner's that moved it, or 0 */
			u32 huge : 1;
			u32 dirty : 1; /* written since it came to this frame */
			u32 victim : 1; /* on that list */
			u32 stuck : 1; /* it would not move */
			u32 apart : 1; /* from the plans: under survey, or in a hugetlb pool */
			u32 owner : 8; /* the account that it is charged to */
		};
		u32 word;
	};
};

/* For the loops over all frames, which test and set several fields at once. */
#define HL_FRAME_BITS(...) (((struct hl_frame){ __VA_ARGS__ }).word)

/* Records are kept only where managed memory lies. Nodes do not meet within a huge page. */
#define HL_LEAF_FRAMES HL_HUGE_PAGES

struct hl_leaf {
	struct hl_frame *frames;
	u32 owners; /* hl_owner_bit() of each, so that a search can pass over the leaf */
	u16 pair;
	u16 tier : 1;
	u16 rank : 2; /* of a slow node */
	u16 node : 12;
};

/* Indexed by physical frame, which makes a page that several processes map one page. */
struct hl_frames {
	struct hl_leaf *leaves;
	unsigned long leaf_count;
};

static inline u32 hl_owner_bit(u32 owner)
{
	return 1U << owner % 32;
}

/* Passes and trials count 1, 2, 3, 1. */
static inline u32 hl_next_tag(u32 tag)
{
	return tag % 3 + 1;
}

static inline u32 hl_size_pages(enum hl_size size)
{
	return size == HL_HUGE ? HL_HUGE_PAGES : 1;
}

static inline u32 hl_frame_pages(const struct hl_frame *frame)
{
	return hl_size_pages(frame->huge);
}

/* A huge page under survey has the records of base pages. */
static inline enum hl_size hl_frame_kind(const struct hl_frame *frame)
{
	return frame->huge && frame->apart ? HL_POOLED : frame->huge;
}

static inline bool hl_frame_can_move(const struct hl_frame *frame)
{
	return !frame->stuck && !frame->apart;
}

/* Return: leaf @index, if it has records and they are @pair's. */
static inline struct hl_leaf *hl_leaf_at(const struct hl_frames *table, unsigned long index,
					 u32 pair)
{
	struct hl_leaf *leaf;

	if (index >= table->leaf_count)
		return NULL;
	leaf = &table->leaves[index];
	/* Another pair's worker may be filling it in. */
	return smp_load_acquire(&leaf->frames) && READ_ONCE(leaf->pair) == pair ? leaf : NULL;
}

static inline struct hl_leaf *hl_leaf_of(const struct hl_frames *table, unsigned long pfn, u32 pair)
{
	return hl_leaf_at(table, pfn / HL_LEAF_FRAMES, pair);
}

/* The records of a folio are adjacent: no folio crosses a leaf. */
static inline struct hl_frame *hl_leaf_frame(const struct hl_leaf *leaf, unsigned long pfn)
{
	return &leaf->frames[pfn % HL_LEAF_FRAMES];
}

/* For heat maps. Early hits are what sets a hot page apart, and they show a change at once. */
static inline u32 hl_frame_shown_heat(struct hl_frame frame)
{
	u32 early_hits = (frame.sample >= HL_EARLY) + (frame.recent == HL_WAS_EARLY);

	return (frame.heat * 2 + early_hits * 3 * HL_HEAT_ONE) / 8;
}

#endif /* _HOTLIFT_POLICY_FRAME_H */
