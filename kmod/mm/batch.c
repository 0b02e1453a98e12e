// SPDX-License-Identifier: GPL-2.0
/* Isolates folios, finds them new frames, and migrates them together. */
#include <linux/mm.h>
#include <linux/mm_inline.h>

#include "batch.h"
#include "compat/kernel.h"
#include "compat/mm.h"
#include "compat/vmstat.h"
#include "exchange.h"
#include "host/node.h"
#include "host/stats.h"
#include "host/topology.h"
#include "park.h"
#include "pool.h"
#include "shadow.h"
#include "soft_dirty.h"
#include "trace.h"

/* Return: a batch for up to @folios, to be freed with kvfree(), or NULL. */
struct hl_batch *hl_batch_alloc(u32 folios, gfp_t gfp)
{
	struct hl_batch *batch = kvmalloc(struct_size(batch, moves, folios), gfp);

	if (batch)
		memset(batch, 0, offsetof(struct hl_batch, scratch));
	return batch;
}

/* The settings in @batch are the caller's to fill in. */
void hl_batch_begin(struct hl_batch *batch)
{
	batch->begun_ns = ktime_get_ns();
	batch->count = 0;
	batch->pages = 0;
	batch->ran_out_of_room = false;
	batch->locked_out = false;
	/* Folios in this CPU's LRU batches carry a reference that would stop them. */
	hl_kernel(lru_add_drain)();
}

/*
 * A move is never worth reclaim, but a huge page is worth one try at compaction. That moves
 * anyone's pages, though, and so would interrupt isolated CPUs.
 */
static struct folio *alloc_on_node(int nid, unsigned int order)
{
	gfp_t gfp = (GFP_HIGHUSER_MOVABLE & ~__GFP_RECLAIM) | __GFP_THISNODE | __GFP_NOMEMALLOC |
		    __GFP_NOWARN | __GFP_NORETRY;
	/* Not __folio_alloc_node(), which warns if the node has just gone offline. */
	struct folio *folio = __folio_alloc(gfp, order, nid, NULL);

	if (folio || order <= PAGE_ALLOC_COSTLY_ORDER || hl_node_spare_pages(nid) < 2UL << order ||
	    hl_any_cpu_is_isolated())
		return folio;
	return __folio_alloc(gfp | __GFP_DIRECT_RECLAIM, order, nid, NULL);
}

static struct folio *alloc_slow(int nid, unsigned int order)
{
	struct folio *folio = NULL;

	/* Shadows give way to pages that hold data. */
	if (hl_node_spare_pages(nid) >= 1UL << order)
		folio = alloc_on_node(nid, order);
	if (folio)
		return folio;
	hl_shadow_release_oldest(nid, max(2UL << order, (unsigned long)HL_BATCH_PAGES));
	return alloc_on_node(nid, order);
}

/* The worker sees only the sum of the fast nodes' room, so it has to be told. */
static bool is_crowded(const struct hl_batch *batch, int nid)
{
	return batch->can_make_room && hl_fast_count(batch->pair) > 1 && !hl_node_spare_pages(nid);
}

static enum hotlift_skip_attr find_target(const struct hl_batch *batch, struct hl_move *move,
					  int nid)
{
	unsigned int order = folio_order(move->folio);

	if (batch->pooled) {
		move->target = hl_pool_take(folio_nid(move->folio), nid);
	} else if (hl_batch_fills_fast_tier(batch)) {
		move->target = is_crowded(batch, nid) ? NULL : alloc_on_node(nid, order);
	} else {
		move->target = hl_shadow_take(move->folio, move->mapping.mm, nid);
		move->onto_shadow = move->target;
		if (!move->target)
			move->target = alloc_slow(nid, order);
	}
	return move->target ? HL_MAY_MOVE : HOTLIFT_SKIP_A_NO_ROOM;
}

static struct mem_cgroup *get_memcg(struct folio *folio)
{
	struct mem_cgroup *memcg;

	rcu_read_lock();
	memcg = folio_memcg(folio);
	if (memcg && !css_tryget(&memcg->css))
		memcg = NULL;
	rcu_read_unlock();
	return memcg;
}

static bool isolate(const struct hl_batch *batch, struct folio *folio)
{
	if (batch->pooled)
		return hl_pool_isolate(folio);
	if (!hl_folio_isolate(folio))
		return false;
	node_stat_mod_folio(folio, NR_ISOLATED_ANON + folio_is_file_lru(folio),
			    folio_nr_pages(folio));
	return true;
}

/* Takes the next move into the batch. The caller keeps its reference to the folio. */
enum hotlift_skip_attr hl_batch_admit(struct hl_batch *batch, int nid)
{
	struct hl_move *move = hl_batch_next(batch);
	enum hotlift_skip_attr verdict;

	/* After a split, the frame may have been freed and put to another use. */
	if (folio_nr_pages(move->folio) != move->pages)
		return HOTLIFT_SKIP_A_BUSY;
	/* Migration would split it, and without the care that hl_split() takes. */
	if (hl_folio_partly_mapped(move->folio))
		return HOTLIFT_SKIP_A_MIXED;
	if (hl_large_folio_is_held(move->folio))
		return HOTLIFT_SKIP_A_BUSY;
	verdict = find_target(batch, move, nid);
	if (verdict != HL_MAY_MOVE) {
		batch->crowded_nid = nid;
		return verdict;
	}
	if (!isolate(batch, move->folio)) {
		hl_folio_release(move->target);
		return HOTLIFT_SKIP_A_BUSY;
	}
	move->memcg = get_memcg(move->folio);
	move->from_nid = folio_nid(move->folio);
	move->to_nid = nid;
	batch->count++;
	batch->pages += move->pages;
	return HL_MAY_MOVE;
}

/* Every page that was chosen to move and stays comes by here. */
void hl_batch_skip(const struct hl_batch *batch, const struct hl_move *move,
		   enum hotlift_skip_attr reason)
{
	hl_stat_add(&hl_stats.skips[reason], move->pages);
	if (trace_hotlift_skip_enabled())
		hl_trace_folio(batch, move, reason);
}

/* migrate_pages() mostly asks in order, so the search starts where the last one ended. */
struct migration {
	struct hl_batch *batch;
	u32 cursor;
};

static struct hl_migrant *hand_out_target(struct hl_migrant *source, unsigned long private)
{
	struct migration *migration = (struct migration *)private;
	struct folio *folio = hl_migrant_folio(source);
	struct hl_batch *batch = migration->batch;
	u32 i;

	for (i = 0; i < batch->count; i++) {
		struct hl_move *move = &batch->moves[(migration->cursor + i) % batch->count];

		if (move->folio != folio || move->moved || folio_nr_pages(folio) != move->pages)
			continue;
		migration->cursor = move - batch->moves + 1;
		move->moved = true;
		return hl_folio_migrant(move->target);
	}
	return NULL;
}

static void take_back_target(struct hl_migrant *target, unsigned long private)
{
	struct hl_batch *batch = ((struct migration *)private)->batch;
	u32 i;

	for (i = 0; i < batch->count; i++)
		if (batch->moves[i].folio && hl_folio_migrant(batch->moves[i].target) == target)
			batch->moves[i].moved = false;
}

/* The kernel's own migration, for all that the exchange left. */
static void migrate_rest(struct hl_batch *batch)
{
	struct migration migration = { .batch = batch };
	LIST_HEAD(folios);
	u32 i;

	for (i = 0; i < batch->count; i++)
		if (batch->moves[i].folio)
			list_add_tail(&batch->moves[i].folio->lru, &folios);
	if (list_empty(&folios))
		return;
	/* This reason keeps it from splitting a huge page that it cannot move. */
	hl_kernel(migrate_pages)(&folios, hand_out_target, take_back_target,
				 (unsigned long)&migration, MIGRATE_ASYNC, MR_NUMA_MISPLACED, NULL);
	hl_kernel(putback_movable_pages)(&folios);
}

static void finish(const struct hl_batch *batch, const struct hl_move *move)
{
	if (!move->moved) {
		hl_folio_release(move->target);
		hl_unpark(move);
		hl_batch_skip(batch, move, HOTLIFT_SKIP_A_BUSY);
		return;
	}
	if (trace_hotlift_move_enabled())
		hl_trace_folio(batch, move, HL_MAY_MOVE);
	hl_stat_add(&hl_stats.moves[batch->to == HL_FAST ? HOTLIFT_MOVES_A_PROMOTED_PAGES :
							   HOTLIFT_MOVES_A_DEMOTED_PAGES],
		    move->pages);
	if (batch->to == HL_FAST)
		hl_count_promotion(move->memcg, move->to_nid, move->pages);
	else
		hl_count_demotion(move->memcg, move->from_nid, move->pages);
	if (move->pages == HL_HUGE_PAGES)
		hl_stat_add(&hl_stats.moves[HOTLIFT_MOVES_A_HUGE_MOVED], 1);
	if (batch->to == HL_SLOW && !(move->exchanged && move->onto_shadow)) {
		hl_stat_add(&hl_stats.shadows[HOTLIFT_SHADOWS_A_PLAIN_EVICTIONS], move->pages);
		hl_stat_add(&hl_stats.shadows[HOTLIFT_SHADOWS_A_WRITTEN_BYTES],
			    move->pages * PAGE_SIZE);
	}
}

/* Afterwards the folios of each move are no longer the caller's, though their numbers are. */
void hl_batch_run(struct hl_batch *batch)
{
	struct hl_soft_dirty_guard guard;
	u64 start_ns = ktime_get_ns();
	u32 i;

	hl_park(batch->moves, batch->count);
	hl_soft_dirty_begin(&guard, batch->moves, batch->count);
	if (!batch->pooled)
		hl_exchange(batch);
	migrate_rest(batch);
	hl_soft_dirty_end(&guard, batch->moves, batch->count);
	batch->latency_ns = ktime_get_ns() - start_ns;
	hl_kernel(lru_add_drain)();
	for (i = 0; i < batch->count; i++) {
		finish(batch, &batch->moves[i]);
		mem_cgroup_put(batch->moves[i].memcg);
	}
}
