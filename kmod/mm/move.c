// SPDX-License-Identifier: GPL-2.0
/* Turns the frames that a worker chose into a batch, and keeps their records true. */
#include <linux/mm.h>

#include "compat/mm.h"
#include "drain.h"
#include "frames.h"
#include "host/space.h"
#include "host/topology.h"
#include "move.h"
#include "policy/evenness.h"
#include "rmap.h"
#include "split.h"
#include "target.h"

void hl_move_begin(struct hl_batch *batch)
{
	hl_spaces_forget_confinement();
	hl_batch_begin(batch);
}

static void note_staying(const struct hl_batch *batch, const struct hl_move *move,
			 enum hotlift_skip_attr reason)
{
	struct hl_frame *frames = hl_frame_of(move->pfn, batch->pair->index);
	u32 i;

	if (reason == HOTLIFT_SKIP_A_GONE) {
		memset(frames, 0, move->pages * sizeof(*frames));
		return;
	}
	/* It may still be free to change tier. */
	if (batch->ranks)
		return;
	/* Or it would be chosen again, pass after pass, in place of one that can move. */
	for (i = 0; i < move->pages; i++)
		frames[i].stuck = true;
}

static enum hotlift_skip_attr ask_mappers(const struct hl_batch *batch, struct hl_move *move,
					  int nid, void *unused)
{
	return hl_vet(move->folio, batch->pair, hl_batch_route(batch, move, nid), &move->mapping);
}

static enum hotlift_skip_attr choose_node(const struct hl_batch *batch, struct hl_move *move,
					  int *nid)
{
	return hl_target_choose(batch, move, ask_mappers, NULL, nid);
}

/* Whether the pages of a large folio, taken together, belong where the batch is going. */
static bool is_worth_moving_whole(const struct hl_worker *worker, const struct hl_move *move)
{
	const struct hl_leaf *leaf = hl_leaf_of(&hl_frames, move->pfn, worker->pair);
	u64 rate = hl_mean_rate(worker, hl_leaf_frame(leaf, move->pfn), move->pages, leaf->tier);

	return (rate >= worker->moves.dividing_rate) ==
	       (worker->moves.reason == HOTLIFT_REASON_HOT);
}

/* A large folio that is mapped page by page was chosen for one of its pages. */
static enum hotlift_skip_attr resolve_large(const struct hl_batch *batch,
					    const struct hl_worker *worker, struct hl_move *move,
					    unsigned long chosen_pfn, int *nid)
{
	bool uneven = batch->reason != HOTLIFT_REASON_PRESSURE &&
		      hl_has_hot_minority(hl_frame_of(move->pfn, worker->pair), move->pages);
	enum hotlift_skip_attr verdict;
	struct folio *part;

	if (!batch->may_split || !move->mapping.mm ||
	    !(uneven || hl_folio_partly_mapped(move->folio)) ||
	    !hl_split(move->folio, &move->mapping))
		return is_worth_moving_whole(worker, move) ? HL_MAY_MOVE : HOTLIFT_SKIP_A_MIXED;

	move->pfn = chosen_pfn;
	move->pages = 1;
	verdict = hl_vet_get_folio(chosen_pfn, false, &part);
	if (verdict != HL_MAY_MOVE)
		return verdict;
	folio_put(move->folio);
	move->folio = part;
	return choose_node(batch, move, nid);
}

static enum hotlift_skip_attr prepare(struct hl_batch *batch, const struct hl_worker *worker,
				      struct hl_move *move, unsigned long chosen_pfn)
{
	enum hotlift_skip_attr verdict;
	enum hl_tier tier;
	int nid;

	if (hl_topology_pair_of(folio_nid(move->folio), &tier) != batch->pair->index ||
	    tier != (batch->ranks ? HL_SLOW : !batch->to) || move->pages > HL_HUGE_PAGES ||
	    (move->by_pmd && move->pages != HL_HUGE_PAGES))
		return HOTLIFT_SKIP_A_GONE;
	verdict = choose_node(batch, move, &nid);
	if (verdict == HL_MAY_MOVE && move->pages > 1 && !move->by_pmd)
		verdict = resolve_large(batch, worker, move, chosen_pfn, &nid);
	return verdict == HL_MAY_MOVE ? hl_batch_admit(batch, nid) : verdict;
}

/* Another page of the same large folio may have been chosen before. */
static bool is_in_batch(const struct hl_batch *batch, unsigned long pfn)
{
	u32 i;

	for (i = 0; batch->pages > batch->count && i < batch->count; i++)
		if (pfn - batch->moves[i].pfn < batch->moves[i].pages)
			return true;
	return false;
}

/**
 * hl_move_add() - Add the folio at a frame to a batch that is not full.
 * @batch: the batch
 * @worker: whose moves it carries out
 * @cache: the worker's
 * @pfn: the frame, which has a record
 *
 * If it stays, the reason is counted, unless that is want of room and the caller can make some.
 */
void hl_move_add(struct hl_batch *batch, const struct hl_worker *worker, struct hl_cache *cache,
		 unsigned long pfn)
{
	struct hl_move *move = hl_batch_next(batch);
	const struct hl_frame frame = *hl_frame_of(pfn, batch->pair->index);
	enum hotlift_skip_attr verdict;

	if (!frame.pass || (frame.stuck && batch->reason != HOTLIFT_REASON_PRESSURE) ||
	    is_in_batch(batch, pfn))
		return;
	*move = (struct hl_move){ .by_pmd = frame.huge };
	verdict = hl_vet_get_folio(pfn, batch->pooled, &move->folio);
	if (verdict == HL_MAY_MOVE) {
		move->pfn = folio_pfn(move->folio);
		move->pages = folio_nr_pages(move->folio);
		if (hl_folio_is_unmapped_cache(move->folio) &&
		    !hl_cache_let_go(cache, move->folio, frame.owner))
			verdict = HOTLIFT_SKIP_A_GONE;
		else
			verdict = prepare(batch, worker, move, pfn);
		/* Isolation took a reference of its own. */
		folio_put(move->folio);
	}
	if (verdict == HL_MAY_MOVE)
		return;
	if (verdict == HOTLIFT_SKIP_A_NO_ROOM && batch->can_make_room) {
		batch->ran_out_of_room = true;
		return;
	}
	if (!move->folio || verdict == HOTLIFT_SKIP_A_GONE) {
		move->pfn = pfn;
		move->pages = hl_frame_pages(&frame);
	}
	hl_batch_skip(batch, move, verdict);
	note_staying(batch, move, verdict);
}

/* Afterwards, of each move only the frames, the size and whether it moved are valid. */
void hl_move_run(struct hl_batch *batch)
{
	u32 pair = batch->pair->index;
	const struct hl_move *move;
	u64 *moved_pages;

	hl_batch_run(batch);
	for (move = batch->moves; move < batch->moves + batch->count; move++) {
		if (!move->moved) {
			note_staying(batch, move, HOTLIFT_SKIP_A_BUSY);
			/* An idle CPU's LRU batch could hold it for good. */
			hl_drain_soon();
			continue;
		}
		hl_frames_get_leaf(folio_pfn(move->target), pair);
		if (!move->mapping.space)
			continue;
		moved_pages = &move->mapping.space->parts[pair].usage.moved_pages[batch->to];
		WRITE_ONCE(*moved_pages, *moved_pages + move->pages);
	}
}
