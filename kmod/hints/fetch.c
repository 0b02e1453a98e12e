// SPDX-License-Identifier: GPL-2.0
/*
 * Makes one piece fast: a hit, a miss with free room, a miss with replacement,
 * or a miss when all is in use, which leaves it slow and waits for nothing.
 */
#include "evict.h"
#include "fetch.h"
#include "host/topology.h"

/* The pages of a span that are to be kept: the same ones of each of its entries. */
struct demand {
	struct hl_span span;
	u64 pages;
	struct hl_miss miss;
};

u64 hl_fetch_node_room(const struct hl_directory *directory, u32 pair)
{
	s64 room = hl_pair_room(&hl_pairs[pair], directory->allowance.tunables.reserve_mib);

	return max_t(s64, room, directory->lodgings[pair].freed_pages);
}

static void measure(const struct hl_directory *directory, struct demand *demand, u32 flags)
{
	bool bypass = flags & HOTLIFT_RANGE_F_BYPASS;
	struct hl_miss *miss = &demand->miss;
	struct hl_entry *entry;

	*miss = (struct hl_miss){ .allowance_room = hl_allowance_room(&directory->allowance) };
	hl_for_each_entry(entry, demand->span) {
		const struct hl_pages *pages = &entry->pages;

		miss->adopt += hweight64(demand->pages & pages->found.fast & ~pages->kept);
		miss->fetch += bypass ? 0 : hweight64(demand->pages & pages->found.slow);
	}
	if (flags & HOTLIFT_RANGE_F_NO_REPLACE)
		miss->fetch =
			min_t(s64, miss->fetch, hl_allowance_free_room(&directory->allowance));
	if (miss->fetch)
		miss->node_room = hl_fetch_node_room(directory, demand->span.first->pair);
}

/* Perhaps the scanner knows of cold pages that could make way. */
static void note_want_of_frames(struct hl_directory *directory, const struct demand *demand)
{
	struct hl_lodging *lodging = &directory->lodgings[demand->span.first->pair];
	const struct hl_miss *miss = &demand->miss;
	s64 wanted = atomic_read(&lodging->wanted_pages);

	if (miss->node_room >= miss->fetch || miss->allowance_room < miss->fetch)
		return;
	atomic_set(&lodging->wanted_pages,
		   min3(wanted + miss->fetch, miss->allowance_room, (s64)INT_MAX));
}

static void make_room(struct hl_mover *mover, struct hl_fetch *fetch, struct demand *demand)
{
	const u32 sparing = HOTLIFT_RANGE_F_BYPASS | HOTLIFT_RANGE_F_NO_REPLACE;
	struct hl_directory *directory = mover->directory;
	u32 shortfall;

	measure(directory, demand, fetch->piece.flags);
	if (!demand->miss.fetch && !demand->miss.adopt)
		return;
	note_want_of_frames(directory, demand);
	shortfall = hl_miss_shortfall(&demand->miss);
	if (shortfall && (fetch->piece.flags & sparing))
		return;
	if (demand->miss.fetch)
		hl_directory_wake_helpers(directory, fetch->more_pieces);
	if (!shortfall)
		return;
	fetch->replaced = true;
	fetch->evicted += hl_evict_oldest(mover, demand->span.first->pair, shortfall);
	measure(directory, demand, fetch->piece.flags);
}

/* Charges what fits. Return: the slow pages among them, of each entry of the span. */
static u64 reserve(struct hl_directory *directory, struct demand *demand)
{
	struct hl_lodging *lodging = &directory->lodgings[demand->span.first->pair];
	struct hl_miss *miss = &demand->miss;
	struct hl_entry *entry;
	u64 slow = 0;

	hl_miss_cut_to_fit(miss);
	if (hl_span_is_huge(demand->span) && miss->adopt + miss->fetch < HL_HUGE_PAGES)
		return 0;
	if (miss->fetch && !hl_allowance_take_copies(&directory->allowance, miss->fetch))
		miss->fetch = 0;
	lodging->freed_pages -= min(lodging->freed_pages, miss->fetch);
	hl_for_each_entry(entry, demand->span) {
		const struct hl_pages *pages = &entry->pages;
		u64 fast = hl_mask_first(demand->pages & pages->found.fast & ~pages->kept,
					 miss->adopt);

		slow = hl_mask_first(demand->pages & pages->found.slow, miss->fetch);
		hl_entry_keep(directory, entry, pages->kept | fast | slow);
	}
	return slow;
}

/* A huge page moves whole if most of it is asked for. Otherwise it is split, where allowed. */
static struct demand demand_of(const struct hl_directory *directory, const struct hl_piece *piece,
			       struct hl_span span, bool in_parts)
{
	const struct hl_pages *pages = &piece->entry->pages;

	in_parts |= piece->block_pages < HL_HUGE_PAGES / 2;
	if (hl_span_is_huge(span) && hl_entry_block(piece->entry)->huge &&
	    (!pages->found.slow || !in_parts || !directory->allowance.tunables.split))
		return (struct demand){ .span = span, .pages = U64_MAX };
	return (struct demand){ .span = { piece->entry, piece->entry + 1 }, .pages = piece->pages };
}

/* Return: false if it was to fetch a whole huge page, and could not. */
static bool satisfy(struct hl_mover *mover, struct hl_fetch *fetch, struct hl_span span,
		    bool in_parts)
{
	struct hl_directory *directory = mover->directory;
	struct demand demand = demand_of(directory, &fetch->piece, span, in_parts);
	bool whole = hl_span_is_huge(demand.span);
	u64 slow;

	make_room(mover, fetch, &demand);
	slow = reserve(directory, &demand);
	if (!slow)
		return !whole || !fetch->piece.entry->pages.found.slow;
	fetch->moved =
		hl_mover_move(mover, fetch->piece.entry, slow, whole, HL_FAST, fetch->reason);
	/* If this fails, all that was reserved stays charged until the upkeep comes by. */
	hl_mover_look(mover, span);
	return !whole || fetch->moved;
}

/* Return: 0, or why the piece could not be looked at. */
int hl_fetch_piece(struct hl_mover *mover, struct hl_fetch *fetch)
{
	const struct hl_piece *piece = &fetch->piece;
	const struct hl_residence *found = &piece->entry->pages.found;
	struct hl_span span;
	int err = hl_mover_take(mover, piece->entry, &span);

	if (err)
		return err;
	fetch->present = hweight64(piece->pages & (found->fast | found->slow));
	fetch->hit = hweight64(piece->pages & found->fast);
	/* The free frames may be too few or too scattered for a huge page. */
	if (!satisfy(mover, fetch, span, false) && mover->directory->allowance.tunables.split)
		satisfy(mover, fetch, span, true);
	fetch->fetched = max_t(int, hweight64(piece->pages & found->fast) - fetch->hit, 0);
	hl_span_give_back(mover->directory, span, fetch->recency);
	return 0;
}
