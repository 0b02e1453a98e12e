// SPDX-License-Identifier: GPL-2.0
/*
 * Clears the accessed bits of a secondary MMU, such as a virtual machine's, a page table at a
 * time. As with our own, a translation that stayed in its TLB would never set them again.
 *
 * There is no call that only flushes, and newer KVMs ignore the flush in clear_flush_young().
 * But KVM flushes everything when it has to unmap anything, so one page is invalidated.
 */
#include "compat/mm.h"
#include "entries.h"
#include "frames.h"
#include "secondary.h"

/* The fewer pages, the fewer faults it takes to map them again. */
static void offer(struct hl_secondary_flush *flush, unsigned long start, unsigned long end)
{
	if (!flush->end || end - start < flush->end - flush->start)
		*flush = (struct hl_secondary_flush){ start, end };
}

/* Reclaim is told of all the table's pages, since we no longer know which were used. */
static void note_table(struct hl_secondary_flush *flush, struct mm_struct *mm, pmd_t *pmd,
		       unsigned long address, unsigned long end)
{
	spinlock_t *ptl;
	pte_t *first = hl_pte_map_lock(mm, pmd, address, &ptl), *pte;

	if (!first)
		return;
	for (pte = first; address < end; pte++, address += PAGE_SIZE) {
		pte_t entry = ptep_get(pte);
		const struct hl_frame *frame =
			hl_pte_maps_memory(entry) ? hl_frame_of(pte_pfn(entry)) : NULL;

		if (!frame)
			continue;
		hl_folio_note_young(page_folio(pte_page(entry)));
		/* One that the latest slot found in use is most likely mapped there. */
		if (frame->heat >= HL_HEAT_READ)
			offer(flush, address, address + PAGE_SIZE);
	}
	hl_pte_unmap_unlock(first, ptl);
}

/* For a range under one PMD, of either kind. Return: whether any of it had been accessed. */
bool hl_secondary_arm(struct hl_secondary_flush *flush, struct mm_struct *mm, pmd_t *pmd,
		      unsigned long start, unsigned long end)
{
	if (!hl_secondary_clear_young(mm, start, end))
		return false;
	offer(flush, start, end);
	if (hl_pmd_is_table(READ_ONCE(*pmd)))
		note_table(flush, mm, pmd, start, end);
	return true;
}

/* Under the mmap lock, and no page table's. */
void hl_secondary_flush(const struct hl_secondary_flush *flush, struct mm_struct *mm)
{
	struct mmu_notifier_range range;

	if (!flush->end)
		return;
	hl_secondary_begin(&range, mm, flush->start, flush->end);
	hl_secondary_end(&range);
}
