// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps a move from hiding writes from those who track them, as CRIU does.
 *
 * /proc/PID/clear_refs write-protects a page, so that the next write marks it. But
 * it leaves a migration entry writable, and that page's writes then go unmarked.
 * It needs the mmap lock for writing, so a batch holds that of each process known to
 * be tracked. Where the tracking began in mid-move, the pages are marked afterwards.
 */
#include "batch.h"
#include "chunk_walk.h"
#include "lock.h"
#include "policy/ranges.h"
#include "soft_dirty.h"

static bool is_guarded(const struct hl_soft_dirty_guard *guard, const struct mm_struct *mm)
{
	u32 i;

	for (i = 0; i < guard->count; i++)
		if (guard->mms[i] == mm)
			return true;
	return false;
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
}

static void mark_if_writable(struct hl_chunk_walk *walk, void *entry, unsigned long flags,
			     unsigned long pfn, u64 pages)
{
	if ((flags & _PAGE_RW) && hl_writes_are_tracked(walk->vma))
		set_bit(_PAGE_BIT_SOFT_DIRTY, entry);
}

static void mark_move(const struct hl_move *move)
{
	struct hl_chunk_walk walk = { .pages = U64_MAX, .visit = mark_if_writable };
	unsigned long end = move->mapping.address + move->pages * PAGE_SIZE;

	for (walk.address = round_down(move->mapping.address, HL_CHUNK_BYTES); walk.address < end;
	     walk.address += HL_CHUNK_BYTES)
		hl_chunk_walk(move->mapping.mm, &walk);
}

static void mark_space(struct mm_struct *mm, const struct hl_move *moves, u32 count,
		       unsigned long *done)
{
	bool locked = hl_mm_lock(mm, false);
	struct vm_area_struct *vma = NULL;
	u32 i;

	for_each_clear_bit(i, done, count) {
		unsigned long address = moves[i].mapping.address;

		if (moves[i].mapping.mm != mm)
			continue;
		__set_bit(i, done);
		if (locked && (!vma || address < vma->vm_start || address >= vma->vm_end))
			vma = vma_lookup(mm, address);
		if (vma && hl_writes_are_tracked(vma))
			mark_move(&moves[i]);
	}
	if (locked)
		hl_mm_unlock(mm, false);
}

/* Once every page is mapped again, whether or not it has moved. */
void hl_soft_dirty_end(struct hl_soft_dirty_guard *guard, const struct hl_move *moves, u32 count)
{
	DECLARE_BITMAP(done, HL_BATCH_PAGES) = {};
	u32 i;

	if (!IS_ENABLED(CONFIG_MEM_SOFT_DIRTY))
		return;
	for (i = 0; i < count; i++)
		__assign_bit(i, done, is_guarded(guard, moves[i].mapping.mm));
	for (i = 0; i < guard->count; i++)
		hl_mm_unlock(guard->mms[i], false);
	for_each_clear_bit(i, done, count)
		mark_space(moves[i].mapping.mm, moves, count, done);
}
