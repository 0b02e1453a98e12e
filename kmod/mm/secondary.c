// SPDX-License-Identifier: GPL-2.0
/*
 * Clears the accessed bits of a secondary MMU, such as a virtual machine's, a page table at a
 * time. As with our own, a translation that stayed in its TLB would never set them again.
 *
 * There is no call that only flushes, and newer KVMs ignore the flush in clear_flush_young().
 * But KVM flushes everything when it has to unmap anything, so one page is invalidated. Never
 * a pinned one: it cannot move anyway, and for an encrypted guest KVM would flush all caches.
 */
#include "compat/mm.h"
#include "entries.h"
#include "frames.h"
#include "secondary.h"

/* The fewer pages, the fewer faults it takes to map them again. */
static void offer(struct hl_secondary_flush *flush, unsigned long start, unsigned long end)
{
	if (flush->end && end - start >= flush->end - flush->start)
		return;
	flush->start = start;
	flush->end = end;
}

/* Reclaim is told of all the table's pages, since we no longer know which were used. */
static void note_table(struct hl_secondary_flush *flush, struct mm_struct *mm, pmd_t *pmd,
		       unsigned long start, unsigned long end)
{
	spinlock_t *ptl;
	pte_t *first = hl_pte_map_lock(mm, pmd, start, &ptl), *pte;
	unsigned long address = start;
	bool pinned = false;

	if (!first)
		return;
	for (pte = first; address < end; pte++, address += PAGE_SIZE) {
		pte_t entry = ptep_get(pte);
		const struct hl_frame *frame;

		if (!hl_pte_maps_memory(entry) || !pfn_to_online_page(pte_pfn(entry)))
			continue;
		frame = hl_frame_of(pte_pfn(entry), flush->pair);
		hl_folio_note_young(page_folio(pte_page(entry)));
		if (folio_maybe_dma_pinned(page_folio(pte_page(entry))))
			pinned = true;
		/* One that the latest pass found in use is most likely mapped there. */
		else if (frame && frame->sample)
			offer(flush, address, address + PAGE_SIZE);
	}
	hl_pte_unmap_unlock(first, ptl);
	if (!pinned)
		offer(flush, start, end);
}

/* Leaves a bit in @ours for each entry but those that map another pair's pages. */
static void leave_out_others(unsigned long *ours, u32 pair, struct mm_struct *mm, pmd_t *pmd,
			     unsigned long start, u32 count)
{
	spinlock_t *ptl;
	pte_t *first = hl_pte_map_lock(mm, pmd, start, &ptl);
	u32 i;

	if (!first)
		return;
	for (i = 0; i < count; i++) {
		pte_t entry = ptep_get(first + i);

		if (hl_pte_maps_memory(entry) && !hl_frames_get_leaf(pte_pfn(entry), pair))
			__clear_bit(i, ours);
	}
	hl_pte_unmap_unlock(first, ptl);
}

/* For a range of one page table. Return: whether any of it had been accessed. */
bool hl_secondary_arm_table(struct hl_secondary_flush *flush, struct mm_struct *mm, pmd_t *pmd,
			    unsigned long start, unsigned long end)
{
	u32 count = (end - start) >> PAGE_SHIFT, first, after;
	DECLARE_BITMAP(ours, PTRS_PER_PTE);
	bool accessed = false;

	bitmap_fill(ours, PTRS_PER_PTE);
	if (flush->has_peers)
		leave_out_others(ours, flush->pair, mm, pmd, start, count);
	for_each_set_bitrange(first, after, ours, count) {
		if (!hl_secondary_clear_young(mm, start + first * PAGE_SIZE,
					      start + after * PAGE_SIZE))
			continue;
		note_table(flush, mm, pmd, start + first * PAGE_SIZE, start + after * PAGE_SIZE);
		accessed = true;
	}
	return accessed;
}

/*
 * It may map a huge page with base pages, and only clearing can ask about a range. So this both
 * arms, given a @flush, and collects. Return: whether any of the page had been accessed.
 */
bool hl_secondary_clear_huge(struct hl_secondary_flush *flush, struct mm_struct *mm, pmd_t pmd,
			     unsigned long address)
{
	struct folio *folio = page_folio(pmd_page(pmd));

	if (!hl_secondary_clear_young(mm, address, address + PMD_SIZE))
		return false;
	hl_folio_note_young(folio);
	if (flush && !folio_maybe_dma_pinned(folio))
		offer(flush, address, address + PMD_SIZE);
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
