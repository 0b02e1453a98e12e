// SPDX-License-Identifier: GPL-2.0
/*
 * Sorts the slow tier, where its nodes differ in speed. A page goes up a rank if it beats its
 * victim there by its account's threshold, scaled to what that rank saves. The cohorts do not
 * know a page's rank, so a plan counts a sample of the records.
 */
#include <linux/string.h>

#include "plan.h"
#include "ranks.h"

/* As many records as the longest queue has entries. */
#define SAMPLED_LEAVES (HL_QUEUE_FRAMES / HL_LEAF_FRAMES)

static const struct hl_cohort *cohort_of(const struct hl_account *owner,
					 const struct hl_frame *frame)
{
	const struct hl_cohort *cohort;

	if (!owner || !hl_frame_can_move(frame))
		return NULL;
	cohort = &owner->census.cohorts[frame->huge][hl_cohort_index(frame, HL_SLOW)];
	return cohort->frames ? cohort : NULL;
}

/* Return: the first band of victims that a frame from behind the rank does not beat. */
static u32 bid_of(const struct hl_worker *worker, const struct hl_frame *frame)
{
	const struct hl_settings *settings = &worker->settings;
	const struct hl_account *owner = hl_owner_of(worker, frame);
	const struct hl_cohort *cohort = cohort_of(owner, frame);

	if (!cohort)
		return 0;
	return hl_plan_too_dear(cohort->bands[frame->sample ?: HL_LATE],
				owner->plan.threshold * hl_costs_saving_ns(&settings->costs) /
					settings->rank_savings_ns[worker->sorting.rank]);
}

/* Return: the band of a frame on the rank. One that was just hit is no victim. */
static u32 price_of(const struct hl_worker *worker, const struct hl_frame *frame)
{
	const struct hl_cohort *cohort = cohort_of(hl_owner_of(worker, frame), frame);

	return cohort && !frame->sample ? cohort->idle_price : HL_TOP_BAND;
}

/* Return: leaf @index, if it is on the rank that is being filled or behind it. */
static const struct hl_leaf *leaf_to_sort(struct hl_worker *worker, unsigned long index)
{
	const struct hl_leaf *leaf = hl_leaf_at(worker->frames, index, worker->pair);

	return leaf && leaf->tier == HL_SLOW && leaf->rank >= worker->sorting.rank ? leaf : NULL;
}

static void count_sample(struct hl_worker *worker, u64 *demand, u64 *supply)
{
	unsigned long index, stride = worker->frames->leaf_count / SAMPLED_LEAVES + 1;
	u32 i, pages;

	for (index = hl_next_random(worker) % stride; index < worker->frames->leaf_count;
	     index += stride) {
		const struct hl_leaf *leaf = leaf_to_sort(worker, index);

		for (i = 0; leaf && i < HL_LEAF_FRAMES; i += pages) {
			pages = hl_frame_pages(&leaf->frames[i]);
			if (leaf->rank == worker->sorting.rank)
				supply[price_of(worker, &leaf->frames[i])] += pages * stride;
			else
				demand[bid_of(worker, &leaf->frames[i])] += pages * stride;
		}
		if (leaf)
			worker->ops->swept(worker, leaf->frames->huge ? 1 : HL_LEAF_FRAMES);
	}
}

/* Matches the highest bids with free frames, and then with the cheapest victims. */
static void match(struct hl_sorting *sorting, u64 *demand, u64 *supply, u64 room)
{
	u32 bid = HL_TOP_BAND, price = 0;

	while (bid && (room || price < bid)) {
		u64 *frames = room ? &room : &supply[price], pages = min(demand[bid], *frames);

		if (pages) {
			sorting->pages += pages;
			sorting->least_bid = bid;
			sorting->too_dear = room ? 0 : price + 1;
		}
		*frames -= pages;
		demand[bid] -= pages;
		if (!demand[bid])
			bid--;
		else if (frames != &room)
			price++;
	}
}

/* For the best rank that has anything to gain. */
void hl_ranks_plan(struct hl_worker *worker)
{
	struct hl_sorting *sorting = &worker->sorting;
	u64 *demand = worker->demand, *supply = worker->supply;

	sorting->pages = 0;
	sorting->freed_pages = 0;
	for (sorting->rank = 0; worker->settings.rank_savings_ns[sorting->rank]; sorting->rank++) {
		memset(worker->demand, 0, sizeof(worker->demand));
		memset(worker->supply, 0, sizeof(worker->supply));
		count_sample(worker, demand, supply);
		match(sorting, demand, supply,
		      max_t(s64, worker->ops->rank_room(worker, sorting->rank), 0));
		if (sorting->pages)
			break;
	}
}

/* Goes on from the leaf where the last batch that way ended, for one turn at most. */
static void gather(struct hl_worker *worker, struct hl_moves *moves, bool up, u64 wanted)
{
	struct hl_sorting *sorting = &worker->sorting;
	unsigned long *hand = &sorting->hands[up], turned;
	u32 i, pages;

	for (turned = 0; wanted && turned < worker->frames->leaf_count; turned++) {
		const struct hl_leaf *leaf = leaf_to_sort(worker, *hand);

		if (leaf && up == (leaf->rank == sorting->rank))
			leaf = NULL;
		for (i = 0; leaf && i < HL_LEAF_FRAMES; i += pages) {
			pages = hl_frame_pages(&leaf->frames[i]);
			if (up ? bid_of(worker, &leaf->frames[i]) < sorting->least_bid :
				 price_of(worker, &leaf->frames[i]) >= sorting->too_dear)
				continue;
			if (moves->pages >= wanted)
				return;
			moves->pfns[moves->count++] = *hand * HL_LEAF_FRAMES + i;
			moves->pages += pages;
		}
		if (leaf)
			worker->ops->swept(worker, leaf->frames->huge ? 1 : HL_LEAF_FRAMES);
		*hand = *hand + 1 < worker->frames->leaf_count ? *hand + 1 : 0;
	}
}

/* Fills the empty @moves with the next batch. They stay empty once the plan is done. */
void hl_ranks_choose(struct hl_worker *worker, struct hl_moves *moves)
{
	const struct hl_sorting *sorting = &worker->sorting;
	u64 wanted = min_t(u64, sorting->pages, worker->settings.batch_pages);
	u64 room = max_t(s64, worker->ops->rank_room(worker, sorting->rank), sorting->freed_pages);
	bool up = sorting->freed_pages || room >= wanted || !sorting->too_dear;

	moves->reason = up ? HOTLIFT_REASON_HOT : HOTLIFT_REASON_VICTIM;
	moves->ranks = up ? 1U << sorting->rank : ~1U << sorting->rank;
	moves->dividing_rate = hl_band_rate(up ? sorting->least_bid : sorting->too_dear);
	gather(worker, moves, up, up ? min(wanted, room) : wanted);
}

void hl_ranks_note_moved(struct hl_worker *worker, const struct hl_moves *moves)
{
	struct hl_sorting *sorting = &worker->sorting;
	bool up = moves->reason == HOTLIFT_REASON_HOT;

	sorting->freed_pages = up ? 0 : moves->moved_pages;
	if (!sorting->freed_pages)
		sorting->pages -= min(sorting->pages, moves->count ? moves->pages : HL_NEVER);
	/* What stays is not marked, so it must be passed over. */
	if (!moves->moved_pages)
		sorting->hands[up] = (sorting->hands[up] + 1) % worker->frames->leaf_count;
	/* The next rank has its turn once this one has had its fill. */
	sorting->wanted |= moves->moved_pages;
}
