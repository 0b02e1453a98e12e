// SPDX-License-Identifier: GPL-2.0
/* Evicts a directory's pages: those that tasks used least recently, or those called cold. */
#include "evict.h"
#include "host/stats.h"

/* Victims that turn out not to move, before a miss gives up. */
#define MAX_FAILURES 8

static void count_eviction(struct hl_entry *entry, u64 fast_before)
{
	struct hl_pages *pages = &entry->pages;
	u64 evicted = fast_before & pages->found.slow;

	hl_stat_add(&hl_stats.hints[HOTLIFT_HINTS_A_EVICTED_DIRTY_BYTES],
		    hweight64(evicted & pages->dirty) * PAGE_SIZE);
	hl_stat_add(&hl_stats.hints[HOTLIFT_HINTS_A_EVICTED_CLEAN_BYTES],
		    hweight64(evicted & ~pages->dirty) * PAGE_SIZE);
	pages->dirty &= ~evicted;
}

/* Demotes @pages of @entry, or all of a huge @span. Return: the pages that moved. */
static u32 demote(struct hl_mover *mover, struct hl_span span, struct hl_entry *entry, u64 pages,
		  bool whole_huge, enum hotlift_reason reason)
{
	u64 fast_before[HL_TABLE_CHUNKS];
	struct hl_entry *each;
	u32 moved;

	hl_for_each_entry(each, span)
		fast_before[each->index] = each->pages.found.fast;
	moved = hl_mover_move(mover, entry, pages, whole_huge, HL_SLOW, reason);
	if (hl_mover_look(mover, span))
		return moved;
	hl_for_each_entry(each, span)
		count_eviction(each, fast_before[each->index]);
	return moved;
}

static bool is_in_use(struct hl_span span)
{
	struct hl_entry *entry;

	hl_for_each_entry(entry, span)
		if (hl_pages_in_use(&entry->pages))
			return true;
	return false;
}

static struct hl_entry *take_oldest(struct hl_directory *directory, u32 pair, struct hl_span *span)
{
	struct hl_entry *entry;

	list_for_each_entry(entry, &directory->lodgings[pair].recency, recency) {
		*span = hl_entry_span(entry);
		if (!hl_pages_evictable(&entry->pages) ||
		    (hl_span_is_huge(*span) && is_in_use(*span)))
			continue;
		if (hl_span_try_take(*span))
			return entry;
	}
	return NULL;
}

static u32 count_kept(struct hl_span span)
{
	struct hl_entry *entry;
	u32 pages = 0;

	hl_for_each_entry(entry, span)
		pages += hweight64(entry->pages.kept);
	return pages;
}

/* Return: the pages that it no longer keeps, some of which its process may have freed. */
static u32 evict_span(struct hl_mover *mover, struct hl_span span, struct hl_entry *victim)
{
	u64 pages = hl_pages_evictable(&victim->pages);
	bool huge = hl_span_is_huge(span);
	u32 kept = count_kept(span);
	struct hl_entry *entry;

	demote(mover, span, victim, pages, huge, HOTLIFT_REASON_REPLACED);
	/* Or they would be tried again for every miss. The upkeep gives them another chance. */
	hl_for_each_entry(entry, span)
		entry->pages.stuck |= entry->pages.kept & (huge ? U64_MAX : pages);
	return kept - count_kept(span);
}

/* Evicts at least @pages if it can, in whole chunks. Return: how many it did. */
u32 hl_evict_oldest(struct hl_mover *mover, u32 pair, u32 pages)
{
	struct hl_directory *directory = mover->directory;
	u32 evicted = 0, failures = 0;
	struct hl_entry *victim;
	struct hl_span span;

	while (evicted < pages && failures < MAX_FAILURES &&
	       (victim = take_oldest(directory, pair, &span))) {
		u32 gone = 0;

		if (hl_allowance_take_copies(&directory->allowance, count_kept(span)))
			gone = evict_span(mover, span, victim);
		hl_span_give_back(directory, span, HL_UNCHANGED);
		evicted += gone;
		failures += !gone;
	}
	return evicted;
}

/* For advice that the piece is cold. Return: 0, or why it could not be looked at. */
int hl_evict_piece(struct hl_mover *mover, const struct hl_piece *piece)
{
	struct hl_directory *directory = mover->directory;
	struct hl_entry *entry = piece->entry;
	struct hl_span span;
	int err = hl_mover_take(mover, entry, &span);
	bool whole;
	u64 pages;

	if (err)
		return err;
	whole = hl_span_is_huge(span) && piece->block_pages == HL_HUGE_PAGES && !is_in_use(span);
	pages = piece->pages & entry->pages.found.fast & ~hl_pages_in_use(&entry->pages);
	if (pages && hl_allowance_take_copies(&directory->allowance,
					      whole ? HL_HUGE_PAGES : hweight64(pages)))
		demote(mover, span, entry, pages, whole, HOTLIFT_REASON_ADVICE);
	hl_span_give_back(directory, span, HL_UNCHANGED);
	return 0;
}
