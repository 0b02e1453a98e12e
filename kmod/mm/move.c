// SPDX-License-Identifier: GPL-2.0
/* Turns chosen frames into a batch of isolated folios, and migrates it. */
#include <linux/mm.h>
#include <linux/mm_inline.h>

#include "compat/mm.h"
#include "exchange.h"
#include "frames.h"
#include "huge.h"
#include "move.h"
#include "node.h"
#include "park.h"
#include "policy/evenness.h"
#include "shadow.h"
#include "space.h"
#include "stats.h"
#include "topology.h"

/* The settings in @batch are the caller's to fill in. */
void hl_batch_begin(struct hl_batch *batch)
{
	batch->count = 0;
	batch->pages = 0;
	batch->ran_out_of_room = false;
	hl_spaces_forget_confinement();
	/* Folios in this CPU's LRU batches carry a reference that would stop them. */
	hl_kernel(lru_add_drain)();
}

static void skip(unsigned long pfn, u32 pages, enum hotlift_skip_attr reason)
{
	struct hl_frame *frames = hl_frame_of(pfn);
	u32 i;

	hl_stat_add(&hl_stats.skips[reason], pages);
	if (reason == HOTLIFT_SKIP_A_GONE) {
		memset(frames, 0, pages * sizeof(*frames));
		return;
	}
	/* Or it would be chosen again, slot after slot, in place of one that can move. */
	for (i = 0; i < pages; i++)
		frames[i].stuck = true;
}

/* Return: the reason to stay, or HL_MAY_MOVE with the node to go to in @nid. */
static enum hotlift_skip_attr choose_node(const struct hl_batch *batch, struct hl_move *move,
					  int *nid)
{
	const struct hl_pair *pair = batch->pair;
	enum hotlift_skip_attr verdict = HOTLIFT_SKIP_A_NO_ROOM;
	int round;
	u32 i;

	if (batch->to == HL_FAST) {
		*nid = pair->fast.nid;
		return hl_vet(move->folio, *nid, false, &move->mapping);
	}
	/* The nearest node that has room, or else any that might. */
	for (round = pair->slow_count > 1 ? 0 : 1; round < 2; round++) {
		for (i = 0; i < pair->slow_count; i++) {
			*nid = pair->slow[i].nid;
			if (!round &&
			    hl_node_spare_pages(*nid) + hl_shadow_pages(*nid) < move->pages)
				continue;
			verdict = hl_vet(move->folio, *nid, true, &move->mapping);
			if (verdict != HOTLIFT_SKIP_A_CPUSET && verdict != HOTLIFT_SKIP_A_MEMPOLICY)
				return verdict;
		}
	}
	return verdict;
}

/* A large folio that is mapped page by page was chosen for one of its pages. */
static enum hotlift_skip_attr resolve_large(const struct hl_batch *batch, struct hl_move *move,
					    unsigned long chosen_pfn, int *nid)
{
	enum hl_evenness evenness = hl_evenness_of(hl_frame_of(move->pfn), move->pages);
	bool partly_mapped = hl_folio_partly_mapped(move->folio);
	enum hotlift_skip_attr verdict;
	struct folio *part;

	if (!partly_mapped && evenness == (batch->to == HL_FAST ? HL_EVEN_HOT : HL_EVEN_COLD))
		return HL_MAY_MOVE;
	if (!batch->may_split || (!partly_mapped && evenness != HL_HOT_MINORITY))
		return HOTLIFT_SKIP_A_MIXED;
	if (!hl_huge_split(move->folio, &move->mapping))
		return HOTLIFT_SKIP_A_BUSY;

	move->pfn = chosen_pfn;
	move->pages = 1;
	verdict = hl_vet_get_folio(chosen_pfn, &part);
	if (verdict != HL_MAY_MOVE)
		return verdict;
	folio_put(move->folio);
	move->folio = part;
	return choose_node(batch, move, nid);
}

static struct folio *alloc_slow(int nid, unsigned int order)
{
	struct folio *folio = NULL;

	/* Shadows give way to pages that hold data. */
	if (hl_node_spare_pages(nid) >= 1UL << order)
		folio = hl_node_alloc(nid, order);
	if (folio)
		return folio;
	hl_shadow_release_oldest(nid, max(2UL << order, (unsigned long)HL_BATCH_PAGES));
	return hl_node_alloc(nid, order);
}

static enum hotlift_skip_attr find_target(const struct hl_batch *batch, struct hl_move *move,
					  int nid)
{
	unsigned int order = folio_order(move->folio);

	if (batch->to == HL_FAST) {
		move->target = hl_node_alloc(nid, order);
	} else {
		move->target = hl_shadow_take(move->folio, nid);
		move->onto_shadow = move->target;
		if (!move->target)
			move->target = alloc_slow(nid, order);
	}
	return move->target ? HL_MAY_MOVE : HOTLIFT_SKIP_A_NO_ROOM;
}

static enum hotlift_skip_attr prepare(const struct hl_batch *batch, struct hl_move *move,
				      unsigned long chosen_pfn, bool huge)
{
	enum hotlift_skip_attr verdict;
	enum hl_tier tier;
	int nid;

	if (hl_topology_pair_of(folio_nid(move->folio), &tier) != batch->pair->index ||
	    tier == batch->to || move->pages > HL_HUGE_PAGES ||
	    (huge && move->pages != HL_HUGE_PAGES))
		return HOTLIFT_SKIP_A_GONE;
	verdict = choose_node(batch, move, &nid);
	if (verdict == HL_MAY_MOVE && move->pages > 1 && !huge)
		verdict = resolve_large(batch, move, chosen_pfn, &nid);
	if (verdict != HL_MAY_MOVE)
		return verdict;

	/* After a split, the frame may have been freed and put to another use. */
	if (folio_nr_pages(move->folio) != move->pages)
		return HOTLIFT_SKIP_A_BUSY;
	verdict = find_target(batch, move, nid);
	if (verdict != HL_MAY_MOVE)
		return verdict;
	if (!hl_folio_isolate(move->folio)) {
		folio_put(move->target);
		return HOTLIFT_SKIP_A_BUSY;
	}
	node_stat_mod_folio(move->folio, NR_ISOLATED_ANON + folio_is_file_lru(move->folio),
			    move->pages);
	return HL_MAY_MOVE;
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
 * hl_batch_add() - Add the folio at a frame to a batch that is not full.
 * @batch: the batch
 * @pfn: the frame, which has a record
 *
 * Return: its move, or NULL if it stays. The reason has then been counted, unless
 * it is want of room and the caller can make some.
 */
struct hl_move *hl_batch_add(struct hl_batch *batch, unsigned long pfn)
{
	struct hl_move *move = &batch->moves[batch->count];
	const struct hl_frame frame = *hl_frame_of(pfn);
	enum hotlift_skip_attr verdict;

	if (!frame.known || frame.stuck || is_in_batch(batch, pfn))
		return NULL;
	*move = (struct hl_move){ .owner = frame.owner };
	verdict = hl_vet_get_folio(pfn, &move->folio);
	if (verdict == HL_MAY_MOVE) {
		move->pfn = folio_pfn(move->folio);
		move->pages = folio_nr_pages(move->folio);
		verdict = prepare(batch, move, pfn, frame.huge);
		/* Isolation took a reference of its own. */
		folio_put(move->folio);
	}
	if (verdict == HOTLIFT_SKIP_A_NO_ROOM && batch->can_make_room) {
		batch->ran_out_of_room = true;
		return NULL;
	}
	if (verdict != HL_MAY_MOVE) {
		if (move->folio && verdict != HOTLIFT_SKIP_A_GONE)
			skip(move->pfn, move->pages, verdict);
		else
			skip(pfn, hl_frame_pages(&frame), verdict);
		return NULL;
	}
	batch->count++;
	batch->pages += move->pages;
	return move;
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
	struct hl_space *space = move->mapping.space;

	if (!move->moved) {
		folio_put(move->target);
		skip(move->pfn, move->pages, HOTLIFT_SKIP_A_BUSY);
		return;
	}
	/* The target belongs to its process by now, but its number is still ours to use. */
	hl_frames_transfer(move->pfn, folio_pfn(move->target), move->pages, batch->judged);
	hl_stat_add(&space->moved_pages[batch->to], move->pages);
	hl_stat_add(&hl_stats.moves[batch->to == HL_FAST ? HOTLIFT_MOVES_A_PROMOTED_PAGES :
							   HOTLIFT_MOVES_A_DEMOTED_PAGES],
		    move->pages);
	hl_stat_add(&hl_stats.moves[HOTLIFT_MOVES_A_HUGE_MOVED], move->pages == HL_HUGE_PAGES);
	if (batch->to == HL_SLOW && !move->exchanged) {
		hl_stat_add(&hl_stats.shadows[HOTLIFT_SHADOWS_A_PLAIN_EVICTIONS], move->pages);
		hl_stat_add(&hl_stats.shadows[HOTLIFT_SHADOWS_A_WRITTEN_BYTES],
			    move->pages * PAGE_SIZE);
	}
}

/* Afterwards, of each move only the frame, size, owner and whether it moved are valid. */
void hl_batch_run(struct hl_batch *batch)
{
	u32 i;

	hl_park(batch->moves, batch->count);
	hl_exchange(batch);
	migrate_rest(batch);
	hl_kernel(lru_add_drain)();
	for (i = 0; i < batch->count; i++)
		finish(batch, &batch->moves[i]);
}
