// SPDX-License-Identifier: GPL-2.0
/* Whether a folio may move to a node. Everything that maps it has a say. */
#include <linux/memory_hotplug.h>
#include <linux/pagemap.h>

#include "compat/mm.h"
#include "hints/hints.h"
#include "soft_dirty.h"
#include "space.h"
#include "tracepoints.h"
#include "vet.h"

struct inquiry {
	int nid;
	bool demoting;
	enum hotlift_skip_attr verdict;
	u32 mappers;
	struct hl_mapping *mapping;
};

/* Page by page, since the folio's own flag is not set on one that is off the LRU. */
bool hl_folio_is_poisoned(struct folio *folio)
{
	long i;

	for (i = 0; i < folio_nr_pages(folio); i++)
		if (PageHWPoison(folio_page(folio, i)))
			return true;
	return false;
}

/* The frame was mapped a while ago and may be anything by now. Return: a reference, or NULL. */
struct folio *hl_get_mapped_folio(unsigned long pfn)
{
	struct page *page = pfn_to_online_page(pfn);
	struct folio *folio;

	if (!page)
		return NULL;
	folio = page_folio(page);
	if (!folio_try_get(folio))
		return NULL;
	if (page_folio(page) == folio && !folio_test_slab(folio) && folio_mapped(folio))
		return folio;
	folio_put(folio);
	return NULL;
}

enum hotlift_skip_attr hl_vet_get_folio(unsigned long pfn, struct folio **result)
{
	struct folio *folio = hl_get_mapped_folio(pfn);

	if (!folio)
		return HOTLIFT_SKIP_A_GONE;
	if (folio_test_lru(folio)) {
		*result = folio;
		return HL_MAY_MOVE;
	}
	folio_put(folio);
	return HOTLIFT_SKIP_A_BUSY;
}

/* @folio is locked. */
void hl_walk_mappers(struct folio *folio, struct rmap_walk_control *control)
{
	struct anon_vma *anon_vma = NULL;

	if (!folio_mapped(folio))
		return;
	if (folio_test_anon(folio) && !folio_test_ksm(folio)) {
		anon_vma = hl_kernel(folio_get_anon_vma)(folio);
		if (!anon_vma)
			return;
	}
	hl_kernel(rmap_walk)(folio, control);
	hl_put_anon_vma(anon_vma);
}

static bool vma_maps(struct folio *folio, struct vm_area_struct *vma, unsigned long address)
{
	struct page_vma_mapped_walk walk = hl_folio_vma_walk(folio, vma, address);

	if (!hl_kernel(page_vma_mapped_walk)(&walk))
		return false;
	page_vma_mapped_walk_done(&walk);
	return true;
}

/* A policy on the range takes the place of the threads' own. The mmap lock keeps it alive. */
enum hotlift_skip_attr hl_vet_policy(struct vm_area_struct *vma, unsigned long address, int nid,
				     bool threads_allow)
{
	struct mempolicy *policy = hl_vma_policy(vma, address);
	bool allowed = policy ? hl_policy_allows(policy, nid) : threads_allow;

	hl_mpol_cond_put(policy);
	return allowed ? HL_MAY_MOVE : HOTLIFT_SKIP_A_MEMPOLICY;
}

static enum hotlift_skip_attr check_policy(struct vm_area_struct *vma, unsigned long address,
					   int nid, bool threads_allow)
{
	enum hotlift_skip_attr verdict;

	/* A glance without the lock, to spare most pages from taking it. */
	if (!data_race(vma->vm_policy) && !(vma->vm_ops && vma->vm_ops->get_policy))
		return threads_allow ? HL_MAY_MOVE : HOTLIFT_SKIP_A_MEMPOLICY;
	/* It ranks above the lock that we hold. */
	if (!mmap_read_trylock(vma->vm_mm))
		return HOTLIFT_SKIP_A_BUSY;
	verdict = hl_vet_policy(vma, address, nid, threads_allow);
	mmap_read_unlock(vma->vm_mm);
	return verdict;
}

static enum hotlift_skip_attr check_mapper(struct inquiry *inquiry, struct vm_area_struct *vma,
					   unsigned long address, u32 pages)
{
	struct hl_space *space = hl_space_find(vma->vm_mm);
	const struct hl_confinement *confinement;

	if (space && space->managed && !inquiry->mapping->space) {
		inquiry->mapping->mm = space->mm;
		inquiry->mapping->space = space;
		inquiry->mapping->address = address;
		inquiry->mapping->tracked = hl_writes_are_tracked(vma);
	}
	if (hl_hints_own_any(vma->vm_mm, address, pages))
		return HOTLIFT_SKIP_A_HINTED;
	if (vma->vm_flags & VM_LOCKED)
		return HOTLIFT_SKIP_A_LOCKED;
	confinement = space ? hl_space_confinement(space, inquiry->nid) : NULL;
	if (!confinement)
		return HOTLIFT_SKIP_A_BUSY;
	/* We do not count that process's accesses, so the page may be hot for all we know. */
	if (!space->managed && inquiry->demoting)
		return HOTLIFT_SKIP_A_UNMANAGED;
	if (!confinement->cpuset_allows)
		return HOTLIFT_SKIP_A_CPUSET;
	return check_policy(vma, address, inquiry->nid, confinement->policy_allows);
}

static bool ask_mapper(struct folio *folio, struct vm_area_struct *vma, unsigned long address,
		       void *arg)
{
	struct inquiry *inquiry = arg;

	if (!vma_maps(folio, vma, address))
		return true;
	inquiry->mappers++;
	inquiry->verdict = check_mapper(inquiry, vma, address, folio_nr_pages(folio));
	return inquiry->verdict == HL_MAY_MOVE;
}

static enum hotlift_skip_attr ask_mappers(struct folio *folio, struct inquiry *inquiry)
{
	struct rmap_walk_control control = { .arg = inquiry,
					     .try_lock = true,
					     .rmap_one = ask_mapper };

	hl_walk_mappers(folio, &control);
	if (control.contended)
		return HOTLIFT_SKIP_A_BUSY;
	if (!inquiry->mappers)
		return HOTLIFT_SKIP_A_GONE;
	if (inquiry->verdict == HL_MAY_MOVE && !inquiry->mapping->space)
		return HOTLIFT_SKIP_A_UNMANAGED;
	return inquiry->verdict;
}

/* What the folio itself has to say. */
enum hotlift_skip_attr hl_vet_folio(struct folio *folio)
{
	if (folio_test_unevictable(folio) || folio_test_mlocked(folio))
		return HOTLIFT_SKIP_A_LOCKED;
	if (folio_maybe_dma_pinned(folio))
		return HOTLIFT_SKIP_A_PINNED;
	if (folio_test_writeback(folio) || hl_folio_is_poisoned(folio))
		return HOTLIFT_SKIP_A_BUSY;
	return HL_MAY_MOVE;
}

/* The caller holds a reference. @mapping is filled in if the folio may move. */
enum hotlift_skip_attr hl_vet(struct folio *folio, int nid, bool demoting,
			      struct hl_mapping *mapping)
{
	struct inquiry inquiry = { .nid = nid, .demoting = demoting, .mapping = mapping };
	enum hotlift_skip_attr verdict = hl_vet_folio(folio), theirs = HOTLIFT_SKIP_A_BUSY;

	*mapping = (struct hl_mapping){};
	/* Only a tracer cares whose folio it is that cannot move anyway. */
	if (verdict != HL_MAY_MOVE && !trace_hotlift_skip_enabled())
		return verdict;
	if (folio_trylock(folio)) {
		theirs = ask_mappers(folio, &inquiry);
		folio_unlock(folio);
	}
	mapping->only = inquiry.mappers == 1;
	return verdict != HL_MAY_MOVE ? verdict : theirs;
}
