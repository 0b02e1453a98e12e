// SPDX-License-Identifier: GPL-2.0
/* Reads the page tables of one chunk of a hinted address space, under its mmap lock. */
#include <linux/memory_hotplug.h>

#include "chunk.h"
#include "chunk_walk.h"
#include "compat/mm.h"
#include "entries.h"
#include "host/topology.h"
#include "policy/ranges.h"

static void walk_huge(struct hl_chunk_walk *walk, pmd_t *pmd)
{
	spinlock_t *ptl = pmd_lock(walk->vma->vm_mm, pmd);
	pmd_t entry = *pmd;

	walk->huge = hl_pmd_maps_huge_page(entry);
	if (walk->huge)
		walk->visit(walk, pmd, pmd_flags(entry), pmd_pfn(entry), walk->pages);
	spin_unlock(ptl);
}

static void walk_table(struct hl_chunk_walk *walk, pmd_t *pmd, unsigned long address,
		       unsigned long end)
{
	u64 page = BIT_ULL((address - walk->address) >> PAGE_SHIFT);
	spinlock_t *ptl;
	pte_t *first = hl_pte_map_lock(walk->vma->vm_mm, pmd, address, &ptl), *pte;

	if (!first)
		return;
	for (pte = first; address < end; address += PAGE_SIZE, pte++, page <<= 1) {
		pte_t entry = ptep_get(pte);

		if ((walk->pages & page) && hl_pte_maps_memory(entry))
			walk->visit(walk, pte, pte_flags(entry), pte_pfn(entry), page);
	}
	hl_pte_unmap_unlock(first, ptl);
}

static int walk_pmd(pmd_t *pmd, unsigned long address, unsigned long end, struct mm_walk *mm_walk)
{
	struct hl_chunk_walk *walk = mm_walk->private;
	pmd_t entry = READ_ONCE(*pmd);

	walk->vma = mm_walk->vma;
	if (hl_pmd_is_table(entry))
		walk_table(walk, pmd, address, end);
	else if (pmd_present(entry))
		walk_huge(walk, pmd);
	return 0;
}

static int skip_vma(unsigned long start, unsigned long end, struct mm_walk *mm_walk)
{
	return !hl_vma_is_manageable(mm_walk->vma);
}

void hl_chunk_walk(struct mm_struct *mm, struct hl_chunk_walk *walk)
{
	static const struct mm_walk_ops ops = { .pmd_entry = walk_pmd, .test_walk = skip_vma };

	hl_kernel(walk_page_range)(mm, walk->address, walk->address + HL_CHUNK_BYTES, &ops, walk);
}

/* Each mapping takes one of @lookups, and what lies beyond the last is taken on trust. */
bool hl_chunk_is_mapped(struct mm_struct *mm, unsigned long start, unsigned long end, u32 *lookups)
{
	for (; start < end && *lookups; --*lookups) {
		const struct vm_area_struct *vma = vma_lookup(mm, start);

		if (!vma)
			return false;
		start = vma->vm_end;
	}
	return true;
}

struct locating {
	struct hl_chunk_walk walk;
	struct hl_location *location;
	/* The latest aligned run of frames that was looked up, and the mask that it goes to. */
	unsigned long run;
	u64 *mask;
};

/* Nodes do not meet within a huge page, so most pages' own records need not be read. */
static u64 *mask_for(struct hl_location *location, unsigned long run)
{
	struct page *page = pfn_to_online_page(run);
	enum hl_tier tier;
	int pair = page ? hl_topology_pair_of(page_to_nid(page), &tier) : -1;

	if (location->pair < 0)
		location->pair = pair;
	if (pair < 0 || pair != location->pair)
		return &location->pages.foreign;
	return tier == HL_FAST ? &location->pages.fast : &location->pages.slow;
}

static bool is_exclusive(const struct vm_area_struct *vma, unsigned long flags, unsigned long pfn)
{
	struct page *page;

	if ((flags & _PAGE_RW) && !(vma->vm_flags & VM_SHARED))
		return true;
	page = pfn_to_online_page(pfn);
	return page && !hl_folio_is_shared(page_folio(page));
}

static void locate_entry(struct hl_chunk_walk *walk, void *entry, unsigned long flags,
			 unsigned long pfn, u64 pages)
{
	struct locating *locating = container_of(walk, struct locating, walk);
	unsigned long run = round_down(pfn, HL_HUGE_PAGES);

	if (!is_exclusive(walk->vma, flags, pfn)) {
		locating->location->pages.foreign |= pages;
		return;
	}
	if (!locating->mask || run != locating->run) {
		locating->run = run;
		locating->mask = mask_for(locating->location, run);
	}
	*locating->mask |= pages;
}

void hl_chunk_locate(struct mm_struct *mm, unsigned long address, struct hl_location *location)
{
	struct locating locating = {
		.walk = { .address = address, .pages = U64_MAX, .visit = locate_entry },
		.location = location,
	};

	*location = (struct hl_location){ .pair = -1 };
	hl_chunk_walk(mm, &locating.walk);
	location->huge = locating.walk.huge;
}

struct sampling {
	struct hl_chunk_walk walk;
	u64 accessed;
};

static void sample_entry(struct hl_chunk_walk *walk, void *entry, unsigned long flags,
			 unsigned long pfn, u64 pages)
{
	struct page *page = flags & _PAGE_ACCESSED ? pfn_to_online_page(pfn) : NULL;

	if (!page)
		return;
	hl_entry_clear_bit(entry, _PAGE_BIT_ACCESSED);
	hl_folio_note_young(page_folio(page));
	container_of(walk, struct sampling, walk)->accessed |= pages;
}

/* Return: those of @pages whose accessed bits were set. They are clear after a TLB flush. */
u64 hl_chunk_take_accessed(struct mm_struct *mm, unsigned long address, u64 pages, bool *huge)
{
	struct sampling sampling = {
		.walk = { .address = address, .pages = pages, .visit = sample_entry },
	};

	hl_chunk_walk(mm, &sampling.walk);
	*huge = sampling.walk.huge;
	return sampling.accessed;
}
