// SPDX-License-Identifier: GPL-2.0
/*
 * Migration of anonymous folios to and from their shadows. migrate_pages() frees
 * the source and copies every byte, so this takes the same steps itself: unmap
 * behind migration entries, check that nobody else holds the folio, bring the
 * target up to date, and map that instead.
 */
#include <linux/highmem.h>
#include <linux/mm.h>
#include <linux/mm_inline.h>
#include <linux/pagemap.h>
#include <linux/uaccess.h>

#include "compat/mm.h"
#include "exchange.h"
#include "host/stats.h"
#include "shadow.h"

#define PAGE_WORDS (PAGE_SIZE / sizeof(u64))
#define LINE_WORDS (L1_CACHE_BYTES / sizeof(u64))

/*
 * The shadow is compared, not trusted: no dirty bit decides what is written, so
 * neither DMA nor a frame that changed hands can leave a stale line behind.
 *
 * Return: the bytes written, or -EHWPOISON.
 */
static int write_changed_lines(struct hl_batch *batch, u64 *shadow, const u64 *page)
{
	u64 *before = batch->scratch[0], *after = batch->scratch[1];
	int written = 0;
	u32 line, i;

	/* A memory error is fatal to the kernel in any read but this kind of copy. */
	if (copy_mc_to_kernel(before, shadow, PAGE_SIZE) ||
	    copy_mc_to_kernel(after, page, PAGE_SIZE))
		return -EHWPOISON;
	for (line = 0; line < PAGE_WORDS; line += LINE_WORDS) {
		u64 difference = 0;

#pragma GCC unroll 8
		for (i = 0; i < LINE_WORDS; i++)
			difference |= before[line + i] ^ after[line + i];
		if (difference) {
			memcpy(shadow + line, after + line, L1_CACHE_BYTES);
			written += L1_CACHE_BYTES;
		}
	}
	return written;
}

struct copy {
	u32 changed_pages;
	u32 written_bytes;
};

static bool copy_contents(struct hl_batch *batch, const struct hl_move *move, struct copy *copy)
{
	int written;
	u32 i;

	for (i = 0; i < move->pages; i++) {
		void *to = page_address(folio_page(move->target, i));
		void *from = page_address(folio_page(move->folio, i));

		if (move->onto_shadow)
			written = write_changed_lines(batch, to, from);
		else
			written = copy_mc_to_kernel(to, from, PAGE_SIZE) ? -EHWPOISON : PAGE_SIZE;
		if (written < 0)
			return false;
		copy->changed_pages += written > 0;
		copy->written_bytes += written;
		cond_resched();
	}
	return true;
}

static void count_evictions(u32 pages, const struct copy *copy)
{
	u64 *stats = hl_stats.shadows;

	hl_stat_add(&stats[HOTLIFT_SHADOWS_A_DIRTY_EVICTIONS], copy->changed_pages);
	hl_stat_add(&stats[HOTLIFT_SHADOWS_A_CLEAN_EVICTIONS], pages - copy->changed_pages);
	hl_stat_add(&stats[HOTLIFT_SHADOWS_A_WRITTEN_BYTES], copy->written_bytes);
	hl_stat_add(&stats[HOTLIFT_SHADOWS_A_AVOIDED_BYTES],
		    pages * PAGE_SIZE - copy->written_bytes);
}

/* Locks both folios and unmaps the source. A folio that is refused takes the usual way. */
static bool unmap(struct hl_move *move)
{
	struct folio *folio = move->folio;

	if (!folio_trylock(folio))
		return false;
	if (!folio_test_anon(folio) || folio_test_ksm(folio) || folio_test_swapcache(folio) ||
	    folio_test_mlocked(folio) || hl_folio_partly_mapped(folio))
		goto unlock;
	/* Once the folio is unmapped, nothing else keeps its anon_vma alive. */
	move->anon_vma = hl_kernel(folio_get_anon_vma)(folio);
	if (!move->anon_vma)
		goto unlock;
	if (!folio_trylock(move->target)) {
		hl_put_anon_vma(move->anon_vma);
		goto unlock;
	}
	move->awaits_split = hl_folio_awaits_split(folio);
	hl_try_to_migrate(folio);
	return true;

unlock:
	folio_unlock(folio);
	return false;
}

/* Return: whether the target took the source's place. If not, the source is mapped again. */
static bool remap(struct hl_batch *batch, struct hl_move *move)
{
	struct folio *folio = move->folio, *target = move->target;
	struct copy copy = {};
	bool moved, dirty;

	/* Any reference but ours, such as one for I/O in flight, could write behind the copy. */
	moved = !folio_mapped(folio) && folio_ref_count(folio) == 1 &&
		copy_contents(batch, move, &copy) && !hl_folio_is_poisoned(target) &&
		!folio_migrate_mapping(NULL, target, folio, 0);
	if (moved) {
		folio_migrate_flags(target, folio);
		folio_add_lru(target);
	}
	if (moved && move->onto_shadow)
		count_evictions(move->pages, &copy);
	if (moved && move->awaits_split)
		hl_folio_defer_split(target);
	/* The entries come back clean, so that a dirty one means a write to the new frame. */
	dirty = moved && folio_test_clear_dirty(target);
	hl_kernel(remove_migration_ptes)(folio, moved ? target : folio, 0);
	if (dirty)
		folio_set_dirty(target);
	hl_put_anon_vma(move->anon_vma);
	folio_unlock(target);
	folio_unlock(folio);
	return moved;
}

static void conclude(struct hl_batch *batch, struct hl_move *move)
{
	struct folio *folio = move->folio;
	/* Read while the folio is still what it was when it was isolated. */
	int isolated = NR_ISOLATED_ANON + folio_is_file_lru(folio);
	LIST_HEAD(failed);

	move->moved = remap(batch, move);
	move->folio = NULL;
	if (!move->moved) {
		count_vm_events(PGMIGRATE_FAIL, move->pages);
		list_add(&folio->lru, &failed);
		hl_kernel(putback_movable_pages)(&failed);
		return;
	}
	count_vm_events(PGMIGRATE_SUCCESS, move->pages);
	count_vm_events(THP_MIGRATION_SUCCESS, move->pages == HL_HUGE_PAGES);
	node_stat_mod_folio(folio, isolated, -(long)move->pages);
	if (hl_batch_fills_fast_tier(batch) && batch->keep_shadows)
		hl_shadow_keep(folio, move->target, move->mapping.mm);
	else
		hl_folio_release(folio);
	folio_put(move->target);
}

/*
 * Takes the moves that make or use a shadow, and clears their @folio. It also takes large folios
 * that PTEs map. Unmapping marks those as partly mapped, and migrate_pages() hands the mark on,
 * so that reclaim would split them and free their pages of zeros.
 */
void hl_exchange(struct hl_batch *batch)
{
	bool making_shadows = hl_batch_fills_fast_tier(batch) && batch->keep_shadows;
	struct hl_move *move, *end = batch->moves + batch->count;

	for (move = batch->moves; move < end; move++) {
		bool by_ptes = move->pages > 1 && !move->by_pmd;

		move->exchanged = (making_shadows || move->onto_shadow || by_ptes) && unmap(move);
		cond_resched();
	}
	hl_unmap_flush();
	for (move = batch->moves; move < end; move++)
		if (move->exchanged)
			conclude(batch, move);
}
