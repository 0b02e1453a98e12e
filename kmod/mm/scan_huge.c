// SPDX-License-Identifier: GPL-2.0
/*
 * Samples huge pages, a table of PMDs at a time. A timer makes the early read, and the worker
 * sleeps until the late one.
 */
#include <linux/hrtimer.h>

#include "compat/mm.h"
#include "entries.h"
#include "frames.h"
#include "hinted.h"
#include "host/stats.h"
#include "lock.h"
#include "sample.h"
#include "scan_pool.h"

#define MOST_TRIES 4

struct walk {
	struct hl_scan *scan;
	bool arming;
	bool hinted; /* the address space has a directory */
	u32 met; /* huge pages */
};

/* Only the kernel may change the dirty bits of hugetlbfs, so they tell nothing. */
static unsigned long known_flags(const struct hl_scan *scan, unsigned long flags)
{
	return scan->pooled ? flags & ~_PAGE_DIRTY : flags;
}

static void arm_huge(struct hl_scan *scan, pmd_t *pmd, unsigned long address)
{
	pmd_t entry = *pmd;

	if (!hl_sample_arm(scan, &HL_NEW_CURSOR, pmd, known_flags(scan, pmd_flags(entry)),
			   pmd_pfn(entry)))
		return;
	hl_snapshot_cover(&scan->snapshot, address);
	if (scan->secondary)
		hl_secondary_clear_huge(&scan->secondary_flush, scan->space->mm, entry, address);
}

static void read_huge(const struct walk *walk, pmd_t pmd, unsigned long address)
{
	struct hl_scan *scan = walk->scan;
	unsigned long early_flags = scan->snapshot.flags[HL_AT_EARLY][pmd_index(address)];
	unsigned long flags = scan->snapshot.flags[HL_AT_LATE][pmd_index(address)];
	unsigned long pfn = pmd_pfn(pmd);
	struct hl_cursor cursor = HL_NEW_CURSOR;

	/* Arming passes over hugetlbfs whose tables are busy. */
	if (scan->pooled && !test_bit(pmd_index(address), scan->snapshot.covered) &&
	    !hl_sample_is_fixed(scan, pfn))
		return;
	if (early_flags & _PAGE_ACCESSED) {
		scan->slice->hit = HL_EARLY;
		hl_sample_read(scan, &cursor, address, pfn, early_flags, HL_HUGE, HL_EARLY);
	}
	/* Asking a secondary MMU clears its bits, which are another worker's if the page is. */
	if (scan->secondary && hl_frame_of(pfn, scan->worker->pair) &&
	    !hl_sample_is_fixed(scan, pfn) &&
	    hl_secondary_clear_huge(NULL, scan->space->mm, pmd, address))
		flags |= _PAGE_ACCESSED;
	scan->slice->hit = HL_LATE;
	hl_sample_read(scan, &cursor, address, pfn, known_flags(scan, flags), HL_HUGE, HL_LATE);
}

static int visit_pmd(pmd_t *pmd, unsigned long address, unsigned long end, struct mm_walk *mm_walk)
{
	struct walk *walk = mm_walk->private;
	struct hl_scan *scan = walk->scan;
	pmd_t entry = READ_ONCE(*pmd);
	spinlock_t *ptl;

	if (!pmd_present(entry) || !pmd_leaf(entry))
		return 0;
	scan->part->lacks_huge = false;
	if (walk->hinted && hl_hinted_within(mm_walk->mm, address & PMD_MASK, HL_HUGE_PAGES))
		return 0;
	hl_sample_find_fixed(scan, mm_walk->vma, address);
	ptl = pmd_lock(mm_walk->mm, pmd);
	if (hl_pmd_maps_huge_page(*pmd)) {
		if (walk->arming)
			arm_huge(scan, pmd, address & PMD_MASK);
		else
			read_huge(walk, *pmd, address & PMD_MASK);
		walk->met++;
		scan->entries++;
	}
	spin_unlock(ptl);
	return 0;
}

static void visit_pooled(struct mm_walk *mm_walk, unsigned long address, unsigned long end)
{
	struct walk *walk = mm_walk->private;
	pmd_t *pmd = hl_find_pmd(mm_walk->mm, address);

	if (!pmd) {
		walk->met += hl_scan_gigantic(walk->scan, address, !walk->arming);
		return;
	}
	if (walk->arming && hl_vma_may_share_tables(mm_walk->vma) && end - address == PUD_SIZE &&
	    !hl_scan_claim_shared_table(walk->scan, pmd))
		return;
	for (; address < end; address += PMD_SIZE)
		visit_pmd(pmd++, address, address + PMD_SIZE, mm_walk);
}

/* Return: whether the kernel's walk is to skip it. For hugetlbfs, that would wait for a lock. */
static int visit_vma(unsigned long start, unsigned long end, struct mm_walk *mm_walk)
{
	struct hl_scan *scan = ((struct walk *)mm_walk->private)->scan;
	struct vm_area_struct *vma = mm_walk->vma;

	if (hl_vma_is_pooled(vma) && hl_vma_trylock_tables(vma)) {
		scan->pooled = true;
		visit_pooled(mm_walk, start, end);
		scan->pooled = false;
		hl_vma_unlock_tables(vma);
	}
	scan->part->lacks_huge &= !hl_vma_is_pooled(vma);
	return vma->vm_end - vma->vm_start < PMD_SIZE || !hl_vma_is_manageable(vma);
}

static void walk_table(struct walk *walk, unsigned long start)
{
	static const struct mm_walk_ops ops = { .pmd_entry = visit_pmd, .test_walk = visit_vma };
	struct mm_struct *mm = walk->scan->space->mm;

	walk->scan->secondary = mm_has_notifiers(mm);
	walk->hinted = hl_hinted->has_any(mm);
	hl_kernel(walk_page_range)(mm, start, min(start + PUD_SIZE, TASK_SIZE_MAX), &ops, walk);
}

/* Arms the first table from @address on that has huge pages. Return: where that starts. */
static unsigned long arm_next_table(struct walk *walk, unsigned long address)
{
	struct mm_struct *mm = walk->scan->space->mm;
	struct vm_area_struct *vma;

	memset(&walk->scan->snapshot, 0, sizeof(walk->scan->snapshot));
	cpumask_clear(&walk->scan->sharers);
	while (address < TASK_SIZE_MAX && !walk->met) {
		if (!hl_mm_lock(mm, false)) {
			walk->scan->part->lacks_huge = false;
			return TASK_SIZE_MAX;
		}
		vma = find_vma(mm, address);
		address = vma ? max(address, vma->vm_start) & PUD_MASK : TASK_SIZE_MAX;
		if (vma && (hl_find_pmd(mm, address) || hl_vma_is_pooled(vma)))
			walk_table(walk, address);
		if (vma && !walk->met)
			address = hl_end_of_gap(mm, address);
		hl_secondary_flush(&walk->scan->secondary_flush, mm);
		hl_mm_unlock(mm, false);
		if (!walk->met)
			cond_resched();
	}
	return address;
}

static void expose(struct hl_scan *scan, u64 early_ns)
{
	u64 late_ns = max(scan->account->exposure.ns[HL_HUGE][HL_READ(HL_LATE)], 2 * early_ns);
	struct hl_slice *slice = scan->slice;
	struct mm_struct *mm = scan->space->mm;
	u64 asleep_ns;
	ktime_t due;

	hl_snapshot_prepare(&scan->snapshot, mm, early_ns);
	slice->interrupts += scan->cleared * HL_INTERRUPT;
	hl_sample_flush(scan);
	hl_scan_flush_sharers(scan);
	hl_snapshot_start(&scan->snapshot);
	asleep_ns = ktime_get_ns();
	due = ns_to_ktime(scan->snapshot.started_ns + late_ns);
	set_current_state(TASK_IDLE);
	schedule_hrtimeout(&due, HRTIMER_MODE_ABS);
	slice->slept_ns += ktime_get_ns() - asleep_ns;
	hl_snapshot_finish(&scan->snapshot);
	/* The timer costs one of the process's CPUs two more. */
	slice->interrupts += 2 * HL_INTERRUPT / max(cpumask_weight(mm_cpumask(mm)) - 1, 1U);
}

/* Return: whether the sample is sound. Its exposures are left in the slice. */
static bool check(struct hl_scan *scan, u64 began_ns, u64 early_ns)
{
	const struct hl_snapshot *snapshot = &scan->snapshot;
	struct hl_huge_sample sample = {
		.wanted_ns = early_ns,
		.arming_ns = snapshot->started_ns - began_ns,
		.frames = bitmap_weight(snapshot->covered, PTRS_PER_PMD),
		.premature_hits = hl_snapshot_hits(snapshot, HL_AT_START),
	};
	enum hl_moment moment;

	if (!snapshot->taken_ns[HL_AT_LATE])
		return false;
	for (moment = HL_AT_EARLY; moment <= HL_AT_LATE; moment++) {
		u32 read = HL_READ(moment == HL_AT_EARLY ? HL_EARLY : HL_LATE);

		sample.hits[read] = hl_snapshot_hits(snapshot, moment);
		sample.took_ns[read] = snapshot->taken_ns[moment] - snapshot->started_ns;
		scan->slice->exposures_ns[read] = sample.took_ns[read];
	}
	return hl_exposure_check_huge(&scan->account->exposure, &sample);
}

static void read_table(struct hl_scan *scan, unsigned long start)
{
	struct walk walk = { .scan = scan };

	/* Without a snapshot, only pages that cannot move are there to be counted. */
	if ((scan->snapshot.end && !scan->snapshot.taken_ns[HL_AT_LATE]) ||
	    !hl_mm_lock(scan->space->mm, false))
		return;
	walk_table(&walk, start);
	hl_mm_unlock(scan->space->mm, false);
}

/**
 * hl_scan_huge() - Sample the next table of huge pages in an address space.
 * @scan: the worker's
 * @account: the space's
 * @slice: gets the results
 * @space: the address space
 * @address: where to start looking, and afterwards where to go on
 *
 * Return: false if there was none.
 */
bool hl_scan_huge(struct hl_scan *scan, struct hl_account *account, struct hl_slice *slice,
		  struct hl_space *space, unsigned long *address)
{
	unsigned long start = *address;
	u32 tries = 0;
	u64 began_ns, early_ns;

	scan->account = account;
	scan->slice = slice;
	hl_sample_begin(scan, space);
	if (!*address) {
		if (scan->part->lacks_huge)
			return false;
		scan->part->lacks_huge = true;
	}
	do {
		struct walk walk = { .scan = scan, .arming = true };

		memset(slice->exposures_ns, 0, sizeof(slice->exposures_ns));
		began_ns = ktime_get_ns();
		start = arm_next_table(&walk, start);
		if (!walk.met)
			return false;
		early_ns = hl_exposure_huge_early_ns(&account->exposure);
		if (scan->snapshot.end)
			expose(scan, early_ns);
	} while (scan->snapshot.end && !check(scan, began_ns, early_ns) && ++tries < MOST_TRIES);
	read_table(scan, start);
	*address = start + PUD_SIZE;
	return true;
}
