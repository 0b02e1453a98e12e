// SPDX-License-Identifier: GPL-2.0
/*
 * Sorts the slow tier, where its nodes differ in speed. A page goes up a rank if it beats its
 * victim there by its account's threshold, scaled to what that rank saves. The cohorts do not
 * know a page's rank, so a plan counts a sample of the records.
 *
 * Pages of hugetlbfs can only take each other's places, so they change tier in the same way.
 */
#include <linux/string.h>

#include "plan.h"
#include "ranks.h"

/* As many records as the longest queue has entries. */
#define SAMPLED_LEAVES (HL_QUEUE_FRAMES / HL_LEAF_FRAMES)

static bool fills_pool(const struct hl_worker *worker)
{
	return worker->sorting.rank == HL_POOL_RANK;
}

static const struct hl_cohort *cohort_of(const struct hl_worker *worker,
					 const struct hl_frame *frame, enum hl_tier tier)
{
	const struct hl_account *owner = hl_owner_of(worker, frame);
	const struct hl_cohort *cohort;

	if (!owner || frame->stuck || frame->apart != fills_pool(worker))
		return NULL;
	cohort = &owner->census.cohorts[frame->huge][hl_cohort_index(frame, tier)];
	return cohort->frames ? cohort : NULL;
}

/* Return: the first band of victims that a frame from behind the rank does not beat. */
static u32 bid_of(const struct hl_worker *worker, const struct hl_frame *frame)
{
	const struct hl_cohort *cohort = cohort_of(worker, frame, HL_SLOW);
	const struct hl_settings *settings = &worker->settings;
	u64 threshold;

	if (!cohort)
		return 0;
	threshold = hl_owner_of(worker, frame)->plan.threshold;
	if (!fills_pool(worker))
		threshold = threshold * hl_costs_saving_ns(&settings->costs) /
			    settings->rank_savings_ns[worker->sorting.rank];
	return hl_plan_too_dear(cohort->bands[frame->sample ?: HL_LATE], threshold);
}

/* Return: the band of a frame on the rank. A slow one has a price only if it was just missed. */
static u32 price_of(const struct hl_worker *worker, const struct hl_frame *frame)
{
	enum hl_tier tier = fills_pool(worker) ? HL_FAST : HL_SLOW;
	const struct hl_cohort *cohort = cohort_of(worker, frame, tier);

	if (cohort && tier == HL_FAST)
		return cohort->bands[frame->sample];
	return cohort && !frame->sample ? cohort->idle_price : HL_TOP_BAND;
}

/* Return: leaf @index, if it is on the rank that is being filled or behind it. */
static const struct hl_leaf *leaf_to_sort(struct hl_worker *worker, unsigned long index)
{
	const struct hl_leaf *leaf = hl_leaf_at(worker->frames, index, worker->pair);

	if (leaf && fills_pool(worker))
		return hl_frame_kind(leaf->frames) == HL_POOLED ? leaf : NULL;
	return leaf && leaf->tier == HL_SLOW && leaf->rank >= worker->sorting.rank ? leaf : NULL;
}

static bool is_on_rank(const struct hl_worker *worker, const struct hl_leaf *leaf)
{
	return fills_pool(worker) ? leaf->tier == HL_FAST : leaf->rank == worker->sorting.rank;
}

static u64 room_on_rank(struct hl_worker *worker)
{
	s64 pages = fills_pool(worker) ? worker->ops->pool_room(worker, HL_FAST) :
					 worker->ops->rank_room(worker, worker->sorting.rank);

	return max_t(s64, pages, 0);
}

static void count_sample(struct hl_worker *worker, u64 *demand, u64 *supply)
{
	unsigned long leaves = worker->frames->leaf_count, index;
	/* A pool has one record to a leaf. */
	unsigned long stride = fills_pool(worker) ? 1 : leaves / SAMPLED_LEAVES + 1;
	u32 i, pages;

	for (index = hl_next_random(worker) % stride; index < leaves; index += stride) {
		const struct hl_leaf *leaf = leaf_to_sort(worker, index);

		for (i = 0; leaf && i < HL_LEAF_FRAMES; i += pages) {
			pages = hl_frame_pages(&leaf->frames[i]);
			if (is_on_rank(worker, leaf))
				supply[price_of(worker, &leaf->frames[i])] += pages * stride;
			else
				demand[bid_of(worker, &leaf->frames[i])] += pages * stride;
		}
		worker->ops->swept(worker, !leaf ? 0 : leaf->frames->huge ? 1 : HL_LEAF_FRAMES);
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
			sorting->victim_pages += room ? 0 : pages;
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

/* Return: whether there is anything to gain. */
static bool plan_rank(struct hl_worker *worker, u32 rank)
{
	worker->sorting.rank = rank;
	memset(worker->demand, 0, sizeof(worker->demand));
	memset(worker->supply, 0, sizeof(worker->supply));
	count_sample(worker, worker->demand, worker->supply);
	if (fills_pool(worker) && worker->ops->pool_room(worker, HL_SLOW) <= 0)
		memset(worker->supply, 0, sizeof(worker->supply));
	match(&worker->sorting, worker->demand, worker->supply, room_on_rank(worker));
	return worker->sorting.pages;
}

static bool has_slow_pool(const struct hl_worker *worker)
{
	const struct hl_account *account;

	hl_for_each_account(worker, account)
		if (account->census.totals.pages[HL_SLOW][HL_POOLED])
			return true;
	return false;
}

/* For the best rank that has anything to gain. */
void hl_ranks_plan(struct hl_worker *worker)
{
	u32 rank = 0;

	worker->sorting.pages = 0;
	worker->sorting.victim_pages = 0;
	worker->sorting.freed_pages = 0;
	if (worker->settings.moves_pooled && has_slow_pool(worker) &&
	    plan_rank(worker, HL_POOL_RANK))
		return;
	while (!worker->settings.dry_run && worker->settings.rank_savings_ns[rank] &&
	       !plan_rank(worker, rank))
		rank++;
}

/* Goes on from the leaf where the last batch that way ended, for one turn at most. */
static void gather(struct hl_worker *worker, struct hl_moves *moves, bool up, u64 wanted)
{
	struct hl_sorting *sorting = &worker->sorting;
	unsigned long *hand = &sorting->hands[up], turned;
	u32 i, pages;

	for (turned = 0; wanted && turned < worker->frames->leaf_count; turned++) {
		const struct hl_leaf *leaf = leaf_to_sort(worker, *hand);

		if (leaf && up == is_on_rank(worker, leaf))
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
	u64 room = max(room_on_rank(worker), sorting->freed_pages);
	bool up = sorting->freed_pages || room >= wanted || !sorting->too_dear;

	moves->reason = up ? HOTLIFT_REASON_HOT : HOTLIFT_REASON_VICTIM;
	moves->pooled = fills_pool(worker);
	if (!moves->pooled)
		moves->ranks = up ? 1U << sorting->rank : ~1U << sorting->rank;
	moves->dividing_rate = hl_band_rate(up ? sorting->least_bid : sorting->too_dear);
	gather(worker, moves, up, up ? min(wanted, room) : wanted);
	/* Such a batch is one page. */
	if (moves->pooled && moves->count)
		moves->trial = hl_owner_of(worker, hl_record_on(worker, *moves->pfns, !up));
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
