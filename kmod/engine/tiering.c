// SPDX-License-Identifier: GPL-2.0
/* Feeds the policy with one pair of tiers: its census, its plan and its threshold. */
#include <linux/sizes.h>
#include <linux/slab.h>

#include "account.h"
#include "hints/directory.h"
#include "host/node.h"
#include "host/stats.h"
#include "tiering.h"

#define MIB_PAGES (SZ_1M / PAGE_SIZE)
/* Bounds the queues, however high the rate limit is. */
#define MOST_PAGES_PER_SLOT (SZ_4G / PAGE_SIZE)
/* Free and victim pages together are kept at this share of the fast node. */
#define WATERMARK_DIVISOR 64

struct hl_tiering *hl_tierings;

static void report(struct hl_tiering *tiering, enum hotlift_pair_attr attribute, u64 value)
{
	WRITE_ONCE(tiering->report[attribute], value);
}

int hl_tierings_init(void)
{
	u32 i;

	hl_tierings = kvcalloc(hl_topology.most_pairs, sizeof(*hl_tierings), GFP_KERNEL);
	if (!hl_tierings)
		return -ENOMEM;
	for (i = 0; i < hl_topology.most_pairs; i++)
		hl_tierings[i].pair = &hl_pairs[i];
	return 0;
}

void hl_tierings_uninit(void)
{
	kvfree(hl_tierings);
}

void hl_tierings_configure(const struct hl_tunables *tunables, bool restart_threshold)
{
	struct hl_tiering *tiering;

	hl_for_each_tiering(tiering) {
		struct hl_costs *costs = &tiering->costs;

		hl_tiers_costs(costs, &tiering->pair->fast.figures, &tiering->pair->slow[0].figures,
			       tunables->write_weight_percent);
		costs->payback_exposures = tunables->payback_exposures;
		if (restart_threshold)
			hl_threshold_init(&tiering->threshold, tunables->threshold);
		report(tiering, HOTLIFT_PAIR_A_THRESHOLD, tiering->threshold.value);
		report(tiering, HOTLIFT_PAIR_A_WRITE_WEIGHT_PERCENT,
		       costs->slow_write_ns * 100 / costs->slow_read_ns);
	}
}

s64 hl_tiering_room(const struct hl_tiering *tiering, const struct hl_tunables *tunables)
{
	return hl_node_room(tiering->pair->fast.nid, tunables->reserve_mib);
}

static struct hl_share *share_of(const struct hl_tiering *tiering, struct hl_account *account)
{
	return &account->shares[tiering->pair->index];
}

void hl_tiering_begin_census(struct hl_tiering *tiering)
{
	struct hl_account *account;
	u32 id;

	hl_for_each_account(account) {
		struct hl_share *share = share_of(tiering, account);

		memset(share, 0, sizeof(*share));
		share->census.exposure_us[HL_BASE] = hl_account_exposed_us(account, false);
		share->census.exposure_us[HL_HUGE] = hl_account_exposed_us(account, true);
		share->census.stretched = account->exposure.stretched;
		share->census.threshold = tiering->threshold.value;
		share->census.write_heat = hl_cost_write_heat(&tiering->costs);
	}
	for (id = 0; id < HL_ACCOUNTS; id++)
		tiering->census_of[id] = &share_of(tiering, hl_accounts[id])->census;
	tiering->totals = (struct hl_totals){};
	tiering->plan = (struct hl_plan){};
	tiering->lists = (struct hl_lists){};
}

void hl_tiering_end_census(struct hl_tiering *tiering)
{
	struct hl_account *account;

	hl_for_each_account(account) {
		hl_census_add_totals(&share_of(tiering, account)->census, &account->totals);
		hl_census_add_totals(&share_of(tiering, account)->census, &tiering->totals);
	}
}

static u32 count_accounts(void)
{
	struct hl_account *account;
	u32 count = 0;

	hl_for_each_account(account)
		count++;
	return count;
}

/* What the plans for the pairs before this one leave it with. */
static u64 planned_fast_pages(const struct hl_tiering *tiering, struct hl_account *account)
{
	const struct hl_claim *previous;

	if (!tiering->pair->index)
		return account->fast_pages;
	previous = &share_of(tiering - 1, account)->claim;
	return previous->census ? previous->fast_pages : account->fast_pages;
}

/* In a blind slot its pages only look cold, and nobody may take them. */
static u64 protected_pages(const struct hl_account *account)
{
	if (account->exposure.blind_slots)
		return max(account->budget.min_pages, account->fast_pages);
	return account->budget.min_pages;
}

static void make_plan(struct hl_tiering *tiering, bool hold_huge)
{
	struct hl_plan *plan = &tiering->plan;
	struct hl_account *account;

	hl_for_each_account(account) {
		struct hl_share *share = share_of(tiering, account);

		share->claim =
			(struct hl_claim){ .census = &share->census,
					   .fast_pages = planned_fast_pages(tiering, account),
					   .limit_pages = account->limit_pages,
					   .min_pages = protected_pages(account),
					   .trim = account->trimming,
					   .hold_huge = hold_huge };
		plan->claims[plan->claim_count++] = &share->claim;
	}
	hl_plan_make(plan);
}

static u64 planned_promotions(const struct hl_tiering *tiering)
{
	struct hl_account *account;
	u64 pages = 0;

	hl_for_each_account(account)
		pages += share_of(tiering, account)->claim.promote_pages;
	return pages;
}

/* The claims keep their figures, but no frame will be picked. */
static void empty_queues(struct hl_tiering *tiering)
{
	struct hl_account *account;
	struct hl_key key;
	u32 index;

	hl_for_each_account(account) {
		struct hl_share *share = share_of(tiering, account);

		share->claim.first = 0;
		share->claim.count = 0;
		hl_for_each_key(key, index)
			memset(hl_cohort_at(&share->census, key)->quota, 0,
			       sizeof_field(struct hl_cohort, quota));
	}
	tiering->plan.victims = 0;
	tiering->plan.promotions = 0;
}

/* A dry run never gets any further, so it counts at once what many slots would move. */
static void make_dry_plan(struct hl_tiering *tiering)
{
	struct hl_account *account;

	hl_for_each_account(account)
		hl_census_offer_all(&share_of(tiering, account)->census);
	tiering->plan.most_pages = U32_MAX;
	make_plan(tiering, false);
	empty_queues(tiering);
}

static void cancel_plan(struct hl_tiering *tiering)
{
	struct hl_account *account;

	empty_queues(tiering);
	hl_for_each_account(account)
		share_of(tiering, account)->claim = (struct hl_claim){};
	tiering->plan = (struct hl_plan){};
}

/* Short of memory, the slot simply moves nothing. */
void hl_tiering_plan(struct hl_tiering *tiering, const struct hl_tunables *tunables, bool hold_huge)
{
	const gfp_t gfp = GFP_KERNEL | __GFP_NOWARN | __GFP_NORETRY;
	struct hl_plan *plan = &tiering->plan;
	struct hl_lists *lists = &tiering->lists;
	s64 room = hl_tiering_room(tiering, tunables);
	u64 deficit = max_t(s64, -room, 0);
	u32 accounts = count_accounts();

	plan->costs = &tiering->costs;
	plan->room_pages = room + deficit;
	plan->watermark_pages =
		hl_node_total_pages(tiering->pair->fast.nid) / WATERMARK_DIVISOR + deficit;
	plan->most_pages = clamp_t(u64, tunables->rate_limit_mib * MIB_PAGES, HL_HUGE_PAGES,
				   MOST_PAGES_PER_SLOT);
	plan->loan_pages = min(hl_directories_take_wanted(tiering->pair->index), plan->most_pages);
	/* Hints, too, only get what is free above the reserve. */
	if (plan->loan_pages)
		plan->loan_pages += deficit;
	plan->claims = kmalloc_array(accounts, sizeof(*plan->claims), gfp);
	plan->offers = kvmalloc_array(accounts, HL_OFFERS_PER_CLAIM * sizeof(*plan->offers), gfp);
	if (plan->claims && plan->offers) {
		if (tunables->dry_run)
			make_dry_plan(tiering);
		else
			make_plan(tiering, hold_huge);
		lists->victims = kvcalloc(plan->victims + plan->promotions + 1,
					  sizeof(*lists->victims), gfp);
	}
	kvfree(plan->offers);
	kfree(plan->claims);
	if (!lists->victims) {
		cancel_plan(tiering);
		return;
	}
	/* Only spare victims restore the reserve, and no more of them than pages are promoted. */
	tiering->deferred_reserve =
		deficit - min3(deficit, plan->spare_victim_pages, planned_promotions(tiering));
	tiering->useless_room = 0;
	tiering->room_retries = 0;
	lists->victims_wanted = plan->victims;
	lists->promotions = lists->victims + plan->victims;
}

/* Return: whether the threshold is on its way down to pages that are worth fetching. */
bool hl_tiering_adjust(struct hl_tiering *tiering, const struct hl_tunables *tunables)
{
	const struct hl_totals *totals = &tiering->totals;
	int nid = tiering->pair->fast.nid;
	struct hl_threshold_input slot = {
		.hotness = totals->rate[HL_FAST] /
			   (totals->pages[HL_FAST][HL_BASE] + totals->pages[HL_FAST][HL_HUGE] + 1),
		.utilisation_percent =
			100 -
			min(hl_node_free_pages(nid) * 100 / (hl_node_total_pages(nid) + 1), 100ULL),
		.utilisation_threshold = tunables->utilisation_percent,
		.write_heat = hl_cost_write_heat(&tiering->costs),
		.evicted = tiering->evicted,
		.idle = true,
	};
	struct hl_account *account;

	hl_for_each_account(account) {
		const struct hl_share *share = share_of(tiering, account);
		s64 benefit_ns = hl_cost_benefit_ns(&tiering->costs, &share->census);

		if (!tiering->moves_outdated &&
		    hl_threshold_add_benefit(&slot, benefit_ns,
					     hl_census_fresh_pages(&share->census)))
			account->misled = benefit_ns < 0;
		slot.starved |= hl_threshold_starves(&tiering->threshold, &share->claim);
	}
	hl_threshold_carry_benefit(&tiering->threshold, &slot);
	tiering->evicted = false;
	tiering->moves_outdated = false;
	if (tunables->policy == HL_POLICY_DYNAMIC)
		hl_threshold_adjust(&tiering->threshold, &slot);

	report(tiering, HOTLIFT_PAIR_A_THRESHOLD, tiering->threshold.value);
	report(tiering, HOTLIFT_PAIR_A_HOTNESS, slot.hotness * 1000 / HL_RATE_ONE);
	report(tiering, HOTLIFT_PAIR_A_UTILISATION_PERCENT, slot.utilisation_percent);
	if (slot.benefit_ns)
		report(tiering, HOTLIFT_PAIR_A_BENEFIT_NS, slot.benefit_ns);
	return tunables->policy == HL_POLICY_DYNAMIC && slot.starved &&
	       tiering->threshold.value > HL_THRESHOLD_FLOOR;
}

void hl_tiering_report_lists(struct hl_tiering *tiering)
{
	report(tiering, HOTLIFT_PAIR_A_CLEAN_PAGES, tiering->lists.clean_pages);
	report(tiering, HOTLIFT_PAIR_A_DIRTY_PAGES, tiering->lists.dirty_pages);
	report(tiering, HOTLIFT_PAIR_A_VICTIM_PAGES, tiering->lists.victim_pages);
	hl_stat_add(&hl_stats.moves[HOTLIFT_MOVES_A_RESCUED_PAGES], tiering->lists.rescued_pages);
}

void hl_tiering_end_slot(struct hl_tiering *tiering)
{
	kvfree(tiering->lists.victims);
	tiering->lists = (struct hl_lists){};
}
