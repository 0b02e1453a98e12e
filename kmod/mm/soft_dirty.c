// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps a move from hiding writes from those who track them, as CRIU does.
 *
 * /proc/PID/clear_refs write-protects a page, so that the next write marks it. But
 * it leaves a migration entry writable, and that page's writes then go unmarked.
 * It needs the mmap lock for writing, so a batch holds that of each process known to
 * be tracked. That leaves a lock that was busy, tracking that began in mid-move, and
 * other processes that map the page. For those, the pages are marked afterwards.
 */
#include <linux/mm.h>
#include <linux/mm_inline.h>
#include <linux/pagemap.h>

#include "batch.h"
#include "compat/mm.h"
#include "entries.h"
#include "lock.h"
#include "rmap.h"
#include "soft_dirty.h"

static bool is_guarded(const struct hl_soft_dirty_guard *guard, const struct mm_struct *mm)
{
	u32 i;

	for (i = 0; i < guard->count; i++)
		if (guard->mms[i] == mm)
			return true;
	return false;
}

/* Only the kernel changes the dirty bit of a read-only entry, except on a shadow stack. */
static bool clean_if_unwritten(struct folio *folio, struct vm_area_struct *vma,
			       unsigned long address, void *unused)
{
	struct page_vma_mapped_walk walk = hl_folio_vma_walk(folio, vma, address);

	if (!hl_writes_are_tracked(vma) || !hl_vma_is_manageable(vma) ||
	    (vma->vm_flags & HL_VM_SHADOW_STACK))
		return true;
	while (hl_kernel(page_vma_mapped_walk)(&walk)) {
		unsigned long *entry = walk.pte ? (void *)walk.pte : (void *)walk.pmd;
		unsigned long dirty, flags = READ_ONCE(*entry);
		int bit;

		dirty = flags & HL_DIRTY_BITS;
		if (!(flags & (_PAGE_PRESENT | _PAGE_PROTNONE)) || !dirty ||
		    (flags & (_PAGE_RW | _PAGE_SOFT_DIRTY)))
			continue;
		/* Until clear_refs has flushed, a CPU may still write through the old entry. */
		if (mm_tlb_flush_pending(vma->vm_mm))
			continue;
		folio_mark_dirty(folio);
		for_each_set_bit(bit, &dirty, BITS_PER_LONG)
			clear_bit(bit, entry);
	}
	return true;
}

/* The kernel marks each dirty entry that it rebuilds, so the dirty bits go to the folio first. */
void hl_soft_dirty_keep_clear(unsigned long pfn, u32 pages)
{
	struct rmap_walk_control control = { .rmap_one = clean_if_unwritten };

	hl_walk_frames(pfn, pages, &control, false);
}

void hl_soft_dirty_begin(struct hl_soft_dirty_guard *guard, const struct hl_move *moves, u32 count)
{
	struct mm_struct *tried = NULL;
	u32 i;

	guard->count = 0;
	for (i = 0; i < count && guard->count < HL_MOST_GUARDED; i++) {
		struct mm_struct *mm = moves[i].mapping.mm;

		if (!moves[i].mapping.tracked || mm == tried || is_guarded(guard, mm))
			continue;
		tried = mm;
		if (hl_mm_lock(mm, false))
			guard->mms[guard->count++] = mm;
	}
	for (i = 0; i < count; i++)
		if (moves[i].mapping.tracked)
			hl_soft_dirty_keep_clear(moves[i].pfn, moves[i].pages);
}

/* Where writes are tracked, a page that can be written without a fault must bear the mark. */
static bool mark_if_writable(struct folio *folio, struct vm_area_struct *vma, unsigned long address,
			     void *unused)
{
	struct page_vma_mapped_walk walk = hl_folio_vma_walk(folio, vma, address);

	if (!hl_writes_are_tracked(vma) || !hl_vma_is_manageable(vma))
		return true;
	while (hl_kernel(page_vma_mapped_walk)(&walk)) {
		unsigned long *entry = walk.pte ? (void *)walk.pte : (void *)walk.pmd;
		unsigned long flags = READ_ONCE(*entry);

		if ((flags & (_PAGE_PRESENT | _PAGE_PROTNONE)) && (flags & _PAGE_RW))
			set_bit(_PAGE_BIT_SOFT_DIRTY, entry);
	}
	return true;
}

/* Once every page is mapped again, whether or not it has moved. */
void hl_soft_dirty_end(struct hl_soft_dirty_guard *guard, const struct hl_move *moves, u32 count)
{
	struct rmap_walk_control control = { .rmap_one = mark_if_writable };
	const struct hl_move *move;
	u32 i;

	for (i = 0; i < guard->count; i++)
		hl_mm_unlock(guard->mms[i], false);
	if (!IS_ENABLED(CONFIG_MEM_SOFT_DIRTY))
		return;
	for (move = moves; move < moves + count; move++) {
		hl_walk_frames(move->moved ? folio_pfn(move->target) : move->pfn, move->pages,
			       &control, move->mapping.tracked);
		cond_resched();
	}
}
