// SPDX-License-Identifier: GPL-2.0
/*
 * Matches an account's best slow pages with free room and then with the cheapest fast
 * pages, for as long as they beat those by the threshold. The result is a quota for each
 * band of rates, and lists.c then finds the frames.
 */
#include <linux/math.h>
#include <linux/string.h>

#include "budget.h"
#include "plan.h"

/* The frames that an account can get, cheapest first. */
struct market {
	u64 threshold;
	u64 room;
	u64 headroom;
	u64 shortfall;
	const u64 *own, *others;
	u32 own_band, others_band;
	u64 own_taken, others_taken; /* of those bands */
	u64 evicted;
	u64 price; /* of the latest that were taken */
	bool was_free; /* likewise */
};

/* The rate at which a promotion and an eviction repay themselves in the level's time. */
u64 hl_plan_threshold(const struct hl_worker *worker, u32 level, u32 misses)
{
	const struct hl_settings *settings = &worker->settings;
	u64 payback_us = hl_threshold_payback_us(level, settings->payback_exposures);
	u64 move_ns = worker->timed_pages ? worker->timed_ns / worker->timed_pages :
					    hl_dearest_move_ns(worker);

	if (!payback_us)
		return 2 * hl_band_rate(HL_RATE_BANDS);
	return 2 * move_ns * HL_RATE_ONE / hl_costs_saving_ns(&settings->costs) * HL_US_PER_S /
	       payback_us / misses;
}

/* Sums in the worker's scratch table what all accounts but @except could give up. */
void hl_plan_add_supply(struct hl_worker *worker, const struct hl_account *except)
{
	const struct hl_account *account;
	u32 band;

	memset(worker->supply, 0, sizeof(worker->supply));
	hl_for_each_account(worker, account) {
		u64 spare = account == except ? 0 : hl_budget_spare(worker, account);

		for (band = 0; spare && band < HL_RATE_BANDS; band++) {
			u64 pages = min(spare, account->census.totals.supply[band]);

			worker->supply[band] += pages;
			spare -= pages;
		}
	}
}

/* Return: the pages that are left in the cheapest band that has any. */
static u64 cheapest(const u64 *supply, u32 *band, u64 *taken)
{
	for (; *band < HL_RATE_BANDS && supply[*band] == *taken; ++*band)
		*taken = 0;
	return *band < HL_RATE_BANDS ? supply[*band] - *taken : 0;
}

/* An account gives up its own pages first, unless they beat the others' by the threshold. */
static u32 too_dear_of_others(const struct market *market, u64 own, u32 too_dear)
{
	if (!own || market->own_band >= too_dear)
		return too_dear;
	return hl_plan_too_dear(market->own_band, market->threshold);
}

/* Return: how many of @pages were had at one price, from a band below @too_dear. */
static u64 take(struct market *market, u64 pages, u32 too_dear)
{
	u64 own = cheapest(market->own, &market->own_band, &market->own_taken);
	u64 others = min(cheapest(market->others, &market->others_band, &market->others_taken),
			 market->headroom);
	u64 room = min(market->room, market->headroom);

	market->was_free = room;
	if (room) {
		pages = min(pages, room);
		market->room -= pages;
		market->price = 0;
	} else if (others && (market->shortfall ||
			      market->others_band < too_dear_of_others(market, own, too_dear))) {
		pages = min(min(pages, others), market->shortfall ?: pages);
		market->others_taken += pages;
		market->evicted += pages;
		market->price = market->shortfall ? 0 : hl_band_rate(market->others_band + 1);
	} else if (own && market->own_band < too_dear) {
		pages = min(pages, own);
		market->own_taken += pages;
		market->evicted += pages;
		market->price = hl_band_rate(market->own_band + 1);
		return pages;
	} else {
		return 0;
	}
	market->headroom -= pages;
	market->shortfall -= min(market->shortfall, pages);
	return pages;
}

/* For the latest frames that were taken. A free one costs one move, not two. */
static u64 least_rate(const struct market *market)
{
	return market->was_free ? market->threshold / 2 : market->price + market->threshold;
}

/* Return: how many of @frames, all of @band and of @each pages, get a place. */
static u64 place(struct market *market, struct hl_plan *plan, u32 band, u64 frames, u32 each)
{
	u64 rate = hl_band_rate(band), placed = 0, gain = 0, pages;

	while (placed < frames * each && (pages = take(market, frames * each - placed,
						       hl_plan_too_dear(band, plan->threshold)))) {
		placed += pages;
		gain += (rate - min(rate, least_rate(market))) * pages;
	}
	/* Room for part of a huge page is none. */
	pages = placed - placed % each;
	plan->gain += pages ? gain / placed * pages : 0;
	plan->unmet += (rate - min(rate, plan->threshold)) * (frames * each - pages);
	plan->pages[HL_FAST] += pages;
	return pages / each;
}

static void open_market(struct market *market, struct hl_worker *worker,
			const struct hl_account *account)
{
	u64 excess = account->trimming ? hl_budget_excess(worker, account) : 0, pages;

	hl_plan_add_supply(worker, account);
	*market = (struct market){ .threshold = account->plan.threshold,
				   .room = max_t(s64, worker->ops->room(worker), 0),
				   .headroom = hl_budget_headroom(worker, account),
				   .shortfall = hl_budget_shortfall(worker, account),
				   .own = account->census.totals.supply,
				   .others = worker->supply };
	while (excess && (pages = take(market, excess, HL_RATE_BANDS)))
		excess -= pages;
}

/* Return: whether the cheapest victims for @account are others', as a plan would find. */
bool hl_plan_evicts_others(struct hl_worker *worker, const struct hl_account *account, u32 too_dear)
{
	struct market market;

	open_market(&market, worker, account);
	market.room = 0;
	take(&market, 1, too_dear);
	return market.others_taken;
}

/* Hottest first. The gain counts all that is worth moving, however little of it is queued. */
static void set_quotas(struct market *market, struct hl_worker *worker, struct hl_account *account)
{
	u64 pages_left = max_t(u64, worker->settings.pages_per_s * HL_QUEUE_S, HL_HUGE_PAGES);
	struct hl_plan *plan = &account->plan;
	u32 frames_left = HL_QUEUE_FRAMES, band, size;

	for (band = HL_TOP_BAND; hl_band_rate(band) > plan->threshold / (market->room ? 2 : 1);
	     band--) {
		/* While most huge pages turn out uneven, moving one whole would be a waste. */
		for (size = 0; size < (account->survey.allowance ? HL_HUGE : HL_SIZES); size++) {
			u64 each = hl_size_pages(size),
			    frames = account->census.totals.demand[band][size];
			u32 quota;

			if (!frames)
				continue;
			frames = place(market, plan, band, frames, each);
			quota = min(min_t(u64, frames, frames_left),
				    DIV_ROUND_UP(pages_left, each));
			worker->quotas[band][size] = quota;
			frames_left -= quota;
			pages_left -= min(pages_left, quota * each);
			/* With a backlog, what matters is which pages go first. */
			if (quota < frames && !plan->overflows) {
				plan->overflows = true;
				plan->marginal_rate = hl_band_rate(band);
			}
		}
	}
}

/* Leaves the quotas in the worker's scratch table. */
void hl_plan_make(struct hl_worker *worker, struct hl_account *account)
{
	const struct hl_totals *totals = &account->census.totals;
	u64 slack = hl_slack_pages(hl_totals_pages(totals, HL_FAST)) + 1, pages;
	struct hl_plan *plan = &account->plan;
	struct market market;

	*plan = (struct hl_plan){ .threshold = hl_plan_threshold(worker, account->threshold.level,
								 account->misses) };
	memset(worker->quotas, 0, sizeof(worker->quotas));
	open_market(&market, worker, account);
	pages = market.evicted;
	set_quotas(&market, worker, account);
	plan->pages[HL_SLOW] = market.evicted;
	plan->least_rate = least_rate(&market);
	if (plan->gain <= hl_totals_slow_value(totals) / HL_LEAST_GAIN_DIVISOR) {
		memset(worker->quotas, 0, sizeof(worker->quotas));
		plan->gain = 0;
		plan->pages[HL_FAST] = 0;
		plan->pages[HL_SLOW] = pages;
	}
	/* The margin lies a little further on: a handful of idle pages does not make it. */
	while (slack && (pages = take(&market, slack, HL_RATE_BANDS)))
		slack -= pages;
	/* A throttle is no reason to stop looking. */
	market.price +=
		min(plan->threshold, hl_plan_threshold(worker, HL_DEFAULT_LEVEL, account->misses));
	plan->marginal_rate = max(plan->marginal_rate, market.price);
}
