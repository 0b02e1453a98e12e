// SPDX-License-Identifier: GPL-2.0
/* What is different about sampling hugetlbfs: pages of 1 GiB, and tables that processes share. */
#include "compat/kernel.h"
#include "sample.h"
#include "scan_pool.h"

/* Such a page is never sampled. Return: whether there is one at @address. */
bool hl_scan_gigantic(struct hl_scan *scan, unsigned long address, bool count)
{
	pud_t *pud = hl_find_pud(scan->space->mm, address);
	spinlock_t *ptl;
	bool found;
	u32 i;

	if (!pud)
		return false;
	scan->fixed.reason = HOTLIFT_SKIP_A_PINNED;
	nodes_setall(scan->fixed.nodes);
	scan->slice->hit = HL_LATE;
	ptl = pud_lock(scan->space->mm, pud);
	found = pud_present(*pud) && pud_leaf(*pud);
	for (i = 0; found && count && i < PTRS_PER_PMD; i++)
		hl_sample_read(scan, &HL_NEW_CURSOR, address + i * PMD_SIZE,
			       pud_pfn(*pud) + i * HL_HUGE_PAGES, 0, HL_HUGE, HL_LATE);
	spin_unlock(ptl);
	return found;
}

/* If this pass has met a page that only one entry maps, it has been through that entry. */
static bool was_read(const struct hl_scan *scan, pmd_t *table)
{
	spinlock_t *ptl = pmd_lock(scan->space->mm, table);
	const struct hl_frame *frame = NULL;
	bool done;
	pmd_t *pmd;

	for (pmd = table; !frame && pmd < table + PTRS_PER_PMD; pmd++)
		if (hl_pmd_maps_huge_page(*pmd))
			frame = hl_frame_of(pmd_pfn(*pmd), scan->worker->pair);
	done = frame && hl_tally_has_counted(&scan->account->census, frame) &&
	       folio_entire_mapcount(page_folio(pmd_page(pmd[-1]))) == 1;
	spin_unlock(ptl);
	return done;
}

/*
 * One sample of a shared table serves for all, but for a secondary MMU's own bits.
 * Return: whether this process is to take one.
 */
bool hl_scan_claim_shared_table(struct hl_scan *scan, pmd_t *table)
{
	const struct hl_space *space;
	int cpu;

	scan->part->shares_tables = true;
	if (!scan->secondary && was_read(scan, table))
		return false;
	hl_for_each_space(space)
		if (space != scan->space && space->parts[scan->worker->pair].shares_tables)
			cpumask_or(&scan->sharers, &scan->sharers, mm_cpumask(space->mm));
	for_each_cpu(cpu, &scan->sharers)
		if (hl_cpu_is_isolated(cpu))
			cpumask_clear_cpu(cpu, &scan->sharers);
	return true;
}

static void flush_running(void *unused)
{
	hl_kernel(flush_tlb_local)();
}

/* All at once, since flushing each address space in turn would outlast the exposure. */
void hl_scan_flush_sharers(struct hl_scan *scan)
{
	if (!cpumask_empty(&scan->sharers))
		on_each_cpu_mask(&scan->sharers, flush_running, NULL, true);
}
