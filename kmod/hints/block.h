/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HINTS_BLOCK_H
#define _HOTLIFT_HINTS_BLOCK_H

#include "directory.h"
#include "mm/chunk.h"
#include "policy/ranges.h"

/* One chunk. */
struct hl_entry {
	struct list_head recency;
	struct hl_pages pages;
	u64 owned; /* the scanner reads this without the lock */
	u32 slow_count; /* its part of the directory's */
	u16 pair;
	u8 index; /* in its block */
	bool taken; /* a thread is looking for its pages or moving them */
	/* What the job that is being made has named already. */
	u64 job_serial;
	u64 job_pages;
};

/* The chunks that one huge page could cover. While one does, they are treated as one. */
struct hl_block {
	unsigned long address;
	bool seen; /* in the page tables */
	bool huge; /* or not yet seen */
	/* The job that fetched the huge page. Its other pieces here are misses too. */
	u64 fetched_for;
	bool replaced;
	u32 pieces; /* of jobs */
	unsigned long named_at; /* in jiffies */
	unsigned long checked_at;
	struct rcu_head rcu;
	struct hl_entry entries[HL_TABLE_CHUNKS];
};

/* One entry, or all of a huge block's. */
struct hl_span {
	struct hl_entry *first;
	struct hl_entry *end;
};

#define hl_for_each_entry(entry, span) for (entry = (span).first; entry < (span).end; entry++)

enum hl_recency {
	HL_UNCHANGED,
	HL_NEWEST,
	HL_OLDEST
};

struct hl_entry *hl_entry_find(struct hl_directory *directory, unsigned long address);
struct hl_entry *hl_entry_get(struct hl_directory *directory, unsigned long address);
void hl_entry_keep(struct hl_directory *directory, struct hl_entry *entry, u64 kept);
void hl_entry_pin(struct hl_directory *directory, struct hl_entry *entry, u64 pinned);
void hl_entry_update(struct hl_directory *directory, struct hl_entry *entry,
		     const struct hl_location *location);
void hl_entry_relist(struct hl_directory *directory, struct hl_entry *entry,
		     enum hl_recency recency);
bool hl_block_is_in_use(const struct hl_block *block);
void hl_block_free(struct hl_directory *directory, struct hl_block *block);
void hl_blocks_free_unseen(struct hl_directory *directory);
void hl_blocks_free_all(struct hl_directory *directory);

static inline struct hl_block *hl_entry_block(struct hl_entry *entry)
{
	return container_of(entry - entry->index, struct hl_block, entries[0]);
}

static inline unsigned long hl_entry_address(struct hl_entry *entry)
{
	return hl_entry_block(entry)->address + entry->index * HL_CHUNK_BYTES;
}

static inline struct hl_span hl_block_span(struct hl_block *block)
{
	return (struct hl_span){ block->entries, block->entries + HL_TABLE_CHUNKS };
}

static inline struct hl_span hl_entry_span(struct hl_entry *entry)
{
	struct hl_block *block = hl_entry_block(entry);

	return block->huge ? hl_block_span(block) : (struct hl_span){ entry, entry + 1 };
}

static inline bool hl_span_is_huge(struct hl_span span)
{
	return span.end - span.first > 1;
}

#endif /* _HOTLIFT_HINTS_BLOCK_H */
