// SPDX-License-Identifier: GPL-2.0
/*
 * Walks the page tables of a slice. Arming clears their bits and flushes the TLB, and each
 * read hands them to the census.
 */
#include "compat/mm.h"
#include "entries.h"
#include "hinted.h"
#include "host/stats.h"
#include "lock.h"
#include "ptes.h"
#include "sample.h"

/* A page table or a flush that takes longer was held up, by the scheduler or a hypervisor. */
#define LONGEST_WORK_NS NSEC_PER_MSEC

struct walk {
	struct hl_scan *scan;
	bool arming;
	bool hinted; /* the address space has a directory */
	bool shared; /* the mapping at hand */
};

/*
 * The CPU also sets the accessed bit of the PMD above a PTE that it uses. If that bit is still
 * clear, the whole table is as we left it. It can have only one reader, though. Where a secondary
 * MMU is using the table, arming leaves the bit set, so that each page is asked about.
 */
static bool table_was_touched(struct walk *walk, pmd_t *pmd, bool by_secondary)
{
	struct hl_scan *scan = walk->scan;
	spinlock_t *ptl;

	if (scan->worker->peer_count > 1)
		return true;
	if (!pmd_young(READ_ONCE(*pmd)) && !by_secondary)
		return false;
	if (walk->arming) {
		ptl = pmd_lock(scan->space->mm, pmd);
		if (hl_pmd_is_table(*pmd) && by_secondary)
			set_bit(_PAGE_BIT_ACCESSED, (unsigned long *)pmd);
		else if (hl_pmd_is_table(*pmd))
			scan->cleared |= hl_entry_clear_bit(pmd, _PAGE_BIT_ACCESSED);
		spin_unlock(ptl);
	}
	return true;
}

static void visit_table(struct walk *walk, pmd_t *pmd, unsigned long address, unsigned long end)
{
	struct hl_scan *scan = walk->scan;
	struct mm_struct *mm = scan->space->mm;
	u32 count = (end - address) >> PAGE_SHIFT;
	bool touched = false;
	spinlock_t *ptl;
	pte_t *pte;

	if (!hl_sample_all_are_fixed(scan)) {
		touched = walk->arming && scan->secondary &&
			  hl_secondary_arm_table(&scan->secondary_flush, mm, pmd, address, end);
		/* A table that is visited in parts has one bit for them all. */
		touched = end - address < PMD_SIZE || table_was_touched(walk, pmd, touched);
	}
	/* The late read also counts the pages. */
	if (!touched && (walk->arming || scan->slice->hit == HL_EARLY)) {
		hl_stat_add(&hl_stats.scan[HOTLIFT_SCAN_A_TABLES_SKIPPED], 1);
		return;
	}
	pte = hl_pte_map_lock(mm, pmd, address, &ptl);
	if (!pte)
		return;
	scan->entries += count;
	if (walk->arming)
		hl_ptes_arm(scan, pte, pte + count);
	else if (scan->slice->hit == HL_EARLY)
		hl_ptes_read_hits(scan, pte, pte + count, address);
	else if (!walk->shared || scan->secondary ||
		 !hl_ptes_read_shared(scan, pte, pte + count, address, touched))
		hl_ptes_read_late(scan, pte, pte + count, address, scan->secondary && touched);
	hl_pte_unmap_unlock(pte, ptl);
}

static int visit_pmd(pmd_t *pmd, unsigned long address, unsigned long end, struct mm_walk *mm_walk)
{
	unsigned long base = address & PMD_MASK, limit = (end - base) >> PAGE_SHIFT;
	unsigned long first = pte_index(address), after;
	struct walk *walk = mm_walk->private;
	DECLARE_BITMAP(owned, PTRS_PER_PTE);
	pmd_t entry = READ_ONCE(*pmd);

	if (!hl_pmd_is_table(entry)) {
		walk->scan->part->lacks_huge &= !pmd_present(entry);
		return 0;
	}
	walk->shared = mm_walk->vma->vm_flags & VM_SHARED;
	hl_sample_find_fixed(walk->scan, mm_walk->vma, address);
	if (!walk->hinted || !hl_hinted->in_table(mm_walk->mm, address, owned)) {
		visit_table(walk, pmd, address, end);
		return 0;
	}
	for (; (first = find_next_zero_bit(owned, limit, first)) < limit; first = after) {
		after = find_next_bit(owned, limit, first);
		visit_table(walk, pmd, base + first * PAGE_SIZE, base + after * PAGE_SIZE);
	}
	return 0;
}

static int skip_vma(unsigned long start, unsigned long end, struct mm_walk *mm_walk)
{
	return !hl_vma_is_manageable(mm_walk->vma);
}

/* Return: the first page table of the slice at or after @address that may map something. */
static unsigned long next_table(struct hl_scan *scan, unsigned long address)
{
	struct mm_struct *mm = scan->space->mm;
	struct vm_area_struct *vma;
	unsigned long table;

	while (address < TASK_SIZE_MAX && (vma = find_vma(mm, address))) {
		table = max(address, vma->vm_start) >> PMD_SHIFT;
		address = hl_slice_next(scan->slice, table) << PMD_SHIFT;
		scan->part->lacks_huge &= !hl_vma_is_pooled(vma);
		if (!hl_vma_is_manageable(vma) && address + PMD_SIZE <= vma->vm_end)
			address = round_down(vma->vm_end, PMD_SIZE);
		else if (address < vma->vm_end && hl_find_pmd(mm, address))
			return address;
		/* Runtimes reserve terabytes that they never touch. */
		else if (address < vma->vm_end)
			address = hl_end_of_gap(mm, address);
	}
	return TASK_SIZE_MAX;
}

static void note_progress(struct hl_scan *scan)
{
	u64 now_ns = ktime_get_ns(), took_ns = now_ns - scan->progress_ns;

	scan->slice->slept_ns += took_ns - min_t(u64, took_ns, LONGEST_WORK_NS);
	scan->progress_ns = now_ns;
}

/* Return: where it stopped, to let others have the mmap lock or the folios that it holds. */
static unsigned long walk_tables(struct walk *walk, unsigned long address)
{
	static const struct mm_walk_ops ops = { .pmd_entry = visit_pmd, .test_walk = skip_vma };
	struct hl_scan *scan = walk->scan;
	struct mm_struct *mm = scan->space->mm;

	scan->secondary = mm_has_notifiers(mm);
	walk->hinted = hl_hinted->has_any(mm);
	while ((address = next_table(scan, address)) < TASK_SIZE_MAX) {
		hl_kernel(walk_page_range)(mm, address, min(address + PMD_SIZE, TASK_SIZE_MAX),
					   &ops, walk);
		address += PMD_SIZE;
		note_progress(scan);
		if (mmap_lock_is_contended(mm) || need_resched() ||
		    scan->held_count + PTRS_PER_PTE > HL_SCAN_MAX_HELD)
			break;
	}
	return address;
}

/* However many locks are busy, a step must end: settings and OOM relief wait for it. */
static bool lock_space(const struct hl_scan *scan, struct hl_space *space)
{
	if (scan->progress_ns - scan->began_ns > NSEC_PER_SEC / 4)
		return hl_mm_trylock(space->mm, false);
	return hl_mm_lock(space->mm, false);
}

/* Return: false if the address space is gone or cannot be locked just now. */
static bool walk_space(struct hl_scan *scan, struct hl_space *space, bool arming)
{
	struct walk walk = { .scan = scan, .arming = arming };
	unsigned long address = 0;

	hl_sample_begin(scan, space);
	while (address < TASK_SIZE_MAX && lock_space(scan, space)) {
		address = walk_tables(&walk, address);
		if (address >= TASK_SIZE_MAX)
			hl_secondary_flush(&scan->secondary_flush, space->mm);
		hl_mm_unlock(space->mm, false);
		/* The writer may be about to wait for one of those folios. */
		if (scan->held_count)
			hl_sample_flush(scan);
		cond_resched();
	}
	hl_sample_flush(scan);
	note_progress(scan);
	hl_stat_add(&hl_stats.scan[HOTLIFT_SCAN_A_ENTRIES], scan->entries);
	scan->entries = 0;
	return address >= TASK_SIZE_MAX;
}

static void begin_slice(struct hl_scan *scan, struct hl_account *account, struct hl_slice *slice)
{
	scan->account = account;
	scan->slice = slice;
	scan->began_ns = ktime_get_ns();
	scan->progress_ns = scan->began_ns;
}

/* A CPU runs one address space at a time, and only that one's flushes interrupt it. */
void hl_scan_arm(struct hl_scan *scan, struct hl_account *account, struct hl_slice *slice)
{
	struct hl_space *space;

	begin_slice(scan, account, slice);
	hl_for_each_member(space, account->census.owner) {
		bool armed = walk_space(scan, space, true);

		scan->part->armed_slices &= ~BIT_ULL(slice->tag);
		scan->part->armed_slices |= (u64)armed << slice->tag;
		slice->interrupts = max(slice->interrupts, scan->flushes * HL_INTERRUPT);
	}
}

/* Bits that were not cleared for this slice would all look like hits. */
void hl_scan_read(struct hl_scan *scan, struct hl_account *account, struct hl_slice *slice)
{
	struct hl_space *space;

	begin_slice(scan, account, slice);
	hl_for_each_member(space, account->census.owner)
		if (space->parts[scan->worker->pair].armed_slices & BIT_ULL(slice->tag))
			walk_space(scan, space, false);
}
