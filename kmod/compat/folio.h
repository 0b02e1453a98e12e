/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_COMPAT_FOLIO_H
#define _HOTLIFT_COMPAT_FOLIO_H

/* One spelling for what kernels do to folios differently, or inline over an import. */
#include <linux/page_idle.h>
#include <linux/pagemap.h>

#include "imports.h"

/* Of a page or a folio. */
#define hl_flags_of(page) (&(page)->flags HL_IF(HL_HAVE_FLAGS_STRUCT, .f))

/* What migrate_pages() hands to its callbacks. */
#if HL_HAVE_MIGRATE_FOLIOS
#define hl_migrant folio
#define hl_migrant_folio(migrant) (migrant)
#else
#define hl_migrant page
#define hl_migrant_folio(migrant) page_folio(migrant)
#endif
#define hl_folio_migrant(folio) ((struct hl_migrant *)(folio))

/* If not, unmapping flushes the TLB for each page, unless park.c has been there first. */
#define HL_UNMAP_BATCHES_FLUSHES HL_HAVE_MIGRATE_FOLIOS

/* The folio's contents may still change until hl_unmap_flush(). */
static inline void hl_try_to_migrate(struct folio *folio)
{
	hl_kernel(try_to_migrate)(folio, HL_UNMAP_BATCHES_FLUSHES ? TTU_BATCH_FLUSH : 0);
}

static inline void hl_unmap_flush(void)
{
	hl_kernel(try_to_unmap_flush)();
}

static inline void hl_put_anon_vma(struct anon_vma *anon_vma)
{
	if (anon_vma && atomic_dec_and_test(&anon_vma->refcount))
		hl_kernel(__put_anon_vma)(anon_vma);
}

/* As DEFINE_FOLIO_VMA_WALK(), which can need an unexported function for hugetlb's sake. */
static inline struct page_vma_mapped_walk
hl_folio_vma_walk(struct folio *folio, struct vm_area_struct *vma, unsigned long address)
{
	struct page_vma_mapped_walk walk = { .pfn = folio_pfn(folio),
					     .nr_pages = folio_nr_pages(folio),
					     .pgoff = folio->index,
					     .vma = vma,
					     .address = address };

#if HL_HAVE_ANON_PGOFF
	walk.pgoff_is_anon = folio_test_anon(folio);
#endif
	return walk;
}

/* Tells reclaim of an accessed bit that we cleared. */
static inline void hl_folio_note_young(struct folio *folio)
{
	if (!IS_ENABLED(CONFIG_PAGE_IDLE_FLAG)) {
		if (folio_test_large(folio) && folio_test_hugetlb(folio))
			return;
		/* The multi-generational LRU values a mark far below an accessed bit. */
		if (READ_ONCE(*hl_flags_of(folio)) & LRU_GEN_MASK)
			hl_kernel(folio_activate)(folio);
		else
			folio_mark_accessed(folio);
		/* Activation clears this, and khugepaged would then take the page for unused. */
		if (!folio_test_referenced(folio))
			folio_set_referenced(folio);
		return;
	}
	if (folio_test_idle(folio))
		folio_clear_idle(folio);
	if (!folio_test_young(folio))
		folio_set_young(folio);
}

static inline bool hl_folio_isolate(struct folio *folio)
{
	int result = hl_kernel(folio_isolate_lru)(folio);

	return HL_HAVE_INT_ISOLATE ? !result : result;
}

static inline bool hl_folio_is_shared(struct folio *folio)
{
#if HL_HAVE_MAYBE_SHARED
	return folio_maybe_mapped_shared(folio);
#elif HL_HAVE_LIKELY_SHARED
	return folio_likely_mapped_shared(folio);
#else
	long i;

	if (folio_test_hugetlb(folio))
		return folio_entire_mapcount(folio) > 1;
	/* Page by page, since a write after a fork unshares only one of a huge page's. */
	for (i = 0; i < folio_nr_pages(folio); i++)
		if (page_mapcount(folio_page(folio, i)) > 1)
			return true;
	return false;
#endif
}

/* Into base pages, all but the first of which go on @tails. */
static inline int hl_split_folio(struct folio *folio, struct list_head *tails)
{
#if HL_HAVE_MIN_FOLIO_ORDER
	/* Where blocks are larger than pages, a file has no base pages. */
	if (!folio_test_anon(folio) && folio->mapping && mapping_min_folio_order(folio->mapping))
		return -EINVAL;
#endif
#if HL_HAVE_SPLIT_INNER || HL_HAVE_SPLIT_TO_ORDER
	return hl_kernel(HL_SPLIT)(&folio->page, tails, 0);
#else
	return hl_kernel(HL_SPLIT)(&folio->page, tails);
#endif
}

/* Counts one PMD in place of the PTEs that were a locked, anonymous huge page's only mappings. */
static inline void hl_folio_remap_by_pmd(struct folio *folio, struct vm_area_struct *vma,
					 unsigned long address)
{
#if HL_HAVE_FOLIO_RMAP
	/* In this order it never looks partly mapped. */
	hl_kernel(folio_add_anon_rmap_pmd)(folio, &folio->page, vma, address, RMAP_NONE);
	hl_kernel(folio_remove_rmap_ptes)(folio, &folio->page, HPAGE_PMD_NR, vma);
#else
	int i;

	/* By hand, since page_remove_rmap() would queue it for splitting. */
	atomic_inc(compound_mapcount_ptr(&folio->page));
	for (i = 0; i < HPAGE_PMD_NR; i++)
		atomic_dec(&folio_page(folio, i)->_mapcount);
	mod_lruvec_page_state(&folio->page, NR_ANON_THPS, HPAGE_PMD_NR);
#endif
}

/* Return: whether the source of a finished migration could be stripped of its past. */
static inline bool hl_folio_disown(struct folio *folio)
{
#if !HL_HAVE_MEMCG_REPLACE
	/* The split queue belongs to the cgroup, so the folio must be off it to be uncharged. */
#if HL_HAVE_MIGRATE_FOLIOS
	if (folio_test_large(folio) && !list_empty(&folio->_deferred_list))
#else
	if (folio_test_large(folio) && !list_empty(page_deferred_list(&folio->page)))
#endif
		return false;
	if (!mem_cgroup_disabled())
		hl_kernel(__mem_cgroup_uncharge)(folio);
#endif
#if HL_HAVE_MTHP_ANON_COUNT
	/* Freeing would have undone the count. */
	if (folio_test_large(folio))
		this_cpu_dec(hl_mthp_stats->stats[folio_order(folio)][MTHP_STAT_NR_ANON]);
#endif
	return true;
}

#if HL_HAVE_PARTIALLY_MAPPED

/* Migration would split such a folio on its own account. */
static inline bool hl_folio_partly_mapped(struct folio *folio)
{
	return folio_order(folio) > 1 && folio_test_partially_mapped(folio);
}

/* By anyone but its mappers and the caller. Unmapping it for nothing would leave that mark. */
static inline bool hl_large_folio_is_held(struct folio *folio)
{
	return folio_test_large(folio) && folio_test_anon(folio) && !folio_test_swapcache(folio) &&
	       folio_ref_count(folio) > folio_mapcount(folio) + 1;
}

/* The shrinker looks through this queue for huge pages that are mostly zeros. */
static inline bool hl_folio_awaits_split(struct folio *folio)
{
	/* Without the queue's lock, as the kernel's own migration reads it. */
	return folio_order(folio) > 1 && !data_race(list_empty(&folio->_deferred_list));
}

static inline void hl_folio_defer_split(struct folio *folio)
{
	hl_kernel(deferred_split_folio)(folio, false);
}

#else

static inline bool hl_folio_partly_mapped(struct folio *folio)
{
	return false;
}

static inline bool hl_large_folio_is_held(struct folio *folio)
{
	return false;
}

/* Migration does not carry a place in the deferred-split queue over. */
static inline bool hl_folio_awaits_split(struct folio *folio)
{
	return false;
}

static inline void hl_folio_defer_split(struct folio *folio)
{
}

#endif

/* Newer kernels move only the balloon's and zsmalloc's pages. @folio is locked. */
static inline void hl_folio_set_movable(struct folio *folio, const struct movable_operations *ops)
{
#if HL_HAVE_MOVABLE_PAGES
	__SetPageMovable(&folio->page, ops);
#endif
}

/* It keeps the mark by which a migration under way tells it from a page of the LRU. */
static inline void hl_folio_clear_movable(struct folio *folio)
{
#if HL_HAVE_MOVABLE_PAGES
	__ClearPageMovable(&folio->page);
#endif
}

#endif /* _HOTLIFT_COMPAT_FOLIO_H */
