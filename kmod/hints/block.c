// SPDX-License-Identifier: GPL-2.0
/* A directory's entries: what they are charged, and their order of recency. All under its lock. */
#include <linux/slab.h>

#include "block.h"

static struct hl_block *create(struct hl_directory *directory, unsigned long address)
{
	struct hl_block *block = hl_allowance_alloc(&directory->allowance, sizeof(*block));
	int i, err;

	if (IS_ERR(block))
		return block;
	block->address = address;
	block->huge = true;
	block->named_at = jiffies;
	block->checked_at = jiffies;
	for (i = 0; i < HL_TABLE_CHUNKS; i++) {
		block->entries[i].index = i;
		INIT_LIST_HEAD(&block->entries[i].recency);
	}
	err = xa_insert(&directory->blocks, address >> PMD_SHIFT, block, GFP_KERNEL_ACCOUNT);
	if (!err)
		return block;
	hl_allowance_repay(&directory->allowance, sizeof(*block));
	kvfree(block);
	return ERR_PTR(err);
}

static struct hl_entry *entry_at(struct hl_block *block, unsigned long address)
{
	return &block->entries[address % PMD_SIZE / HL_CHUNK_BYTES];
}

struct hl_entry *hl_entry_find(struct hl_directory *directory, unsigned long address)
{
	struct hl_block *block = xa_load(&directory->blocks, address >> PMD_SHIFT);

	lockdep_assert_held(&directory->lock);
	return block ? entry_at(block, address) : NULL;
}

/* Return: the entry for @address, which is made if need be, or an error. */
struct hl_entry *hl_entry_get(struct hl_directory *directory, unsigned long address)
{
	struct hl_entry *entry = hl_entry_find(directory, address);
	struct hl_block *block;

	if (entry)
		return entry;
	block = create(directory, address & PMD_MASK);
	return IS_ERR(block) ? ERR_CAST(block) : entry_at(block, address);
}

static long weight_change(u64 from, u64 to)
{
	return (long)hweight64(to) - (long)hweight64(from);
}

static void publish(struct hl_directory *directory, struct hl_entry *entry)
{
	u64 owned = hl_pages_owned(&entry->pages);
	u32 slow_count = hweight64(owned & entry->pages.found.slow);

	if (owned != entry->owned) {
		atomic_long_add(hweight64(owned & ~entry->owned),
				&directory->allowance.group->gained_pages);
		WRITE_ONCE(entry->owned, owned);
	}
	WRITE_ONCE(directory->slow_pages, directory->slow_pages + slow_count - entry->slow_count);
	entry->slow_count = slow_count;
}

/* Sets the pages that are charged to the allowance. */
void hl_entry_keep(struct hl_directory *directory, struct hl_entry *entry, u64 kept)
{
	struct hl_pages *pages = &entry->pages;

	hl_allowance_charge(&directory->allowance, weight_change(pages->kept, kept), 0);
	pages->kept = kept;
	pages->stuck &= kept;
	publish(directory, entry);
}

void hl_entry_pin(struct hl_directory *directory, struct hl_entry *entry, u64 pinned)
{
	hl_allowance_charge(&directory->allowance, 0, weight_change(entry->pages.pinned, pinned));
	entry->pages.pinned = pinned;
}

/* Takes in where its pages were found. */
void hl_entry_update(struct hl_directory *directory, struct hl_entry *entry,
		     const struct hl_location *location)
{
	struct hl_pages *pages = &entry->pages;

	if (location->pair >= 0 && location->pair != entry->pair) {
		list_del_init(&entry->recency);
		entry->pair = location->pair;
	}
	hl_entry_block(entry)->seen = true;
	pages->found = location->pages;
	/* A huge page is not shared with the scanner. */
	if (location->huge)
		pages->named = U64_MAX;
	hl_entry_keep(directory, entry, pages->kept & pages->found.fast);
}

/* Return: the entry that has the block's place in the order, or NULL if it has none now. */
static struct hl_entry *huge_block_leader(struct hl_block *block, struct hl_entry *entry)
{
	struct hl_entry *other, *leader = NULL;
	bool evictable = true;

	hl_for_each_entry(other, hl_block_span(block)) {
		evictable &= !hl_pages_in_use(&other->pages);
		if (!leader && !list_empty(&other->recency))
			leader = other;
		else
			list_del_init(&other->recency);
	}
	if (leader && !evictable)
		list_del_init(&leader->recency);
	return evictable ? leader ?: entry : NULL;
}

/* Gives it its place among those that can be evicted, or takes it out. */
void hl_entry_relist(struct hl_directory *directory, struct hl_entry *entry,
		     enum hl_recency recency)
{
	struct hl_block *block = hl_entry_block(entry);
	struct list_head *order;

	if (block->huge)
		entry = huge_block_leader(block, entry);
	if (!entry)
		return;
	order = &directory->lodgings[entry->pair].recency;
	if (!hl_pages_evictable(&entry->pages))
		list_del_init(&entry->recency);
	else if (recency == HL_NEWEST)
		list_move_tail(&entry->recency, order);
	else if (recency == HL_OLDEST || list_empty(&entry->recency))
		list_move(&entry->recency, order);
}

bool hl_block_is_in_use(const struct hl_block *block)
{
	int i;

	for (i = 0; i < HL_TABLE_CHUNKS; i++)
		if (block->entries[i].taken || block->entries[i].pages.pinned)
			return true;
	return block->pieces;
}

/* Its pages stay where they are, and are the scanner's again. */
void hl_block_free(struct hl_directory *directory, struct hl_block *block)
{
	struct hl_entry *entry;

	xa_erase(&directory->blocks, block->address >> PMD_SHIFT);
	hl_for_each_entry(entry, hl_block_span(block)) {
		list_del(&entry->recency);
		entry->pages.named = 0;
		hl_entry_pin(directory, entry, 0);
		hl_entry_keep(directory, entry, 0);
	}
	hl_allowance_repay(&directory->allowance, sizeof(*block));
	kvfree_rcu(block, rcu);
}

/* A refused hint must not go on taking the user's share of kernel memory. */
void hl_blocks_free_unseen(struct hl_directory *directory)
{
	struct hl_block *block;
	unsigned long index;

	xa_for_each(&directory->blocks, index, block) {
		if (!block->seen && !hl_block_is_in_use(block))
			hl_block_free(directory, block);
		cond_resched();
	}
}

void hl_blocks_free_all(struct hl_directory *directory)
{
	struct hl_block *block;
	unsigned long index;

	xa_for_each(&directory->blocks, index, block) {
		hl_block_free(directory, block);
		cond_resched();
	}
	xa_destroy(&directory->blocks);
}
