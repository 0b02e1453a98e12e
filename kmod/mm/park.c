// SPDX-License-Identifier: GPL-2.0
/*
 * Batches the TLB flushes of a move on kernels whose unmapping cannot.
 *
 * Unmapping flushes each PTE that a CPU could have cached. So the PTEs are first
 * made inaccessible, as NUMA balancing does to take its hints, and flushed all at
 * once. A thread that touches one before it is unmapped takes a hinting fault, which
 * restores it. If the move fails we do, since that fault could start a migration.
 */
#include <linux/mm.h>
#include <linux/mm_inline.h>
#include <linux/pagemap.h>

#include "compat/mm.h"
#include "lock.h"
#include "park.h"
#include "rmap.h"

/* Like a NUMA hinting entry, it keeps its write bit. pte_modify() needs an unexported mask. */
static void toggle_parked(struct page_vma_mapped_walk *walk)
{
	pte_t pte = ptep_modify_prot_start(walk->vma, walk->address, walk->pte);
	pteval_t toggled = pte_val(pte) ^ (_PAGE_PRESENT | _PAGE_PROTNONE);

	ptep_modify_prot_commit(walk->vma, walk->address, walk->pte, pte,
				__pte(flip_protnone_guard(pte_val(pte), toggled, PTE_PFN_MASK)));
}

static void park_folio(struct mm_struct *mm, struct folio *folio, unsigned long address)
{
	struct vm_area_struct *vma = vma_lookup(mm, address);
	struct page_vma_mapped_walk walk = hl_folio_vma_walk(folio, vma, address);

	if (!vma || !vma_is_accessible(vma) || (vma->vm_flags & (VM_HUGETLB | VM_PFNMAP | VM_IO)))
		return;
	/* The walk of a large folio trusts the address to belong to the folio's offset. */
	if (vma->vm_pgoff + ((address - vma->vm_start) >> PAGE_SHIFT) - walk.pgoff >= walk.nr_pages)
		return;
	while (hl_kernel(page_vma_mapped_walk)(&walk))
		if (walk.pte && (pte_flags(ptep_get(walk.pte)) & _PAGE_PRESENT))
			toggle_parked(&walk);
}

static void park_space(struct mm_struct *mm, const struct hl_move *moves, u32 count,
		       unsigned long *done)
{
	bool locked = hl_mm_lock(mm, false);
	u32 i;

	/* While this is up, others flush parked PTEs as if they were still present. */
	if (locked)
		inc_tlb_flush_pending(mm);
	for_each_clear_bit(i, done, count) {
		if (moves[i].mapping.mm != mm)
			continue;
		__set_bit(i, done);
		if (locked)
			park_folio(mm, moves[i].folio, moves[i].mapping.address);
	}
	if (!locked)
		return;
	hl_flush_tlb(mm, 0, TLB_FLUSH_ALL);
	dec_tlb_flush_pending(mm);
	hl_mm_unlock(mm, false);
}

/* Parks the mapping that each move names. Other mappings flush as they are unmapped. */
void hl_park(const struct hl_move *moves, u32 count)
{
	DECLARE_BITMAP(done, HL_BATCH_PAGES) = {};
	u32 i;

	if (HL_UNMAP_BATCHES_FLUSHES)
		return;
	/* A huge PMD needs one flush anyway. */
	for (i = 0; i < count; i++)
		if (moves[i].by_pmd || !moves[i].mapping.mm)
			__set_bit(i, done);
	for_each_clear_bit(i, done, count)
		park_space(moves[i].mapping.mm, moves, count, done);
}

/* mprotect() changes a VMA's flags before its entries, so they are read under the table's lock. */
static bool unpark_mapping(struct folio *folio, struct vm_area_struct *vma, unsigned long address,
			   void *mm)
{
	struct page_vma_mapped_walk walk = hl_folio_vma_walk(folio, vma, address);

	while (vma->vm_mm == mm && hl_kernel(page_vma_mapped_walk)(&walk))
		if (walk.pte && pte_protnone(ptep_get(walk.pte)) && vma_is_accessible(vma))
			toggle_parked(&walk);
	return true;
}

/* For a folio that stayed, once it is mapped again. */
void hl_unpark(const struct hl_move *move)
{
	struct rmap_walk_control control = { .arg = move->mapping.mm, .rmap_one = unpark_mapping };

	if (!HL_UNMAP_BATCHES_FLUSHES && !move->by_pmd)
		hl_walk_frames(move->pfn, move->pages, &control, false);
}
