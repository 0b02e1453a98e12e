// SPDX-License-Identifier: GPL-2.0
/* Splits a large folio into base pages, where the program cannot tell. */
#include <linux/mm.h>
#include <linux/mm_inline.h>
#include <linux/pagemap.h>
#include <linux/userfaultfd_k.h>

#include "batch.h"
#include "compat/mm.h"
#include "host/stats.h"
#include "park.h"
#include "rmap.h"
#include "soft_dirty.h"
#include "split.h"

static bool check_watchers(struct folio *folio, struct vm_area_struct *vma, unsigned long address,
			   void *watched)
{
	if (userfaultfd_armed(vma) || hl_shared_writes_are_tracked(vma))
		*(bool *)watched = true;
	return !*(bool *)watched;
}

/*
 * The kernel splits anything but anonymous memory by unmapping it, and the soft-dirty bits go
 * with the entries. A file's pages stay cached, and come back as they would after reclaim.
 * A write that tracking must see from now on waits for the folio's lock, which we hold.
 */
static bool may_split(struct folio *folio)
{
	bool watched = false;
	struct rmap_walk_control control = { .arg = &watched, .rmap_one = check_watchers };

	if (folio_test_anon(folio))
		return true;
	if (folio_test_swapbacked(folio))
		return false;
	hl_walk_mappers(folio, &control);
	return !watched;
}

/* As the kernel keeps them, the count follows the flag. Return: whether it changed. */
static bool set_mlocked(struct folio *folio, bool on)
{
	long pages = folio_nr_pages(folio);

	if (on ? folio_test_set_mlocked(folio) : !folio_test_clear_mlocked(folio))
		return false;
	zone_stat_mod_folio(folio, NR_MLOCK, on ? pages : -pages);
	return true;
}

/*
 * A split frees the pages that hold only zeros, which a program may have touched so as never
 * to fault on them. It spares locked memory, so the folio passes for that while it is isolated.
 * An mlock() meanwhile can lose the flag, which reclaim expects and puts right.
 */
static bool split_isolated(struct folio *folio)
{
	bool disguised = folio_test_anon(folio) && set_mlocked(folio, true);
	struct folio *piece;
	LIST_HEAD(pieces);
	int err;

	node_stat_mod_folio(folio, NR_ISOLATED_ANON + folio_is_file_lru(folio),
			    folio_nr_pages(folio));
	/* A split allows for one reference, and isolation has added a second. */
	folio_put(folio);
	err = hl_split_folio(folio, &pieces);
	folio_get(folio);
	list_add(&folio->lru, &pieces);
	list_for_each_entry(piece, &pieces, lru)
		if (disguised)
			set_mlocked(piece, false);
	hl_kernel(putback_movable_pages)(&pieces);
	return !err;
}

/* The caller holds the only extra reference, which stays with the first page. */
bool hl_split(struct folio *folio, const struct hl_mapping *mapping)
{
	struct hl_move whole = { .folio = folio,
				 .mapping = *mapping,
				 .pfn = folio_pfn(folio),
				 .pages = folio_nr_pages(folio) };
	struct hl_soft_dirty_guard guard;
	bool split = false;

	hl_park(&whole, 1);
	hl_soft_dirty_begin(&guard, &whole, 1);
	if (folio_trylock(folio)) {
		split = folio_test_large(folio) && may_split(folio) && hl_folio_isolate(folio) &&
			split_isolated(folio);
		folio_unlock(folio);
	}
	hl_soft_dirty_end(&guard, &whole, 1);
	hl_kernel(lru_add_drain)();
	if (split)
		hl_stat_add(&hl_stats.moves[HOTLIFT_MOVES_A_HUGE_SPLIT], 1);
	else
		hl_unpark(&whole);
	return split;
}
