// SPDX-License-Identifier: GPL-2.0
/*
 * The table of frame records. It is indexed by physical frame, which is what
 * makes a page that several processes map one page.
 */
#include <linux/memory_hotplug.h>
#include <linux/mm.h>
#include <linux/slab.h>

#include "frames.h"
#include "host/topology.h"

#define LEAF_BYTES (HL_LEAF_FRAMES * sizeof(struct hl_frame))

static_assert(HL_PAGE_BYTES == PAGE_SIZE && HL_HUGE_PAGES == PTRS_PER_PTE);
static_assert(HL_LEAF_FRAMES == HL_HUGE_PAGES);

struct hl_frames hl_frames;
/* Keeps the table and the leaves from being freed under hl_frames_peek(). */
static DEFINE_SPINLOCK(peek_lock);

/* Memory hotplug can make a node longer at any time, so each slot starts here. */
int hl_frames_cover_nodes(void)
{
	unsigned long end_pfn = 0, count;
	struct hl_leaf *leaves;
	int nid;

	for_each_node_state(nid, N_MEMORY)
		end_pfn = max(end_pfn, node_end_pfn(nid));
	count = DIV_ROUND_UP(end_pfn, HL_LEAF_FRAMES);
	if (count <= hl_frames.leaf_count)
		return 0;

	leaves = kvcalloc(count, sizeof(*leaves), GFP_KERNEL);
	if (!leaves)
		return -ENOMEM;
	if (hl_frames.leaves)
		memcpy(leaves, hl_frames.leaves, hl_frames.leaf_count * sizeof(*leaves));
	spin_lock(&peek_lock);
	swap(hl_frames.leaves, leaves);
	hl_frames.leaf_count = count;
	spin_unlock(&peek_lock);
	kvfree(leaves);
	return 0;
}

void hl_frames_uninit(void)
{
	unsigned long i;

	for (i = 0; i < hl_frames.leaf_count; i++)
		hl_frames_release(&hl_frames.leaves[i]);
	kvfree(hl_frames.leaves);
}

/* Return: the leaf of @pfn with records in it, or NULL if it is on no tier or memory is short. */
struct hl_leaf *hl_frames_populate(unsigned long pfn, gfp_t gfp)
{
	struct hl_leaf *leaf;
	struct page *page;
	enum hl_tier tier;
	int pair = -1;

	if (pfn >> HL_LEAF_SHIFT >= hl_frames.leaf_count)
		return NULL;
	leaf = &hl_frames.leaves[pfn >> HL_LEAF_SHIFT];
	if (leaf->frames || leaf->foreign)
		return leaf->frames ? leaf : NULL;

	page = pfn_to_online_page(pfn);
	if (page)
		pair = hl_topology_pair_of(page_to_nid(page), &tier);
	if (pair < 0) {
		leaf->foreign = true;
		return NULL;
	}
	/* Pairs with hl_frames_peek(), which must find the records zeroed. */
	smp_store_release(&leaf->frames, kzalloc(LEAF_BYTES, gfp | __GFP_NOWARN));
	if (!leaf->frames)
		return NULL;
	leaf->pair = pair;
	leaf->tier = tier;
	hl_frames.allocated++;
	return leaf;
}

void hl_frames_release(struct hl_leaf *leaf)
{
	struct hl_frame *frames = leaf->frames;

	if (frames)
		hl_frames.allocated--;
	spin_lock(&peek_lock);
	*leaf = (struct hl_leaf){};
	spin_unlock(&peek_lock);
	kfree(frames);
}

/* For any thread. Return: a copy of the record, which is blank if there is none. */
struct hl_frame hl_frames_peek(unsigned long pfn)
{
	unsigned long index = pfn >> HL_LEAF_SHIFT;
	const struct hl_frame *frames = NULL;
	struct hl_frame copy = {};

	spin_lock(&peek_lock);
	if (index < hl_frames.leaf_count)
		frames = READ_ONCE(hl_frames.leaves[index].frames);
	if (frames)
		copy.word = READ_ONCE(frames[pfn % HL_LEAF_FRAMES].word);
	spin_unlock(&peek_lock);
	return copy;
}

/* A page keeps its heat when it moves. */
void hl_frames_transfer(unsigned long from_pfn, unsigned long to_pfn, u32 pages, bool fresh)
{
	struct hl_leaf *leaf = hl_frames_populate(to_pfn, GFP_NOWAIT);
	struct hl_frame *from = hl_frame_of(from_pfn);
	u32 i;

	if (!from)
		return;
	for (i = 0; leaf && i < pages; i++) {
		struct hl_frame frame = from[i];

		frame.dirty = false;
		frame.victim = false;
		frame.fresh = fresh;
		*hl_leaf_frame(leaf, to_pfn + i) = frame;
	}
	memset(from, 0, pages * sizeof(*from));
}

u64 hl_frames_bytes(void)
{
	return hl_frames.allocated * LEAF_BYTES + hl_frames.leaf_count * sizeof(struct hl_leaf);
}
