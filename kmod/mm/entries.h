/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_ENTRIES_H
#define _HOTLIFT_MM_ENTRIES_H

/* Which mappings and page-table entries are ours to look at. */
#include <linux/fs.h>
#include <linux/memory_hotplug.h>
#include <linux/mm.h>

static inline bool hl_vma_is_manageable(const struct vm_area_struct *vma)
{
	return !(vma->vm_flags & (VM_IO | VM_PFNMAP | VM_HUGETLB)) && !vma_is_dax(vma);
}

/* Only the sampling of huge pages looks at these. */
static inline bool hl_vma_is_pooled(const struct vm_area_struct *vma)
{
	return vma->vm_flags & VM_HUGETLB;
}

/* Processes that map the same GiB of hugetlbfs can share its table of PMDs. */
static inline bool hl_vma_may_share_tables(const struct vm_area_struct *vma)
{
	return hl_vma_is_pooled(vma) && (vma->vm_flags & VM_MAYSHARE) &&
	       vma->vm_end - vma->vm_start >= PUD_SIZE;
}

/* The mmap lock does not keep a table that is shared. */
static inline bool hl_vma_trylock_tables(struct vm_area_struct *vma)
{
	return !hl_vma_may_share_tables(vma) || i_mmap_trylock_read(vma->vm_file->f_mapping);
}

static inline void hl_vma_unlock_tables(struct vm_area_struct *vma)
{
	if (hl_vma_may_share_tables(vma))
		i_mmap_unlock_read(vma->vm_file->f_mapping);
}

static inline bool hl_pte_maps_memory(pte_t pte)
{
	return pte_present(pte) && !pte_special(pte);
}

static inline bool hl_pmd_is_table(pmd_t pmd)
{
	return pmd_present(pmd) && !pmd_leaf(pmd);
}

/* A VMA under the same PUD must keep the tables. */
static inline pud_t *hl_find_pud(struct mm_struct *mm, unsigned long address)
{
	pgd_t *pgd = pgd_offset(mm, address);
	p4d_t *p4d;

	if (pgd_none(READ_ONCE(*pgd)))
		return NULL;
	p4d = p4d_offset(pgd, address);
	return p4d_none(READ_ONCE(*p4d)) ? NULL : pud_offset(p4d, address);
}

/* Likewise. Return: NULL if there is no table of PMDs. */
static inline pmd_t *hl_find_pmd(struct mm_struct *mm, unsigned long address)
{
	pud_t *entry = hl_find_pud(mm, address), pud;

	if (!entry)
		return NULL;
	pud = READ_ONCE(*entry);
	return pud_present(pud) && !pud_leaf(pud) ? pmd_offset(&pud, address) : NULL;
}

/* Return: the next address at which hl_find_pmd() may succeed, when it has failed at @address. */
static inline unsigned long hl_end_of_gap(struct mm_struct *mm, unsigned long address)
{
	pgd_t *pgd = pgd_offset(mm, address);

	if (pgd_none(READ_ONCE(*pgd)))
		return (address & PGDIR_MASK) + PGDIR_SIZE;
	if (p4d_none(READ_ONCE(*p4d_offset(pgd, address))))
		return (address & P4D_MASK) + P4D_SIZE;
	return (address & PUD_MASK) + PUD_SIZE;
}

/* Not the huge zero page, which belongs to nobody. */
static inline bool hl_pmd_maps_huge_page(pmd_t pmd)
{
	struct page *page;

	if (!pmd_present(pmd) || !pmd_trans_huge(pmd))
		return false;
	page = pfn_to_online_page(pmd_pfn(pmd));
	return page && READ_ONCE(page_folio(page)->mapping);
}

/* The CPU sets these bits without taking the page-table lock. */
static inline bool hl_entry_clear_bit(void *entry, int bit)
{
	return test_and_clear_bit(bit, entry);
}

#endif /* _HOTLIFT_MM_ENTRIES_H */
