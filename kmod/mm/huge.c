// SPDX-License-Identifier: GPL-2.0
/* Opening a huge page to see its base pages, and then rejoining or splitting it. */
#include <linux/pagemap.h>

#include "compat/mm.h"
#include "fence.h"
#include "huge.h"
#include "lock.h"
#include "park.h"
#include "soft_dirty.h"
#include "stats.h"

/* Only anonymous memory keeps its PTEs: a file's would be faulted back in as a PMD. */
static struct vm_area_struct *find_anon_vma(struct mm_struct *mm, unsigned long address)
{
	struct vm_area_struct *vma = vma_lookup(mm, address);

	if (!vma || !vma_is_anonymous(vma) || !IS_ALIGNED(address, PMD_SIZE) ||
	    vma->vm_end - address < PMD_SIZE)
		return NULL;
	return vma;
}

/* Maps a huge page with PTEs, each with an accessed bit. The folio stays whole. */
bool hl_huge_open(struct mm_struct *mm, unsigned long address)
{
	struct vm_area_struct *vma;
	bool opened;

	if (!hl_mm_lock(mm, false))
		return false;
	vma = find_anon_vma(mm, address);
	/* What the program itself keeps from being collapsed could not be rejoined. */
	opened = vma && !test_bit(MMF_DISABLE_THP, &mm->flags) &&
		 (!(vma->vm_flags & VM_NOHUGEPAGE) || hl_fence_covers(vma));
	if (opened)
		hl_kernel(split_huge_pmd_address)(vma, address, false, NULL);
	hl_mm_unlock(mm, false);
	return opened;
}

struct first_page {
	unsigned long pfn;
	bool huge;
};

static int read_first_page(pmd_t *pmd, unsigned long address, unsigned long end,
			   struct mm_walk *walk)
{
	struct first_page *page = walk->private;
	pmd_t entry = READ_ONCE(*pmd);
	spinlock_t *ptl;
	pte_t *pte;

	if (pmd_present(entry) && pmd_trans_huge(entry)) {
		*page = (struct first_page){ .pfn = pmd_pfn(entry), .huge = true };
		return 0;
	}
	pte = hl_pte_map_lock(walk->mm, pmd, address, &ptl);
	if (!pte)
		return 0;
	if (pte_present(ptep_get(pte)))
		page->pfn = pte_pfn(ptep_get(pte));
	hl_pte_unmap_unlock(pte, ptl);
	return 0;
}

static struct first_page look_up(struct mm_struct *mm, unsigned long address)
{
	static const struct mm_walk_ops ops = { .pmd_entry = read_first_page };
	struct first_page page = {};

	hl_kernel(walk_page_range)(mm, address, address + PAGE_SIZE, &ops, &page);
	return page;
}

/**
 * hl_huge_rejoin() - Map an opened huge page with a PMD again.
 * @mm: its address space
 * @address: its address
 * @pfn: its first frame, to tell whether it is still there
 *
 * The kernel can only do this by copying it to a new huge page on the same node.
 *
 * Return: the first frame of the huge page now at @address, or 0.
 */
unsigned long hl_huge_rejoin(struct mm_struct *mm, unsigned long address, unsigned long pfn)
{
	bool fenced = hl_fence_open(mm, address);
	struct vm_area_struct *vma, *previous;
	struct first_page page = {};

	/* Collapsing queues for the write lock, so first see that nobody is stuck holding it. */
	if (hl_mm_lock(mm, true)) {
		mmap_write_downgrade(mm);
		vma = find_anon_vma(mm, address);
		/* This drops the lock and takes it again. */
		if (vma && look_up(mm, address).pfn == pfn) {
			previous = vma;
			hl_kernel(madvise_collapse)(vma, &previous, address, address + PMD_SIZE);
		}
		page = look_up(mm, address);
		hl_mm_unlock(mm, false);
	}
	if (fenced)
		hl_fence_raise(mm, address);
	return page.huge ? page.pfn : 0;
}

/* The caller holds the only extra reference, which stays with the first page. */
bool hl_huge_split(struct folio *folio, const struct hl_mapping *mapping)
{
	const struct hl_move whole = { .folio = folio,
				       .mapping = *mapping,
				       .pfn = folio_pfn(folio),
				       .pages = folio_nr_pages(folio) };
	struct hl_soft_dirty_guard guard;
	bool split = false;

	hl_park(&whole, 1);
	hl_soft_dirty_begin(&guard, &whole, 1);
	if (folio_trylock(folio)) {
		split = folio_test_large(folio) && !hl_split_folio(folio);
		folio_unlock(folio);
	}
	hl_soft_dirty_end(&guard, &whole, 1);
	if (split)
		hl_stat_add(&hl_stats.moves[HOTLIFT_MOVES_A_HUGE_SPLIT], 1);
	return split;
}

/* Also keeps khugepaged from undoing it. For the engine thread. */
bool hl_huge_split_for_good(struct folio *folio, const struct hl_mapping *mapping)
{
	bool collapsible = folio_test_pmd_mappable(folio) && folio_test_anon(folio);

	if (!hl_huge_split(folio, mapping))
		return false;
	if (collapsible)
		hl_fence_raise(mapping->mm, mapping->address);
	return true;
}
