/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_BATCH_H
#define _HOTLIFT_MM_BATCH_H

#include "hotlift_trace.h"
#include "policy/frame.h"
#include "vet.h"

/* Whoever touches a page of a batch waits for the whole batch, so it is kept to a huge page. */
#define HL_BATCH_PAGES 512

struct hl_pair;

struct hl_move {
	struct folio *folio; /* isolated, until it has moved or been put back */
	struct folio *target;
	struct hl_mapping mapping;
	struct mem_cgroup *memcg; /* a reference or NULL, for the counters */
	int from_nid, to_nid;
	unsigned long pfn;
	u32 pages;
	bool by_pmd; /* it is mapped as a huge page */
	bool onto_shadow; /* @target is its shadow */
	bool moved;
	/* For the exchange. */
	bool exchanged;
	bool awaits_split;
	struct anon_vma *anon_vma;
};

/* Folios that move the same way between the same tiers, for one flush. Any thread may own one. */
struct hl_batch {
	const struct hl_pair *pair;
	enum hl_tier to; /* HL_FAST for any move up */
	u32 ranks; /* as in struct hl_moves */
	bool pooled; /* likewise */
	enum hotlift_reason reason;
	u32 reserve_mib;
	int crowded_nid; /* the latest that had no room */
	bool keep_shadows;
	bool may_split;
	bool overrides_policy;
	bool ran_out_of_room;
	bool locked_out; /* of the address space that it was to take pages from */
	bool can_make_room; /* and then try again; for moves by frame */

	u64 begun_ns;
	u64 latency_ns; /* of the latest run */
	u32 count;
	u32 pages;
	/* The exchange compares a page with its shadow here. */
	u64 scratch[2][PAGE_SIZE / sizeof(u64)] __aligned(L1_CACHE_BYTES);
	struct hl_move moves[];
};

struct hl_batch *hl_batch_alloc(u32 folios, gfp_t gfp);
void hl_batch_begin(struct hl_batch *batch);
enum hotlift_skip_attr hl_batch_admit(struct hl_batch *batch, int nid);
void hl_batch_skip(const struct hl_batch *batch, const struct hl_move *move,
		   enum hotlift_skip_attr reason);
void hl_batch_run(struct hl_batch *batch);

static inline bool hl_batch_fills_fast_tier(const struct hl_batch *batch)
{
	return batch->to == HL_FAST && !batch->ranks;
}

static inline struct hl_route hl_batch_route(const struct hl_batch *batch,
					     const struct hl_move *move, int nid)
{
	return (struct hl_route){ .from = folio_nid(move->folio),
				  .to = nid,
				  .demotes = batch->to == HL_SLOW,
				  .overrides = batch->overrides_policy };
}

/* The move that hl_batch_admit() takes next, for the caller to fill in. */
static inline struct hl_move *hl_batch_next(struct hl_batch *batch)
{
	return &batch->moves[batch->count];
}

#endif /* _HOTLIFT_MM_BATCH_H */
