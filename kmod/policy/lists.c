// SPDX-License-Identifier: GPL-2.0
/* Sweeps the records for the frames that a plan wants, and for those that are stale. */
#include <linux/slab.h>
#include <linux/string.h>

#include "budget.h"
#include "lists.h"
#include "plan.h"

/* Return: leaf @index, if it is on @tier and may hold frames of @only. */
static struct hl_leaf *leaf_to_sweep(struct hl_worker *worker, unsigned long index,
				     enum hl_tier tier, const struct hl_account *only)
{
	struct hl_leaf *leaf = hl_leaf_at(worker->frames, index, worker->pair);

	if (!leaf || leaf->tier != tier ||
	    (only && !(leaf->owners & hl_owner_bit(only->census.owner))))
		return NULL;
	worker->ops->swept(worker, leaf->frames->huge ? 1 : HL_LEAF_FRAMES);
	return leaf;
}

/* Its memory is kept for the next plan: freeing much of it would interrupt every CPU. */
void hl_lists_drop_queue(struct hl_account *account)
{
	struct hl_move_queue *queue = &account->queue;

	*queue = (struct hl_move_queue){ .entries = queue->entries, .capacity = queue->capacity };
}

void hl_lists_free_queue(struct hl_account *account)
{
	kvfree(account->queue.entries);
	account->queue = (struct hl_move_queue){};
}

/* Return: whether the queue now has @count blank entries. */
static bool reset_queue(struct hl_account *account, u32 count)
{
	struct hl_move_queue *queue = &account->queue;

	if (!count || count > queue->capacity)
		hl_lists_free_queue(account);
	hl_lists_drop_queue(account);
	if (count && !queue->entries) {
		queue->capacity = 1U << fls(count - 1);
		queue->entries = kvcalloc(queue->capacity, sizeof(*queue->entries),
					  GFP_KERNEL | __GFP_NOWARN | __GFP_NORETRY);
	}
	if (!queue->entries)
		return false;
	memset(queue->entries, 0, count * sizeof(*queue->entries));
	queue->count = count;
	return true;
}

/* Return: the length of the queue, in which each band now has its place. */
static u32 lay_out_queue(struct hl_worker *worker)
{
	u32 band = HL_RATE_BANDS, size, count = 0;

	while (band--) {
		for (size = 0; size < HL_SIZES; size++) {
			worker->positions[band][size] = count;
			count += worker->quotas[band][size];
		}
	}
	return count;
}

/* Return: how many frames were queued. */
static u32 queue_leaf(struct hl_worker *worker, struct hl_account *account,
		      const struct hl_leaf *leaf, unsigned long first_pfn)
{
	const struct hl_census *census = &account->census;
	u32 i, band, queued = 0, count = leaf->frames->huge ? 1 : HL_LEAF_FRAMES;

	for (i = 0; i < count; i++) {
		struct hl_frame *frame = &leaf->frames[i];

		if (!frame->sample || frame->owner != census->owner)
			continue;
		/* Its tag would soon come round again, and it would take a live page's place. */
		if (!hl_census_knows(census, frame)) {
			WRITE_ONCE(frame->word, 0);
			continue;
		}
		band = hl_census_band(census, frame, HL_SLOW);
		if (band == HL_NO_BAND || !worker->quotas[band][frame->huge])
			continue;
		worker->quotas[band][frame->huge]--;
		account->queue.entries[worker->positions[band][frame->huge]++] =
			(u64)(first_pfn + i) << 8 | band;
		account->queue.pages += hl_frame_pages(frame);
		queued++;
	}
	return queued;
}

/*
 * Right after a plan. An empty one may only mean a pause, and does not cancel a fresh queue.
 * Short of memory, the account simply promotes nothing until the next.
 */
void hl_lists_fill_queue(struct hl_worker *worker, struct hl_account *account)
{
	struct hl_move_queue *queue = &account->queue;
	u32 left = lay_out_queue(worker);
	unsigned long index;

	if (!left && hl_now_ns(worker) - queue->filled_ns < HL_PAUSE_MS * HL_NS_PER_MS)
		return;
	if (!reset_queue(account, left))
		return;
	queue->filled_ns = hl_now_ns(worker);
	for (index = 0; left && index < worker->frames->leaf_count; index++) {
		const struct hl_leaf *leaf = leaf_to_sweep(worker, index, HL_SLOW, account);

		if (leaf)
			left -= queue_leaf(worker, account, leaf, index * HL_LEAF_FRAMES);
	}
}

/* Return: the owner of a fast frame, if it is a victim that @search could take. */
static struct hl_account *victim_owner(const struct hl_worker *worker,
				       const struct hl_victim_search *search,
				       const struct hl_frame *frame, u32 too_dear)
{
	struct hl_account *owner = hl_owner_of(worker, frame);

	if (!owner || hl_census_band(&owner->census, frame, HL_FAST) >= too_dear)
		return NULL;
	if (search->only)
		return owner == search->only ? owner : NULL;
	return hl_budget_spare(worker, owner) >= hl_frame_pages(frame) ? owner : NULL;
}

/* Return: the band below which the cheapest of the pages lie, or 0 if none is cheap enough. */
static u32 cutoff(struct hl_worker *worker, const struct hl_victim_search *search)
{
	const u64 *supply = search->only ? search->only->census.totals.supply : worker->supply;
	u64 all = 0, pages = 0, wanted;
	u32 band;

	if (!search->only)
		hl_plan_add_supply(worker, NULL);
	for (band = 0; band < HL_RATE_BANDS; band++)
		all += supply[band];
	wanted = max_t(u64, min(search->pages, hl_slack_pages(all)), 1);
	for (band = 0; band < search->too_dear && pages < wanted; band++)
		pages += supply[band];
	return pages ? band : 0;
}

/* A sweep found none of the pages that were counted below @band, so they are gone. */
static void write_off_supply(struct hl_worker *worker, const struct hl_victim_search *search,
			     u32 band)
{
	struct hl_account *account;
	u32 i;

	hl_for_each_account(worker, account)
		for (i = 0; (!search->only || account == search->only) && i < band; i++)
			account->census.totals.supply[i] = 0;
}

static bool is_preferred(const struct hl_worker *worker, const struct hl_victim_search *search,
			 const struct hl_leaf *leaf)
{
	return (!search->huge || leaf->frames->huge) &&
	       (!search->on_wanted_node || leaf->node == worker->wanted_node);
}

/* Goes on from the frame at @hand, for one turn at most. */
static void sweep_for_victims(struct hl_worker *worker, const struct hl_victim_search *search,
			      u32 too_dear, bool choosy, unsigned long *hand)
{
	unsigned long leaves = worker->frames->leaf_count, turned;
	s64 pages = worker->fast_pages / HL_VICTIM_DIVISOR + 1;
	struct hl_victims *victims = &worker->victims;
	u32 i;

	for (turned = 0; turned < leaves && pages > 0; turned++) {
		struct hl_leaf *leaf;

		if (victims->count + HL_LEAF_FRAMES > HL_VICTIM_FRAMES)
			return;
		*hand = *hand + 1 < leaves ? *hand + 1 : 0;
		leaf = leaf_to_sweep(worker, *hand, HL_FAST, search->only);
		if (!leaf || (choosy && !is_preferred(worker, search, leaf)))
			continue;
		for (i = 0; i < HL_LEAF_FRAMES; i += hl_frame_pages(&leaf->frames[i])) {
			if (!victim_owner(worker, search, &leaf->frames[i], too_dear))
				continue;
			leaf->frames[i].victim = true;
			victims->pfns[victims->count++] = *hand * HL_LEAF_FRAMES + i;
			pages -= hl_frame_pages(&leaf->frames[i]);
		}
	}
}

/* Pages go to the nearest node with room, so among equals the victims there go first. */
static void sweep_wanted_node(struct hl_worker *worker, const struct hl_victim_search *search,
			      u32 too_dear, unsigned long *hand)
{
	const struct hl_victim_search there = { .only = search->only, .on_wanted_node = true };

	if (worker->wanted_node == HL_ANY_NODE || worker->wanted_node == worker->spent_node)
		return;
	sweep_for_victims(worker, &there, too_dear, true, hand);
	if (!worker->victims.count)
		worker->spent_node = worker->wanted_node;
}

static void refill_victims(struct hl_worker *worker, const struct hl_victim_search *search)
{
	unsigned long *hand = search->only ? &search->only->victim_hand : &worker->victims.hand;
	u32 band;

	if (search->huge || search->on_wanted_node)
		sweep_for_victims(worker, search, search->too_dear, true, hand);
	while (!worker->victims.count && (band = cutoff(worker, search))) {
		sweep_wanted_node(worker, search, band, hand);
		if (!worker->victims.count)
			sweep_for_victims(worker, search, band, false, hand);
		if (!worker->victims.count)
			write_off_supply(worker, search, band);
	}
}

/* An entry that was rescued, or that this search has no use for, just leaves the list. */
static void pop_victim(struct hl_worker *worker, const struct hl_victim_search *search,
		       struct hl_moves *moves)
{
	unsigned long pfn = worker->victims.pfns[--worker->victims.count];
	struct hl_frame *frame = hl_record_on(worker, pfn, HL_FAST);
	struct hl_account *owner;

	if (!frame || !frame->victim)
		return;
	frame->victim = false;
	owner = victim_owner(worker, search, frame, search->too_dear);
	if (!owner)
		return;
	owner->leaving_pages += hl_frame_pages(frame);
	moves->pfns[moves->count++] = pfn;
	moves->pages += hl_frame_pages(frame);
}

/* Puts about @pages of victims into the empty @moves, or as many as there are. */
void hl_lists_take_victims(struct hl_worker *worker, const struct hl_victim_search *search,
			   u64 pages, struct hl_moves *moves)
{
	struct hl_account *account;

	while (moves->pages < pages && moves->count < HL_BATCH_FRAMES) {
		/* A sweep would find the frames that are in @moves again. */
		if (!worker->victims.count && !moves->count)
			refill_victims(worker, search);
		if (!worker->victims.count)
			break;
		pop_victim(worker, search, moves);
	}
	hl_for_each_account(worker, account)
		account->leaving_pages = 0;
}

static void tidy_leaf(struct hl_worker *worker, struct hl_leaf *leaf)
{
	u32 i, pages, owners = 0;

	for (i = 0; i < HL_LEAF_FRAMES; i += pages) {
		struct hl_frame *frame = &leaf->frames[i];

		pages = hl_frame_pages(frame);
		if (hl_owner_of(worker, frame))
			owners |= hl_owner_bit(frame->owner);
		else if (frame->word)
			WRITE_ONCE(frame->word, 0);
	}
	worker->ops->swept(worker, leaf->frames->huge ? 1 : HL_LEAF_FRAMES);
	leaf->owners = owners;
	if (!owners)
		worker->ops->release_leaf(worker, leaf);
}

/* Nothing tells us that a page was unmapped. Passes just stop meeting it. */
void hl_lists_tidy(struct hl_worker *worker)
{
	u32 left = HL_BATCH_FRAMES;

	for (; left && worker->tidy_hand < worker->frames->leaf_count; worker->tidy_hand++) {
		struct hl_leaf *leaf = hl_leaf_at(worker->frames, worker->tidy_hand, worker->pair);

		if (leaf) {
			tidy_leaf(worker, leaf);
			left--;
		}
	}
	if (left)
		worker->tidy_hand = 0;
}
