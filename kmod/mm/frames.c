// SPDX-License-Identifier: GPL-2.0
/* Allocates the table of frame records. */
#include <linux/memory_hotplug.h>
#include <linux/mm.h>
#include <linux/slab.h>

#include "frames.h"
#include "host/topology.h"

#define LEAF_BYTES (HL_LEAF_FRAMES * sizeof(struct hl_frame))

static_assert(HL_PAGE_BYTES == PAGE_SIZE && HL_HUGE_PAGES == PTRS_PER_PTE);
static_assert(HL_LEAF_FRAMES == HL_HUGE_PAGES);

struct hl_frames hl_frames;
static atomic_long_t leaves_in_use;
/* Covers the coming and going of records, and so keeps them there for hl_frames_peek(). */
static DEFINE_SPINLOCK(peek_lock);

/* Memory hotplug can make a node longer at any time, so each refresh comes by here. */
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

/* For a leaf that hl_leaf_of() did not find. */
struct hl_leaf *hl_frames_populate(unsigned long pfn, u32 pair)
{
	struct hl_frame *frames;
	struct hl_leaf *leaf;
	struct page *page;
	enum hl_tier tier;

	if (pfn / HL_LEAF_FRAMES >= hl_frames.leaf_count)
		return NULL;
	leaf = &hl_frames.leaves[pfn / HL_LEAF_FRAMES];
	page = READ_ONCE(leaf->frames) ? NULL : pfn_to_online_page(pfn);
	if (!page || hl_topology_pair_of(page_to_nid(page), &tier) != pair)
		return NULL;
	frames = kzalloc(LEAF_BYTES, GFP_NOWAIT | __GFP_NOWARN);
	if (!frames)
		return NULL;
	/* Two pairs' nodes could meet in the leaf after all, and then the first has it. */
	spin_lock(&peek_lock);
	if (!leaf->frames) {
		WRITE_ONCE(leaf->pair, pair);
		leaf->tier = tier;
		leaf->rank = hl_pair_rank_of(&hl_pairs[pair], page_to_nid(page));
		leaf->node = page_to_nid(page);
		leaf->owners = 0;
		/* Pairs with hl_leaf_at(). */
		smp_store_release(&leaf->frames, frames);
		atomic_long_inc(&leaves_in_use);
		frames = NULL;
	}
	spin_unlock(&peek_lock);
	kfree(frames);
	return frames ? NULL : leaf;
}

void hl_frames_release(struct hl_leaf *leaf)
{
	struct hl_frame *frames = leaf->frames;

	if (!frames)
		return;
	spin_lock(&peek_lock);
	WRITE_ONCE(leaf->frames, NULL);
	spin_unlock(&peek_lock);
	atomic_long_dec(&leaves_in_use);
	kfree(frames);
}

/* For any thread. Return: a copy of the record, which is blank if there is none. */
struct hl_frame hl_frames_peek(unsigned long pfn)
{
	unsigned long index = pfn / HL_LEAF_FRAMES;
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

u64 hl_frames_bytes(void)
{
	return atomic_long_read(&leaves_in_use) * LEAF_BYTES +
	       hl_frames.leaf_count * sizeof(struct hl_leaf);
}
