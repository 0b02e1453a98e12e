// SPDX-License-Identifier: GPL-2.0
/*
 * Moves pages that a hint names by address. As with move_pages(2), only those
 * that no other process maps: then the one process's cpuset and policy decide.
 */
#include <linux/memory_hotplug.h>

#include "chunk.h"
#include "chunk_walk.h"
#include "compat/mm.h"
#include "drain.h"
#include "host/topology.h"
#include "lock.h"
#include "soft_dirty.h"
#include "split.h"
#include "target.h"

/* A folio that maps into the chunk, with a reference. */
struct candidate {
	struct folio *folio;
	u64 pages; /* those asked for that are its own */
};

struct gathering {
	struct hl_chunk_walk walk;
	const struct hl_chunk_move *request;
	struct hl_confinement confinement;
	u64 pending; /* the pages that the next round looks at */
	bool last_round;
	bool met_stragglers; /* folios that may be waiting in another CPU's LRU batch */
	u32 count;
	struct candidate candidates[HOTLIFT_CHUNK_PAGES];
};

static void gather_entry(struct hl_chunk_walk *walk, void *entry, unsigned long flags,
			 unsigned long pfn, u64 pages)
{
	struct gathering *gathering = container_of(walk, struct gathering, walk);
	struct candidate *next = &gathering->candidates[gathering->count];
	struct page *page = pfn_to_online_page(pfn);

	if (!page)
		return;
	if (gathering->count && next[-1].folio == page_folio(page)) {
		next[-1].pages |= pages;
		return;
	}
	*next = (struct candidate){ page_folio(page), pages };
	folio_get(next->folio);
	gathering->count++;
}

static enum hotlift_skip_attr ask_process(const struct hl_batch *batch, struct hl_move *move,
					  int nid, void *arg)
{
	struct gathering *gathering = arg;
	struct hl_confinement *confinement = &gathering->confinement;
	struct hl_route route = hl_batch_route(batch, move, nid);
	struct vm_area_struct *vma = vma_lookup(move->mapping.mm, move->mapping.address);

	if (!vma)
		return HOTLIFT_SKIP_A_GONE;
	if (vma->vm_flags & VM_LOCKED)
		return HOTLIFT_SKIP_A_LOCKED;
	move->mapping.tracked = hl_writes_are_tracked(vma);
	if (!hl_routes_match(confinement->route, route) &&
	    !hl_process_confinement(gathering->request->pid, move->mapping.mm, route, confinement))
		return HOTLIFT_SKIP_A_GONE;
	if (!confinement->cpuset_allows)
		return HOTLIFT_SKIP_A_CPUSET;
	return hl_vet_policy(vma, move->mapping.address, route, confinement->policy_allows);
}

static enum hotlift_skip_attr vet(struct hl_batch *batch, struct gathering *gathering, int *nid)
{
	struct hl_move *move = hl_batch_next(batch);
	enum hotlift_skip_attr verdict;

	if (hl_folio_is_shared(move->folio) || folio_test_ksm(move->folio))
		return HOTLIFT_SKIP_A_UNMANAGED;
	if (!folio_test_lru(move->folio))
		return HOTLIFT_SKIP_A_BUSY;
	verdict = hl_vet_folio(move->folio);
	return verdict ?: hl_target_choose(batch, move, ask_process, gathering, nid);
}

static bool is_on_source_tier(const struct hl_batch *batch, struct folio *folio)
{
	enum hl_tier tier;

	return hl_topology_pair_of(folio_nid(folio), &tier) == batch->pair->index &&
	       tier != batch->to;
}

/*
 * A batch that adds folios to the LRU has those that are not on it yet, though a driver's pages
 * have no mapping and never will be. Any other batch only shows as one reference too many.
 */
static bool may_be_in_lru_batch(struct folio *folio)
{
	/* Its one mapping's, ours, and the cache's. */
	int expected = 2 + (!folio_test_anon(folio) || folio_test_swapcache(folio));

	if (!folio_test_lru(folio))
		return READ_ONCE(folio->mapping);
	return !folio_test_large(folio) &&
	       folio_ref_count(folio) == expected + folio_test_private(folio) + 1;
}

static unsigned long address_of(const struct hl_chunk_move *request,
				const struct candidate *candidate)
{
	return request->address + __ffs64(candidate->pages) * PAGE_SIZE;
}

/* Return: whether it reaches beyond the pages asked for, and has to be split first. */
static bool consider(struct hl_batch *batch, struct gathering *gathering,
		     const struct candidate *candidate)
{
	const struct hl_chunk_move *request = gathering->request;
	struct hl_move *move = hl_batch_next(batch);
	enum hotlift_skip_attr verdict;
	bool fits, straggles, too_large;
	int nid;

	if (!is_on_source_tier(batch, candidate->folio))
		return false;
	*move = (struct hl_move){
		.folio = candidate->folio,
		.mapping = { .mm = request->mm, .address = address_of(request, candidate) },
		.pfn = folio_pfn(candidate->folio),
		.pages = folio_nr_pages(candidate->folio),
		.by_pmd = gathering->walk.huge,
	};
	fits = move->by_pmd ? request->whole_huge : hweight64(candidate->pages) == move->pages;
	verdict = vet(batch, gathering, &nid);
	straggles = (verdict == HL_MAY_MOVE || verdict == HOTLIFT_SKIP_A_BUSY) &&
		    may_be_in_lru_batch(move->folio);
	too_large = verdict == HL_MAY_MOVE && !fits && batch->may_split;
	if ((straggles || too_large) && !gathering->last_round) {
		gathering->pending |= candidate->pages;
		gathering->met_stragglers |= straggles;
		return too_large;
	}
	if (verdict == HL_MAY_MOVE)
		verdict = fits ? hl_batch_admit(batch, nid) : HOTLIFT_SKIP_A_MIXED;
	batch->ran_out_of_room |= verdict == HOTLIFT_SKIP_A_NO_ROOM;
	if (verdict != HL_MAY_MOVE)
		hl_batch_skip(batch, move, verdict);
	return false;
}

static void split(const struct hl_chunk_move *request, const struct candidate *candidate)
{
	const struct hl_mapping mapping = {
		.mm = request->mm,
		.address = address_of(request, candidate),
		.tracked = true, /* it may be, and a split is rare enough to assume so */
	};

	hl_split(candidate->folio, &mapping);
	folio_put(candidate->folio);
}

static u32 moved_pages(const struct hl_batch *batch)
{
	u32 i, pages = 0;

	for (i = 0; i < batch->count; i++)
		pages += batch->moves[i].moved ? batch->moves[i].pages : 0;
	return pages;
}

/* Leaves pending what a second round can move. Return: the pages that moved. */
static u32 move_round(struct hl_batch *batch, struct gathering *gathering)
{
	const struct hl_chunk_move *request = gathering->request;
	struct candidate *candidates = gathering->candidates;
	u32 i, too_large = 0;

	gathering->walk = (struct hl_chunk_walk){ .address = request->address,
						  .pages = gathering->pending,
						  .visit = gather_entry };
	gathering->pending = 0;
	hl_batch_begin(batch);
	batch->locked_out = !hl_mm_lock(request->mm, false);
	if (batch->locked_out)
		return 0;
	gathering->count = 0;
	hl_chunk_walk(request->mm, &gathering->walk);
	for (i = 0; i < gathering->count; i++) {
		if (consider(batch, gathering, &candidates[i]))
			candidates[too_large++] = candidates[i];
		else
			folio_put(candidates[i].folio);
	}
	hl_mm_unlock(request->mm, false);

	if (batch->count)
		hl_batch_run(batch);
	for (i = 0; i < too_large; i++)
		split(request, &candidates[i]);
	return moved_pages(batch);
}

/* @batch has its settings, and room for a chunk. Return: the pages that moved. */
u32 hl_chunk_move(struct hl_batch *batch, const struct hl_chunk_move *request)
{
	/* The OOM killer may be waiting for this move. */
	struct gathering *gathering =
		kmalloc(sizeof(*gathering), GFP_KERNEL | __GFP_NOWARN | __GFP_NORETRY);
	u32 pages;

	if (!gathering)
		return 0;
	gathering->request = request;
	gathering->confinement.route = (struct hl_route){ .to = NUMA_NO_NODE };
	gathering->pending = request->pages;
	gathering->last_round = request->hurried;
	gathering->met_stragglers = false;
	pages = move_round(batch, gathering);
	/* A CPU that has gone idle would keep them for good, and a hint is not repeated. */
	if (gathering->met_stragglers)
		hl_drain_and_wait();
	if (gathering->pending) {
		bool ran_out_of_room = batch->ran_out_of_room;

		gathering->last_round = true;
		pages += move_round(batch, gathering);
		batch->ran_out_of_room |= ran_out_of_room;
	}
	kfree(gathering);
	return pages;
}
