// SPDX-License-Identifier: GPL-2.0
/*
 * Maps a huge page with PTEs, to see its base pages, and then with a PMD again.
 *
 * The kernel's collapse will not do for the way back. It copies the page, fills holes that
 * the program made, unshares, swaps in, and waits for every CPU under the mmap lock. Here the
 * folio stays where it is and only its mapping changes, or nothing does.
 */
#include <linux/pagemap.h>
#include <linux/smp.h>
#include <asm/pgalloc.h>

#include "compat/mm.h"
#include "entries.h"
#include "huge.h"
#include "lock.h"
#include "rmap.h"

/* Entries may differ in these, and the PMD gets those that any has. */
#define USE_BITS (_PAGE_ACCESSED | HL_DIRTY_BITS)

/* Only anonymous memory keeps its PTEs: a file's would be faulted back in as a PMD. */
static struct vm_area_struct *find_anon_vma(struct mm_struct *mm, unsigned long address)
{
	struct vm_area_struct *vma = vma_lookup(mm, address);

	if (!vma || !vma_is_anonymous(vma) || !vma->anon_vma || (vma->vm_flags & VM_LOCKED) ||
	    !IS_ALIGNED(address, PMD_SIZE) || vma->vm_end - address < PMD_SIZE)
		return NULL;
	return vma;
}

/* Each PTE has an accessed bit of its own. The folio stays whole. */
bool hl_huge_open(struct mm_struct *mm, unsigned long address)
{
	struct vm_area_struct *vma;

	if (!hl_mm_lock(mm, false))
		return false;
	vma = find_anon_vma(mm, address);
	if (vma)
		hl_split_pmd(vma, address);
	hl_mm_unlock(mm, false);
	return vma;
}

/* Whether one PMD can say all that these entries do. */
static bool maps_evenly(const pte_t *ptes, struct folio *folio)
{
	pteval_t first = native_pte_val(ptes[0]) & ~USE_BITS;
	int i;

	if ((first & (_PAGE_PRESENT | _PAGE_PAT)) != _PAGE_PRESENT ||
	    pte_pfn(ptes[0]) != folio_pfn(folio))
		return false;
	for (i = 1; i < HPAGE_PMD_NR; i++)
		if ((native_pte_val(READ_ONCE(ptes[i])) & ~USE_BITS) != first + i * PAGE_SIZE ||
		    PageAnonExclusive(folio_page(folio, i)) != PageAnonExclusive(&folio->page))
			return false;
	return true;
}

static bool can_rejoin(struct mm_struct *mm, pmd_t *pmd, unsigned long address, struct folio *folio)
{
	spinlock_t *ptl;
	pte_t *ptes = pmd ? hl_pte_map_lock(mm, pmd, address, &ptl) : NULL;
	bool even;

	if (!ptes)
		return false;
	even = maps_evenly(ptes, folio);
	hl_pte_unmap_unlock(ptes, ptl);
	return even && !hl_folio_is_shared(folio);
}

static void do_nothing(void *unused)
{
}

/* Return: the page table, which neither a CPU nor a lockless walker is using any more. */
static pgtable_t detach_table(struct mm_struct *mm, pmd_t *pmd, unsigned long address)
{
	spinlock_t *ptl = pmd_lock(mm, pmd);
	pgtable_t table = pmd_pgtable(*pmd);

	pmd_clear(pmd);
	spin_unlock(ptl);
	hl_kernel(flush_tlb_mm_range)(mm, address, address + PMD_SIZE, PAGE_SHIFT, true);
	/* GUP-fast walks with interrupts off, and a flush need not be an interrupt. */
	on_each_cpu_mask(mm_cpumask(mm), do_nothing, NULL, true);
	return table;
}

static void map_by_pmd(struct vm_area_struct *vma, pmd_t *pmd, unsigned long address,
		       struct folio *folio)
{
	struct mm_struct *mm = vma->vm_mm;
	pgtable_t table = detach_table(mm, pmd, address);
	pte_t *ptes = page_address(table);
	pmdval_t entry = native_pte_val(ptes[0]) | _PAGE_PSE;
	spinlock_t *ptl = pmd_lock(mm, pmd);
	int i;

	for (i = 0; i < HPAGE_PMD_NR; i++) {
		pte_t pte = ptep_get_and_clear(mm, address + i * PAGE_SIZE, ptes + i);

		entry |= native_pte_val(pte) & USE_BITS;
		/* Under a PMD the first page speaks for all, and a fork clears only its flag. */
		if (i)
			ClearPageAnonExclusive(folio_page(folio, i));
	}
	hl_folio_remap_by_pmd(folio, vma, address);
	folio_ref_sub(folio, HPAGE_PMD_NR - 1);
	hl_kernel(pgtable_trans_huge_deposit)(mm, pmd, table);
	set_pmd_at(mm, address, pmd, native_make_pmd(entry));
	spin_unlock(ptl);
}

/* The three locks keep out page faults, other changes of the mapping, and reverse-map walks. */
static int rejoin_locked(struct mm_struct *mm, unsigned long address, struct folio *folio)
{
	struct vm_area_struct *vma = find_anon_vma(mm, address);
	struct mmu_notifier_range range;
	bool joinable;
	pmd_t *pmd;

	if (!vma)
		return -EINVAL;
	if (!hl_vma_try_write(vma) || !down_write_trylock(&vma->anon_vma->root->rwsem))
		return -EBUSY;
	pmd = hl_find_pmd(mm, address);
	joinable = can_rejoin(mm, pmd, address, folio);
	if (joinable) {
		hl_secondary_begin(&range, mm, address, address + PMD_SIZE);
		map_by_pmd(vma, pmd, address, folio);
		hl_secondary_end(&range);
	}
	up_write(&vma->anon_vma->root->rwsem);
	return joinable ? 0 : -EINVAL;
}

/* Whether the huge page at @pfn is still whole. Return: a reference, or NULL. */
static struct folio *get_huge_folio(unsigned long pfn)
{
	struct folio *folio = hl_get_mapped_folio(pfn);

	if (!folio || (folio_pfn(folio) == pfn && folio_test_anon(folio)))
		return folio;
	folio_put(folio);
	return NULL;
}

/**
 * hl_huge_rejoin() - Map an opened huge page with a PMD again.
 * @mm: its address space
 * @address: its address
 * @pfn: its first frame
 *
 * Return: 0, -EBUSY if a lock is taken, or -EINVAL if the program has since treated its parts
 * differently.
 */
int hl_huge_rejoin(struct mm_struct *mm, unsigned long address, unsigned long pfn)
{
	struct folio *folio;
	int err;

	if (!hl_mm_lock(mm, true))
		return hl_mm_is_live(mm) ? -EBUSY : -EINVAL;
	folio = get_huge_folio(pfn);
	err = folio ? -EBUSY : -EINVAL;
	if (folio && folio_trylock(folio)) {
		err = folio_nr_pages(folio) == HPAGE_PMD_NR ? rejoin_locked(mm, address, folio) :
							      -EINVAL;
		folio_unlock(folio);
	}
	hl_mm_unlock(mm, true);
	if (folio)
		folio_put(folio);
	return err;
}
