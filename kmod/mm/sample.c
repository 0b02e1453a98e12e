// SPDX-License-Identifier: GPL-2.0
/*
 * Clears and reads the accessed and dirty bits of one entry. A PTE and a huge PMD keep these
 * in the same places. Each worker deals only with the pages of its own pair of tiers, so each
 * bit has one reader.
 */
#include <linux/pagemap.h>

#include "compat/mm.h"
#include "entries.h"
#include "frames.h"
#include "host/stats.h"
#include "sample.h"
#include "trace.h"

#define MOST_EARLY_FLUSHES 2

void hl_sample_begin(struct hl_scan *scan, struct hl_space *space)
{
	scan->space = space;
	scan->part = &space->parts[scan->worker->pair];
	scan->secondary_flush =
		(struct hl_secondary_flush){ .pair = scan->worker->pair,
					     .has_peers = scan->worker->peer_count > 1 };
	scan->flushes = 0;
	scan->neighbour.tally = NULL;
}

/* In a dry run nothing can move, and everything is sampled. */
void hl_sample_find_fixed(struct hl_scan *scan, struct vm_area_struct *vma, unsigned long address)
{
	scan->fixed.reason = HL_MAY_MOVE;
	if (!scan->worker->settings.dry_run)
		hl_fixed_at(&scan->fixed, vma, address, &scan->space->fixed,
			    scan->overrides_policy);
}

/*
 * Moves an entry's dirty bit to its folio. Until the flush, a CPU that has the
 * entry cached as dirty can write without setting the bit again, and whoever
 * cleaned the folio meanwhile would lose that write. Swap-out and MADV_FREE
 * both clean under the folio lock, so we hold it until then.
 */
void hl_sample_clear_dirty(struct hl_scan *scan, void *entry, struct folio *folio)
{
	/* Holding folios makes each break in a walk cost a flush. */
	if (scan->flushes >= MOST_EARLY_FLUSHES)
		return;
	/* A file system may need to hear of the bit even if the folio is dirty already. */
	if (!folio_test_anon(folio) && !folio_test_swapbacked(folio))
		return;
	if (!scan->held_count || scan->held[scan->held_count - 1] != folio) {
		if (scan->held_count == HL_SCAN_MAX_HELD || !folio_trylock(folio))
			return;
		folio_get(folio);
		scan->held[scan->held_count++] = folio;
	}
	if (!folio_test_dirty(folio))
		folio_mark_dirty(folio);
	hl_entry_clear_bit(entry, _PAGE_BIT_DIRTY);
}

/* A translation that stayed in a TLB would never set the bits again. */
void hl_sample_flush(struct hl_scan *scan)
{
	if (scan->cleared) {
		hl_flush_tlb(scan->space->mm, 0, TLB_FLUSH_ALL);
		scan->flushes++;
	}
	scan->cleared = false;
	while (scan->held_count) {
		struct folio *folio = scan->held[--scan->held_count];

		folio_unlock(folio);
		folio_put(folio);
	}
}

/* The first time, it counts as a page that stayed for that reason. */
static void note_fixed(struct hl_scan *scan, struct hl_leaf *leaf, unsigned long address,
		       unsigned long pfn)
{
	struct hl_frame *frame = hl_leaf_frame(leaf, pfn);
	u32 pages = hl_frame_pages(frame);

	if (!frame->stuck) {
		hl_stat_add(&hl_stats.skips[scan->fixed.reason], pages);
		if (trace_hotlift_skip_enabled())
			hl_trace_fixed(scan->space->mm, address, pfn, pages, leaf->tier,
				       scan->fixed.reason);
	}
	if (scan->fixed.reason == HOTLIFT_SKIP_A_MEMPOLICY &&
	    frame->pass != scan->account->census.pass)
		scan->part->pages_fixed_by_policy += pages;
	hl_tally_fixed(&scan->account->census, frame, leaf->tier);
}

/* Return: false if the page is to be left to the sampling of the other size. */
static bool change_size(struct hl_scan *scan, struct hl_leaf *leaf, unsigned long pfn,
			enum hl_size size)
{
	struct folio *folio = page_folio(pfn_to_page(pfn));

	/* Another process may map the huge page whole. */
	if (size == HL_BASE && hl_owner_of(scan->worker, leaf->frames) && folio_test_large(folio) &&
	    folio_entire_mapcount(folio))
		return false;
	memset(leaf->frames, 0, HL_LEAF_FRAMES * sizeof(*leaf->frames));
	leaf->frames->huge = size;
	return true;
}

/* A user's own limit must not push out pages that others use too. */
static u64 claim_of(const struct hl_account *account)
{
	if (account->by_user)
		return account->budget.limit_pages;
	return U64_MAX - (account->census.owner == HL_COMMON_ACCOUNT);
}

/* A shared page goes to the best claim, or stays with the first. Others' hits count there. */
static bool note_for_owner(struct hl_scan *scan, struct hl_leaf *leaf, unsigned long pfn,
			   bool accessed)
{
	struct hl_frame *frame = hl_leaf_frame(leaf, pfn);
	struct hl_account *owner = hl_owner_of(scan->worker, frame);

	if (!owner || claim_of(owner) < claim_of(scan->account))
		return false;
	/* A table that is shared counts as one mapping. */
	if (!(scan->pooled && scan->part->shares_tables) &&
	    !hl_folio_is_shared(page_folio(pfn_to_page(pfn))))
		return false;
	/* The owner has ended a pass without reading the page, so it no longer maps it. */
	if (frame->sample == HL_MARKED && frame->pass != owner->census.pass)
		return false;
	if (accessed && scan->slice->hit == HL_EARLY)
		hl_tally_early(&owner->census, frame, leaf->tier);
	else if (accessed && frame->pass == owner->census.pass && frame->sample == HL_MISS)
		hl_tally_slowly(&owner->census, frame, leaf->tier, HL_LATE, false);
	return true;
}

/* Return: whether the page is the account's to sample. If so, its record is ready for that. */
bool hl_sample_claim(struct hl_scan *scan, struct hl_leaf *leaf, unsigned long address,
		     unsigned long pfn, bool accessed, enum hl_size size)
{
	u8 account = scan->account->census.owner;
	bool fixed = hl_sample_is_fixed(scan, pfn);

	if (fixed && scan->slice->hit == HL_EARLY)
		return false;
	if (leaf->frames->huge != size && !change_size(scan, leaf, pfn, size))
		return false;
	if (hl_leaf_frame(leaf, pfn)->owner != account &&
	    note_for_owner(scan, leaf, pfn, accessed && !fixed))
		return false;
	leaf->owners |= hl_owner_bit(account);
	if (size == HL_HUGE)
		leaf->frames->apart = scan->pooled;
	if (fixed)
		note_fixed(scan, leaf, address, pfn);
	return !fixed;
}
