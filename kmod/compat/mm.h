/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_COMPAT_MM_H
#define _HOTLIFT_COMPAT_MM_H

/* One spelling for what 6.1 and 6.12 spell differently, or inline over an import. */
#include <linux/page_idle.h>
#include <linux/pagemap.h>
#include <linux/shrinker.h>
#include <linux/slab.h>

#include "imports.h"

static inline void hl_put_anon_vma(struct anon_vma *anon_vma)
{
	if (anon_vma && atomic_dec_and_test(&anon_vma->refcount))
		hl_kernel(__put_anon_vma)(anon_vma);
}

static inline void hl_mpol_cond_put(struct mempolicy *policy)
{
	if (mpol_needs_cond_ref(policy))
		hl_kernel(__mpol_put)(policy);
}

static inline void hl_flush_tlb(struct mm_struct *mm, unsigned long start, unsigned long end)
{
	hl_kernel(flush_tlb_mm_range)(mm, start, end, PAGE_SHIFT, false);
}

/* As DEFINE_FOLIO_VMA_WALK(), which on 6.1 needs an unexported function for hugetlb's sake. */
static inline struct page_vma_mapped_walk
hl_folio_vma_walk(struct folio *folio, struct vm_area_struct *vma, unsigned long address)
{
	return (struct page_vma_mapped_walk){ .pfn = folio_pfn(folio),
					      .nr_pages = folio_nr_pages(folio),
					      .pgoff = folio->index,
					      .vma = vma,
					      .address = address };
}

/* Tells reclaim of an accessed bit that we cleared. */
static inline void hl_folio_note_young(struct folio *folio)
{
	if (!IS_ENABLED(CONFIG_PAGE_IDLE_FLAG)) {
		/* The multi-generational LRU values a mark far below an accessed bit. */
		if (READ_ONCE(folio->flags) & LRU_GEN_MASK)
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

/* Whether a secondary MMU, such as a virtual machine's, has seen an access. */
static inline bool hl_secondary_young(struct mm_struct *mm, unsigned long address,
				      unsigned long size, bool clear)
{
#ifdef CONFIG_MMU_NOTIFIER
	if (clear)
		return hl_kernel(__mmu_notifier_clear_young)(mm, address, address + size);
	return hl_kernel(__mmu_notifier_test_young)(mm, address);
#else
	return false;
#endif
}

#if HL_LINUX_6_1

/* Unmapping flushes the TLB for each page, unless park.c has been there first. */
#define HL_UNMAP_BATCHES_FLUSHES false

/* What migrate_pages() hands to its callbacks. */
#define hl_migrant page
#define hl_migrant_folio(migrant) page_folio(migrant)
#define hl_folio_migrant(folio) ((struct page *)(folio))

static inline bool hl_folio_isolate(struct folio *folio)
{
	return !hl_kernel(folio_isolate_lru)(folio);
}

/* Page by page, since a write after a fork unshares only one of a huge page's. */
static inline bool hl_folio_is_shared(struct folio *folio)
{
	long i;

	for (i = 0; i < folio_nr_pages(folio); i++)
		if (page_mapcount(folio_page(folio, i)) > 1)
			return true;
	return false;
}

static inline void hl_try_to_migrate(struct folio *folio)
{
	hl_kernel(try_to_migrate)(folio, 0);
}

static inline void hl_unmap_flush(void)
{
}

static inline int hl_split_folio(struct folio *folio)
{
	return hl_kernel(split_huge_page_to_list)(&folio->page, NULL);
}

static inline pte_t *hl_pte_map_lock(struct mm_struct *mm, pmd_t *pmd, unsigned long address,
				     spinlock_t **ptl)
{
	pmd_t entry = READ_ONCE(*pmd);

	/* Only a holder of the mmap lock for writing takes a page table away. */
	if (!pmd_present(entry) || pmd_large(entry) || pmd_bad(entry))
		return NULL;
	*ptl = pte_lockptr(mm, pmd);
	spin_lock(*ptl);
	/* Sparse cannot follow a lock that depends on a returned pointer. */
	__release(*ptl);
	return pte_offset_map(pmd, address);
}

static inline void hl_pte_unmap_unlock(pte_t *pte, spinlock_t *ptl)
{
	__acquire(ptl);
	pte_unmap_unlock(pte, ptl);
}

/* Like a NUMA hinting entry, it keeps its write bit. pte_modify() needs an unexported mask. */
static inline pte_t hl_pte_parked(pte_t pte)
{
	pteval_t parked = (pte_val(pte) & ~_PAGE_PRESENT) | _PAGE_PROTNONE;

	return __pte(flip_protnone_guard(pte_val(pte), parked, PTE_PFN_MASK));
}

static inline struct mempolicy *hl_vma_policy(struct vm_area_struct *vma, unsigned long address)
{
	return hl_kernel(__get_vma_policy)(vma, address);
}

static inline void hl_vma_change_flags(struct vm_area_struct *vma, vm_flags_t set, vm_flags_t clear)
{
	WRITE_ONCE(vma->vm_flags, (vma->vm_flags | set) & ~clear);
}

static inline bool hl_mmap_write_trylock(struct mm_struct *mm)
{
	return mmap_write_trylock(mm);
}

/* Return: whether the source of a finished migration could be stripped of its past. */
static inline bool hl_folio_disown(struct folio *folio)
{
	/* The queue belongs to the cgroup, so the folio must be off it to be uncharged. */
	if (folio_test_large(folio) && !list_empty(page_deferred_list(&folio->page)))
		return false;
	if (!mem_cgroup_disabled())
		hl_kernel(__mem_cgroup_uncharge)(folio);
	return true;
}

static inline bool hl_folio_partly_mapped(struct folio *folio)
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

static inline void hl_account_reclaimed(unsigned long pages)
{
	if (current->reclaim_state)
		current->reclaim_state->reclaimed_slab += pages;
}

static inline struct shrinker *hl_shrinker_create(const struct shrinker *model, const char *name)
{
	struct shrinker *shrinker = kmemdup(model, sizeof(*model), GFP_KERNEL);

	if (shrinker && register_shrinker(shrinker, "%s", name)) {
		kfree(shrinker);
		return NULL;
	}
	return shrinker;
}

static inline void hl_shrinker_destroy(struct shrinker *shrinker)
{
	unregister_shrinker(shrinker);
	kfree(shrinker);
}

#else /* 6.12 */

#define HL_UNMAP_BATCHES_FLUSHES true

#define hl_migrant folio
#define hl_migrant_folio(migrant) (migrant)
#define hl_folio_migrant(folio) (folio)

static inline bool hl_folio_isolate(struct folio *folio)
{
	return hl_kernel(folio_isolate_lru)(folio);
}

static inline bool hl_folio_is_shared(struct folio *folio)
{
	return folio_likely_mapped_shared(folio);
}

/* The folio's contents may still change until hl_unmap_flush(). */
static inline void hl_try_to_migrate(struct folio *folio)
{
	hl_kernel(try_to_migrate)(folio, TTU_BATCH_FLUSH);
}

static inline void hl_unmap_flush(void)
{
	hl_kernel(try_to_unmap_flush)();
}

static inline int hl_split_folio(struct folio *folio)
{
	/* Where blocks are larger than pages, a file has no base pages. */
	if (!folio_test_anon(folio) && folio->mapping && mapping_min_folio_order(folio->mapping))
		return -EINVAL;
	return hl_kernel(split_huge_page_to_list_to_order)(&folio->page, NULL, 0);
}

static inline pte_t *hl_pte_map_lock(struct mm_struct *mm, pmd_t *pmd, unsigned long address,
				     spinlock_t **ptl)
{
	return hl_kernel(__pte_offset_map_lock)(mm, pmd, address, ptl);
}

static inline void hl_pte_unmap_unlock(pte_t *pte, spinlock_t *ptl)
{
	/* Sparse does not see what the imported function took. */
	__acquire(RCU);
	__acquire(ptl);
	pte_unmap_unlock(pte, ptl);
}

static inline pte_t hl_pte_parked(pte_t pte)
{
	return pte;
}

static inline struct mempolicy *hl_vma_policy(struct vm_area_struct *vma, unsigned long address)
{
	pgoff_t interleave_index;

	return hl_kernel(__get_vma_policy)(vma, address, &interleave_index);
}

static inline void hl_vma_change_flags(struct vm_area_struct *vma, vm_flags_t set, vm_flags_t clear)
{
	vm_flags_mod(vma, set, clear);
}

/* In later releases of the series, unlocking ends a sequence count that locking must begin. */
static inline bool hl_mmap_write_trylock(struct mm_struct *mm)
{
	if (!down_write_trylock(&mm->mmap_lock))
		return false;
#ifdef CONFIG_PER_VMA_LOCK
	if (__same_type(mm->mm_lock_seq, seqcount_t))
		do_raw_write_seqcount_begin((seqcount_t *)&mm->mm_lock_seq);
#endif
	return true;
}

/* The charge went with the migration. Freeing would have undone the count. */
static inline bool hl_folio_disown(struct folio *folio)
{
	if (folio_test_large(folio))
		this_cpu_dec(hl_mthp_stats->stats[folio_order(folio)][MTHP_STAT_NR_ANON]);
	return true;
}

/* Migration would split such a folio on its own account. */
static inline bool hl_folio_partly_mapped(struct folio *folio)
{
	return folio_order(folio) > 1 && folio_test_partially_mapped(folio);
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

static inline void hl_account_reclaimed(unsigned long pages)
{
	mm_account_reclaimed_pages(pages);
}

static inline struct shrinker *hl_shrinker_create(const struct shrinker *model, const char *name)
{
	struct shrinker *shrinker = shrinker_alloc(model->flags, "%s", name);

	if (!shrinker)
		return NULL;
	shrinker->count_objects = model->count_objects;
	shrinker->scan_objects = model->scan_objects;
	shrinker->seeks = model->seeks;
	shrinker->batch = model->batch;
	shrinker_register(shrinker);
	return shrinker;
}

static inline void hl_shrinker_destroy(struct shrinker *shrinker)
{
	shrinker_free(shrinker);
}

#endif

#endif /* _HOTLIFT_COMPAT_MM_H */
