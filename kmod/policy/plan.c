// SPDX-License-Identifier: GPL-2.0
/*
 * Matches the most valuable slow cohorts with free room and with the cheapest
 * fast cohorts, for as long as a swap promises to repay its cost. The result
 * is a quota in each cohort; lists.c then finds the frames.
 */
#include <linux/math.h>
#include <linux/minmax.h>
#include <linux/sort.h>

#include "plan.h"

/* The offers of a plan: candidates, best first, and victims, cheapest first. */
struct market {
	struct hl_plan *plan;
	struct hl_offer *candidates, *victims, *end;
	const struct hl_offer *marginal; /* the poorest candidate accepted */
};

static struct hl_cohort *offer_cohort(const struct hl_offer *offer)
{
	return hl_cohort_at(offer->claim->census, offer->key);
}

static u64 offer_pages(const struct hl_offer *offer)
{
	return (u64)offer->frames * hl_key_pages(offer->key);
}

/* What moving @offer costs, as a value at the pace of @payer. */
static u64 move_cost(const struct hl_plan *plan, const struct hl_offer *offer,
		     const struct hl_claim *payer)
{
	u32 cost_ns = hl_cost_move_ns(plan->costs, offer->key.place, offer->key.kind != HL_BASE);

	return hl_cost_as_value(plan->costs, payer->census, cost_ns);
}

/* Per page. With no @victim, the candidate takes a free frame. */
static s64 swap_gain(const struct hl_plan *plan, const struct hl_offer *candidate,
		     const struct hl_offer *victim)
{
	s64 gain = candidate->value - move_cost(plan, candidate, candidate->claim);

	/* The extra quarter keeps near equals from changing places for ever. */
	if (victim)
		gain -= victim->value * 5 / 4 + move_cost(plan, victim, candidate->claim);
	return gain;
}

static bool is_last_resort(const struct hl_offer *offer)
{
	const struct hl_cohort *cohort = offer_cohort(offer);

	if (offer->standing == HL_READY || offer->key.kind == HL_SURVEYED)
		return false;
	/* There is no upper bound on the value of a huge page that is never idle. */
	if (offer->key.kind == HL_HUGE)
		return true;
	/* A frame that was hit is likely better than its cohort, unless nearly all were. */
	return cohort->hits < (u64)cohort->frames * (HL_SAMPLES - 1);
}

static void offer_rate(const struct hl_plan *plan, struct hl_offer *offer)
{
	const struct hl_census *census = offer->claim->census;

	if (offer->key.place == HL_ON_SLOW) {
		offer->value = hl_cost_value(plan->costs, census, offer->key, HL_AT_LEAST);
		offer->order = ~offer->value;
		return;
	}
	offer->value = hl_cost_value(plan->costs, census, offer->key, HL_AT_MOST);
	offer->order = offer->value + move_cost(plan, offer, offer->claim);
	offer->last_resort = is_last_resort(offer);
}

static void market_add_claim(struct market *market, struct hl_claim *claim)
{
	struct hl_plan *plan = market->plan;
	struct hl_key key;
	u32 index, standing;

	hl_for_each_key(key, index) {
		const struct hl_cohort *cohort = hl_cohort_at(claim->census, key);
		u64 value;

		if (!cohort->frames)
			continue;
		value = hl_cost_value(plan->costs, claim->census, key, HL_LIKELY) * cohort->frames *
			hl_key_pages(key);
		plan->value += value;
		if (key.place == HL_ON_SLOW)
			claim->penalty += value;
		if (key.place == HL_ON_SLOW && key.kind == HL_HUGE)
			plan->slow_huge += value;

		for (standing = 0; standing < HL_STANDINGS; standing++) {
			if (!cohort->movable[standing])
				continue;
			*market->end = (struct hl_offer){ .claim = claim,
							  .frames = cohort->movable[standing],
							  .key = key,
							  .standing = standing };
			offer_rate(plan, market->end++);
		}
	}
}

static int offer_compare(const void *left, const void *right)
{
	const struct hl_offer *a = left, *b = right;

	if (hl_key_tier(a->key) != hl_key_tier(b->key))
		return hl_key_tier(a->key) == HL_SLOW ? -1 : 1;
	if (a->last_resort != b->last_resort)
		return a->last_resort - b->last_resort;
	if (a->order != b->order)
		return a->order < b->order ? -1 : 1;
	if (a->standing != b->standing)
		return a->standing - b->standing;
	return a->key.bin - b->key.bin;
}

static void market_open(struct market *market, struct hl_plan *plan)
{
	u32 i;

	*market = (struct market){ .plan = plan, .candidates = plan->offers, .end = plan->offers };
	for (i = 0; i < plan->claim_count; i++)
		market_add_claim(market, plan->claims[i]);
	sort(plan->offers, market->end - plan->offers, sizeof(*plan->offers), offer_compare, NULL);

	market->victims = plan->offers;
	while (market->victims < market->end && hl_key_tier(market->victims->key) == HL_SLOW)
		market->victims++;
}

/* Return: the pages taken, which is @pages rounded up to whole frames. */
static u64 offer_take(struct hl_offer *offer, u64 pages)
{
	u32 frames = min_t(u64, offer->frames, DIV_ROUND_UP(pages, hl_key_pages(offer->key)));

	offer->frames -= frames;
	offer_cohort(offer)->quota[offer->standing] += frames;
	return (u64)frames * hl_key_pages(offer->key);
}

static u64 evict(struct market *market, struct hl_offer *victim, u64 pages)
{
	pages = offer_take(victim, pages);
	victim->claim->fast_pages -= min(pages, victim->claim->fast_pages);
	market->plan->room_pages += pages;
	return pages;
}

/* The pages of @victim that another account may take, in whole frames. */
static u64 spare_pages(const struct hl_offer *victim)
{
	const struct hl_claim *claim = victim->claim;
	u64 spare = claim->fast_pages - min(claim->fast_pages, claim->min_pages);

	return min(offer_pages(victim), spare - spare % hl_key_pages(victim->key));
}

static void trim(struct market *market)
{
	struct hl_offer *victim;

	for (victim = market->victims; victim < market->end; victim++) {
		struct hl_claim *claim = victim->claim;

		if (claim->trim && claim->fast_pages > claim->limit_pages)
			claim->trim_pages += evict(market, victim,
						   min(claim->fast_pages - claim->limit_pages,
						       market->plan->most_pages));
	}
}

/* Whether @candidate is within its account's minimum, which counts only up to the limit. */
static bool is_entitled(const struct hl_offer *candidate)
{
	const struct hl_claim *claim = candidate->claim;

	return claim->fast_pages + hl_key_pages(candidate->key) <=
	       min(claim->min_pages, claim->limit_pages);
}

/* The cheapest victim that @candidate may evict, whether or not that would pay. */
static struct hl_offer *next_victim(const struct market *market, const struct hl_offer *candidate)
{
	const struct hl_claim *claim = candidate->claim;
	u64 grown = claim->fast_pages + hl_key_pages(candidate->key);
	struct hl_offer *victim;

	for (victim = market->victims; victim < market->end; victim++) {
		bool own = victim->claim == claim;

		if (!victim->frames)
			continue;
		if (is_entitled(candidate)) {
			if (!own && spare_pages(victim))
				return victim;
		} else if (!victim->last_resort) {
			if (own || (grown <= claim->limit_pages && spare_pages(victim)))
				return victim;
		}
	}
	return NULL;
}

/* The pages of @candidate that fit as things stand, in whole frames. */
static u64 fitting_pages(const struct hl_plan *plan, const struct hl_offer *candidate)
{
	const struct hl_claim *claim = candidate->claim;
	u64 pages = min_t(u64, max_t(s64, plan->room_pages, 0),
			  claim->limit_pages - min(claim->limit_pages, claim->fast_pages));

	return pages - pages % hl_key_pages(candidate->key);
}

/* Return: what each page promoted into the new room gains, or at most 0 if none was made. */
static s64 make_room(struct market *market, const struct hl_offer *candidate, u64 pages)
{
	struct hl_offer *victim = next_victim(market, candidate);
	const struct hl_claim *claim = candidate->claim;
	bool entitled = is_entitled(candidate);
	s64 gain;

	if (!victim)
		return 0;
	/* Below its minimum, an account need not outbid the others. */
	gain = swap_gain(market->plan, candidate, entitled ? NULL : victim);
	if (gain <= 0)
		return gain;
	if (entitled)
		pages = min(pages, claim->min_pages - claim->fast_pages);
	if (victim->claim != claim)
		pages = min(pages,
			    min(spare_pages(victim), claim->limit_pages - claim->fast_pages));
	candidate->claim->displace_pages += evict(market, victim, pages);
	return gain;
}

static bool is_faint(const struct hl_offer *offer)
{
	const struct hl_cohort *cohort = offer_cohort(offer);

	return offer->key.kind == HL_BASE && cohort->hits < (u64)cohort->frames * HL_SAMPLES / 2;
}

static void place(struct market *market, struct hl_offer *candidate)
{
	struct hl_claim *claim = candidate->claim;
	struct hl_plan *plan = market->plan;
	s64 gain = swap_gain(plan, candidate, NULL);

	while (gain > 0 && candidate->frames && claim->promote_pages < plan->most_pages) {
		u64 wanted = min(offer_pages(candidate), plan->most_pages - claim->promote_pages);
		u64 pages = min(wanted, fitting_pages(plan, candidate));

		if (!pages) {
			gain = make_room(market, candidate, wanted);
			if (gain <= 0) {
				plan->unmet += candidate->value * wanted;
				plan->unmet_pages += wanted;
			}
			continue;
		}
		pages = offer_take(candidate, pages);
		plan->room_pages -= pages;
		claim->fast_pages += pages;
		claim->promote_pages += pages;
		claim->gain += gain * pages;
		if (is_faint(candidate))
			claim->faint_pages += pages;
		if (candidate->key.kind == HL_HUGE)
			plan->slow_huge -= min(plan->slow_huge, candidate->value * pages);
		market->marginal = candidate;
	}
}

static void note_withheld(const struct market *market, const struct hl_offer *candidate)
{
	const struct hl_offer *victim = NULL;
	s64 gain;

	/* No threshold would pass a page with so little history. */
	if (candidate->key.kind == HL_BASE &&
	    candidate->key.bin < hl_heat_bin(HL_HEAT_READ * 3 / 4))
		return;
	if (!fitting_pages(market->plan, candidate)) {
		victim = next_victim(market, candidate);
		if (!victim)
			return;
	}
	gain = swap_gain(market->plan, candidate, victim);
	if (gain > 0)
		candidate->claim->withheld += gain * offer_pages(candidate);
}

/* Hints get only the frames of pages that would not be worth promoting into a free one. */
static void lend(struct market *market)
{
	struct hl_plan *plan = market->plan;
	struct hl_offer *victim;

	for (victim = market->victims; victim < market->end; victim++) {
		u64 pages;

		if (plan->lent_pages >= plan->loan_pages || victim->last_resort ||
		    swap_gain(plan, victim, NULL) > 0)
			break;
		pages = offer_take(victim,
				   min(plan->loan_pages - plan->lent_pages, spare_pages(victim)));
		victim->claim->fast_pages -= min(pages, victim->claim->fast_pages);
		plan->lent_pages += pages;
	}
}

/* Spare victims stand in for those that turn out not to move. */
static void refill_victims(struct market *market)
{
	struct hl_plan *plan = market->plan;
	s64 wanted = plan->watermark_pages - plan->room_pages, taken = 0;
	struct hl_offer *victim;

	for (victim = market->victims; victim < market->end && taken < wanted; victim++) {
		if (victim->last_resort ||
		    (market->marginal && swap_gain(plan, market->marginal, victim) <= 0))
			break;
		taken += offer_take(victim, min_t(u64, wanted - taken, spare_pages(victim)));
	}
	plan->spare_victim_pages = taken;
}

static void offer_enqueue(const struct hl_offer *offer, u32 *length)
{
	struct hl_cohort *cohort = offer_cohort(offer);

	cohort->position[offer->standing] = *length;
	*length += cohort->quota[offer->standing];
}

static void lay_out_queues(const struct market *market)
{
	struct hl_plan *plan = market->plan;
	const struct hl_offer *offer;
	u32 i;

	for (i = 0; i < plan->claim_count; i++) {
		struct hl_claim *claim = plan->claims[i];

		claim->first = plan->promotions;
		for (offer = market->candidates; offer < market->victims; offer++)
			if (offer->claim == claim)
				offer_enqueue(offer, &plan->promotions);
		claim->count = plan->promotions - claim->first;
	}
	for (offer = market->victims; offer < market->end; offer++)
		offer_enqueue(offer, &plan->victims);
}

/* The results in @plan and its claims must start at zero. */
void hl_plan_make(struct hl_plan *plan)
{
	struct hl_offer *candidate;
	struct market market;

	market_open(&market, plan);
	trim(&market);
	for (candidate = market.candidates; candidate < market.victims; candidate++) {
		if (candidate->key.kind == HL_HUGE && candidate->claim->hold_huge)
			continue;
		if (candidate->standing == HL_READY)
			place(&market, candidate);
		else
			note_withheld(&market, candidate);
	}
	lend(&market);
	refill_victims(&market);
	lay_out_queues(&market);
}

/* Chance alone always offers a sliver of gain, and chasing it would never end. */
bool hl_plan_matters(const struct hl_claim *claim, u64 gain)
{
	return gain > claim->penalty / 256;
}

/* A smaller gain is taken when a slot finds it, but would not pay for more slots. */
bool hl_plan_is_urgent(const struct hl_claim *claim, u64 gain)
{
	return gain > claim->penalty / 32;
}

/* Whether the slot has found the bulk of a hot set. */
bool hl_plan_is_decisive(const struct hl_claim *claim)
{
	return claim->gain > claim->penalty / 4;
}

/*
 * Whether the gain is mostly from pages that samples often miss. The stragglers of a
 * sharp hot set are such pages too, but not worth an exposure that blurs its edge.
 */
bool hl_plan_is_faint(const struct hl_claim *claim)
{
	return claim->gain > claim->penalty / 64 && claim->faint_pages > claim->promote_pages / 2;
}
