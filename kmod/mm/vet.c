// SPDX-License-Identifier: GPL-2.0
/* Whether a folio may move to a node. Everything that maps it has a say. */
#include <linux/memory_hotplug.h>
#include <linux/pagemap.h>

#include "compat/hugetlb.h"
#include "compat/kernel.h"
#include "compat/mm.h"
#include "drain.h"
#include "entries.h"
#include "hinted.h"
#include "host/space.h"
#include "host/topology.h"
#include "lock.h"
#include "pool.h"
#include "rmap.h"
#include "soft_dirty.h"
#include "tracepoints.h"
#include "vet.h"

struct inquiry {
	struct hl_route route;
	u32 pair;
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

/* In place of folio_put(). The allocator weeds out poisoned base pages, but not larger ones. */
void hl_folio_release(struct folio *folio)
{
	if (!folio_test_large(folio) || !hl_folio_is_poisoned(folio))
		folio_put(folio);
}

/* A record can be stale, so a folio must be of hugetlbfs if and only if it is @pooled. */
enum hotlift_skip_attr hl_vet_get_folio(unsigned long pfn, bool pooled, struct folio **result)
{
	struct folio *folio = hl_get_mapped_folio(pfn);
	struct page *page = folio ? NULL : pfn_to_online_page(pfn);

	if (page)
		folio = hl_get_cached_folio(compound_head(page));
	if (!folio)
		return HOTLIFT_SKIP_A_GONE;
	if (folio_test_hugetlb(folio) != pooled) {
		folio_put(folio);
		return HOTLIFT_SKIP_A_GONE;
	}
	if (pooled || folio_test_lru(folio)) {
		*result = folio;
		return HL_MAY_MOVE;
	}
	folio_put(folio);
	hl_drain_soon();
	return HOTLIFT_SKIP_A_BUSY;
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
enum hotlift_skip_attr hl_vet_policy(struct vm_area_struct *vma, unsigned long address,
				     struct hl_route route, bool threads_allow)
{
	struct mempolicy *policy = hl_vma_policy(vma, address);
	bool allowed = policy ? hl_policy_allows(policy, route) : threads_allow;

	hl_mpol_cond_put(policy);
	return allowed ? HL_MAY_MOVE : HOTLIFT_SKIP_A_MEMPOLICY;
}

static enum hotlift_skip_attr check_policy(struct vm_area_struct *vma, unsigned long address,
					   struct hl_route route, bool threads_allow)
{
	enum hotlift_skip_attr verdict;

	/* A glance without the lock, to spare most pages from taking it. */
	if (!data_race(vma->vm_policy) && !(vma->vm_ops && vma->vm_ops->get_policy))
		return threads_allow ? HL_MAY_MOVE : HOTLIFT_SKIP_A_MEMPOLICY;
	/* It ranks above the lock that we hold. */
	if (!mmap_read_trylock(vma->vm_mm))
		return HOTLIFT_SKIP_A_BUSY;
	verdict = hl_vet_policy(vma, address, route, threads_allow);
	mmap_read_unlock(vma->vm_mm);
	return verdict;
}

static enum hotlift_skip_attr check_devices(struct mm_struct *mm)
{
	bool drives_device;

	/* It has its parent's mappings, and a fork that fails leaves them unfit to be walked. */
	if (!hl_space_find(mm))
		return HL_MAY_MOVE;
	if (!hl_mm_trylock(mm, false))
		return HOTLIFT_SKIP_A_BUSY;
	drives_device = hl_mm_drives_device(mm);
	hl_mm_unlock(mm, false);
	return drives_device ? HOTLIFT_SKIP_A_PINNED : HL_MAY_MOVE;
}

static enum hotlift_skip_attr check_mapper(struct inquiry *inquiry, struct vm_area_struct *vma,
					   unsigned long address, u32 pages)
{
	struct hl_space *space = hl_space_find(vma->vm_mm);
	const struct hl_confinement *confinement;
	struct hl_confinement unlisted;
	bool isolated;

	if (space && space->managed && !inquiry->mapping->space) {
		inquiry->mapping->mm = space->mm;
		inquiry->mapping->space = space;
		inquiry->mapping->address = address;
	}
	inquiry->mapping->tracked |= hl_writes_are_tracked(vma);
	if (hl_hinted_within(vma->vm_mm, address, pages))
		return HOTLIFT_SKIP_A_HINTED;
	if (hl_vma_is_locked(vma))
		return HOTLIFT_SKIP_A_LOCKED;
	confinement = space ? hl_space_confinement(space, inquiry->pair, inquiry->route) : NULL;
	isolated = confinement ? space->isolated :
				 hl_owner_confinement(vma->vm_mm, inquiry->route, &unlisted);
	/* Unmapping the page would interrupt that CPU, and unsharing a table all of them. */
	if (isolated || (hl_vma_may_share_tables(vma) && hl_any_cpu_is_isolated()))
		return HOTLIFT_SKIP_A_UNMANAGED;
	/* We do not count that process's accesses, so the page may be hot for all we know. */
	if (confinement && !space->managed && inquiry->route.demotes)
		return HOTLIFT_SKIP_A_UNMANAGED;
	confinement = confinement ?: &unlisted;
	if (!confinement->cpuset_allows)
		return HOTLIFT_SKIP_A_CPUSET;
	return check_policy(vma, address, inquiry->route, confinement->policy_allows);
}

static bool ask_mapper(struct folio *folio, struct vm_area_struct *vma, unsigned long address,
		       void *arg)
{
	struct inquiry *inquiry = arg;

	if (!vma_maps(folio, vma, address))
		return true;
	inquiry->mappers++;
	inquiry->verdict = check_mapper(inquiry, vma, address, folio_nr_pages(folio));
	if (inquiry->verdict == HL_MAY_MOVE && hl_vma_is_pooled(vma))
		inquiry->verdict = check_devices(vma->vm_mm);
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

/* Page cache that nobody maps goes where the processes of its cgroup may have memory. */
static enum hotlift_skip_attr ask_file(struct folio *folio, int nid)
{
	struct address_space *file = folio->mapping;
	struct mem_cgroup *memcg;
	bool allowed;

	/* A block device's is not meant to move, and some file systems cannot move theirs. */
	if (!mapping_gfp_constraint(file, __GFP_MOVABLE) ||
	    (file->a_ops->writepages && !file->a_ops->migrate_folio))
		return HOTLIFT_SKIP_A_PINNED;
	rcu_read_lock();
	memcg = folio_memcg(folio);
	allowed = !memcg || hl_cgroup_allows(cgroup_id(memcg->css.cgroup), nid);
	rcu_read_unlock();
	return allowed ? HL_MAY_MOVE : HOTLIFT_SKIP_A_CPUSET;
}

/* What the folio itself has to say. */
enum hotlift_skip_attr hl_vet_folio(struct folio *folio)
{
	if (folio_test_unevictable(folio) || folio_test_mlocked(folio))
		return HOTLIFT_SKIP_A_LOCKED;
	if (folio_maybe_dma_pinned(folio) || hl_hugetlb_is_unmovable(folio))
		return HOTLIFT_SKIP_A_PINNED;
	if (folio_test_writeback(folio) || hl_folio_is_poisoned(folio))
		return HOTLIFT_SKIP_A_BUSY;
	return HL_MAY_MOVE;
}

/* For the worker of @pair, which holds a reference. @mapping is filled in if the folio may move. */
enum hotlift_skip_attr hl_vet(struct folio *folio, const struct hl_pair *pair,
			      struct hl_route route, struct hl_mapping *mapping)
{
	struct inquiry inquiry = { .route = route, .pair = pair->index, .mapping = mapping };
	enum hotlift_skip_attr verdict = hl_vet_folio(folio), theirs = HOTLIFT_SKIP_A_BUSY;

	*mapping = (struct hl_mapping){};
	/* Only a tracer cares whose folio it is that cannot move anyway. */
	if (verdict != HL_MAY_MOVE && !trace_hotlift_skip_enabled())
		return verdict;
	if (folio_trylock(folio)) {
		theirs = hl_folio_is_unmapped_cache(folio) ? ask_file(folio, route.to) :
							     ask_mappers(folio, &inquiry);
		folio_unlock(folio);
	}
	mapping->only = inquiry.mappers == 1;
	return verdict != HL_MAY_MOVE ? verdict : theirs;
}
