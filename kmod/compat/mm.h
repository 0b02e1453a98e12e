/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_COMPAT_MM_H
#define _HOTLIFT_COMPAT_MM_H

/* One spelling for what kernels do to address spaces differently, or inline over an import. */
#include "folio.h"

static inline struct mempolicy *hl_vma_policy(struct vm_area_struct *vma, unsigned long address)
{
#if HL_HAVE_POLICY_INDEX
	pgoff_t interleave_index;

	return hl_kernel(__get_vma_policy)(vma, address, &interleave_index);
#else
	return hl_kernel(__get_vma_policy)(vma, address);
#endif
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

static inline void hl_split_pmd(struct vm_area_struct *vma, unsigned long address)
{
#if HL_HAVE_SPLIT_PMD_FOLIO
	hl_kernel(split_huge_pmd_address)(vma, address, false, NULL);
#else
	hl_kernel(split_huge_pmd_address)(vma, address, false);
#endif
}

/* Return: NULL if there is no page table. On newer kernels one can be freed at any time. */
static inline pte_t *hl_pte_map_lock(struct mm_struct *mm, pmd_t *pmd, unsigned long address,
				     spinlock_t **ptl)
{
#ifdef HL_PTE_MAP_LOCK
	return hl_kernel(HL_PTE_MAP_LOCK)(mm, pmd, address, ptl);
#else
	pmd_t entry = READ_ONCE(*pmd);

	if (!pmd_present(entry) || pmd_leaf(entry) || pmd_bad(entry))
		return NULL;
	*ptl = pte_lockptr(mm, pmd);
	spin_lock(*ptl);
	/* Sparse cannot follow a lock that depends on a returned pointer. */
	__release(*ptl);
	return pte_offset_map(pmd, address);
#endif
}

static inline void hl_pte_unmap_unlock(pte_t *pte, spinlock_t *ptl)
{
	/* Sparse does not see what was taken. */
#ifdef HL_PTE_MAP_LOCK
	__acquire(RCU);
#endif
	__acquire(ptl);
	pte_unmap_unlock(pte, ptl);
}

static inline bool hl_mmap_write_trylock(struct mm_struct *mm)
{
	if (!down_write_trylock(&mm->mmap_lock))
		return false;
#if HL_HAVE_MM_SEQCOUNT
	/* Unlocking ends it. */
	do_raw_write_seqcount_begin(&mm->mm_lock_seq);
#endif
	return true;
}

/*
 * Keeps page faults out of @vma until the mmap lock, held for writing, is released. Unlike
 * vma_start_write() it does not wait for those under way, which can be starved or out of memory.
 *
 * Return: whether none is under way.
 */
static inline bool hl_vma_try_write(struct vm_area_struct *vma)
{
#ifdef CONFIG_PER_VMA_LOCK
#if HL_HAVE_MM_SEQCOUNT
	WRITE_ONCE(vma->vm_lock_seq, vma->vm_mm->mm_lock_seq.sequence);
#else
	WRITE_ONCE(vma->vm_lock_seq, vma->vm_mm->mm_lock_seq);
#endif
	/* A reader announces itself with a locked instruction, and then reads that number. */
	smp_mb();
#if HL_HAVE_VMA_REFCOUNT
	return refcount_read(&vma->vm_refcnt) == 1;
#else
	return !rwsem_is_locked(&vma->vm_lock->lock);
#endif
#else
	return true;
#endif
}

#ifdef VM_SHADOW_STACK
#define HL_VM_SHADOW_STACK VM_SHADOW_STACK
#else
#define HL_VM_SHADOW_STACK VM_NONE
#endif

/* A read-only entry may keep its dirty bit in another place. */
#ifdef _PAGE_DIRTY_BITS
#define HL_DIRTY_BITS _PAGE_DIRTY_BITS
#else
#define HL_DIRTY_BITS _PAGE_DIRTY
#endif

/* Whether a secondary MMU, such as a virtual machine's, has seen an access to the page. */
static inline bool hl_secondary_test_young(struct mm_struct *mm, unsigned long address)
{
#ifdef CONFIG_MMU_NOTIFIER
	return hl_kernel(__mmu_notifier_test_young)(mm, address);
#else
	return false;
#endif
}

/* The same for any page of a range, whose bits it clears. */
static inline bool hl_secondary_clear_young(struct mm_struct *mm, unsigned long start,
					    unsigned long end)
{
#ifdef CONFIG_MMU_NOTIFIER
	return hl_kernel(__mmu_notifier_clear_young)(mm, start, end);
#else
	return false;
#endif
}

/* Secondary MMUs drop the range, and do not map it again until hl_secondary_end(). */
static inline void hl_secondary_begin(struct mmu_notifier_range *range, struct mm_struct *mm,
				      unsigned long start, unsigned long end)
{
#ifdef CONFIG_MMU_NOTIFIER
	*range = (struct mmu_notifier_range){ .mm = mm,
					      .start = start,
					      .end = end,
					      .flags = MMU_NOTIFIER_RANGE_BLOCKABLE,
					      .event = MMU_NOTIFY_CLEAR };
#if HL_HAVE_NOTIFIER_VMA
	range->vma = find_vma(mm, start);
#endif
	if (mm_has_notifiers(mm))
		hl_kernel(__mmu_notifier_invalidate_range_start)(range);
#endif
}

static inline void hl_secondary_end(struct mmu_notifier_range *range)
{
#ifdef CONFIG_MMU_NOTIFIER
	if (!mm_has_notifiers(range->mm))
		return;
#if HL_HAVE_NOTIFIER_ONLY_END
	hl_kernel(__mmu_notifier_invalidate_range_end)(range, false);
#else
	hl_kernel(__mmu_notifier_invalidate_range_end)(range);
#endif
#endif
}

#endif /* _HOTLIFT_COMPAT_MM_H */
