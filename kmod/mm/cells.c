// SPDX-License-Identifier: GPL-2.0
/* Sums the frame records of an address space by address. It runs in the reader's thread. */
#include <linux/ksm.h>
#include <linux/memory_hotplug.h>

#include "cells.h"
#include "compat/mm.h"
#include "entries.h"
#include "frames.h"
#include "host/topology.h"
#include "lock.h"

/* In entries, for one hold of the mmap lock. */
#define MOST_WORK 65536
#define VMA_WEIGHT 8
#define STOP (-EINTR)

struct reading {
	struct hl_cells *cells;
	unsigned long stopped_at;
	u32 work;
};

/* Return: NULL if it would be one cell too many. */
static u64 *cell_at(struct hl_cells *cells, unsigned long address)
{
	unsigned long start = round_down(address, cells->cell_bytes);

	if (!cells->count || cells->values[cells->count - 1][HOTLIFT_CELL_A_START] != start) {
		if (cells->count == HL_MAX_CELLS)
			return NULL;
		cells->values[cells->count++][HOTLIFT_CELL_A_START] = start;
	}
	return cells->values[cells->count - 1];
}

/* As with mincore(2), a file that one can only read does not tell what others do with it. */
static bool may_see_heat(const struct mm_walk *walk, struct folio *folio)
{
	const struct reading *reading = walk->private;

	return reading->cells->privileged || (walk->vma->vm_flags & VM_SHARED) ||
	       (folio_test_anon(folio) && !folio_test_ksm(folio));
}

static void tally(u64 *cell, int nid, struct hl_frame frame, u32 pages)
{
	enum hl_tier tier;
	bool fast;

	if (hl_topology_pair_of(nid, &tier) < 0) {
		cell[HOTLIFT_CELL_A_OTHER_PAGES] += pages;
		return;
	}
	fast = tier == HL_FAST;
	cell[fast ? HOTLIFT_CELL_A_FAST_PAGES : HOTLIFT_CELL_A_SLOW_PAGES] += pages;
	if (!frame.pass)
		return;
	cell[HOTLIFT_CELL_A_SAMPLED_PAGES] += pages;
	cell[fast ? HOTLIFT_CELL_A_FAST_HEAT : HOTLIFT_CELL_A_SLOW_HEAT] +=
		hl_frame_shown_heat(frame) * pages;
}

/* Adds what one entry, of either size, maps from @address to @end. */
static int add_entry(struct mm_walk *walk, unsigned long pfn, unsigned long address,
		     unsigned long end)
{
	struct page *page = pfn_to_online_page(pfn);
	struct reading *reading = walk->private;
	struct hl_frame frame = {};

	if (!page)
		return 0;
	if (may_see_heat(walk, page_folio(page)))
		frame = hl_frames_peek(pfn);
	while (address < end) {
		unsigned long next = min(ALIGN(address + 1, reading->cells->cell_bytes), end);
		u64 *cell = cell_at(reading->cells, address);

		if (!cell) {
			reading->stopped_at = address;
			return STOP;
		}
		tally(cell, page_to_nid(page), frame, (next - address) >> PAGE_SHIFT);
		address = next;
	}
	return 0;
}

static int read_huge(struct mm_walk *walk, pmd_t *pmd, unsigned long address, unsigned long end)
{
	spinlock_t *ptl = pmd_lock(walk->mm, pmd);
	pmd_t entry = *pmd;
	int err = 0;

	if (hl_pmd_maps_huge_page(entry))
		err = add_entry(walk, pmd_pfn(entry), address, end);
	spin_unlock(ptl);
	return err;
}

static int read_table(struct mm_walk *walk, pmd_t *pmd, unsigned long address, unsigned long end)
{
	spinlock_t *ptl;
	pte_t *first = hl_pte_map_lock(walk->mm, pmd, address, &ptl), *pte;
	int err = 0;

	if (!first)
		return 0;
	for (pte = first; address < end && !err; pte++, address += PAGE_SIZE) {
		pte_t entry = ptep_get(pte);

		if (hl_pte_maps_memory(entry))
			err = add_entry(walk, pte_pfn(entry), address, address + PAGE_SIZE);
	}
	hl_pte_unmap_unlock(first, ptl);
	return err;
}

/* Every reading gets somewhere, however busy the lock is. */
static bool should_stop(struct mm_walk *walk, unsigned long address, u32 work)
{
	struct reading *reading = walk->private;

	if (reading->work >= MOST_WORK ||
	    (reading->work >= PTRS_PER_PTE && mmap_lock_is_contended(walk->mm))) {
		reading->stopped_at = address;
		return true;
	}
	reading->work += work;
	return false;
}

static int visit_pmd(pmd_t *pmd, unsigned long address, unsigned long end, struct mm_walk *walk)
{
	if (should_stop(walk, address, (end - address) >> PAGE_SHIFT))
		return STOP;
	if (pmd_leaf(READ_ONCE(*pmd)))
		return read_huge(walk, pmd, address, end);
	return read_table(walk, pmd, address, end);
}

static int skip_vma(unsigned long start, unsigned long end, struct mm_walk *walk)
{
	if (should_stop(walk, start, VMA_WEIGHT))
		return STOP;
	return !hl_vma_is_manageable(walk->vma);
}

/* The cells must start at zero. Return: false if @mm is gone or cannot be locked just now. */
bool hl_cells_read(struct hl_cells *cells, struct mm_struct *mm)
{
	static const struct mm_walk_ops ops = { .pmd_entry = visit_pmd, .test_walk = skip_vma };
	struct reading reading = { .cells = cells, .stopped_at = TASK_SIZE_MAX };

	if (cells->address >= TASK_SIZE_MAX)
		return true;
	if (!hl_mm_lock(mm, false))
		return false;
	hl_kernel(walk_page_range)(mm, cells->address, TASK_SIZE_MAX, &ops, &reading);
	hl_mm_unlock(mm, false);
	cells->address = reading.stopped_at;
	return true;
}
