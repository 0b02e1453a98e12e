// SPDX-License-Identifier: GPL-2.0
/* The steps of a time slot, in order. */
#include "account.h"
#include "channel.h"
#include "forecast.h"
#include "hints/directory.h"
#include "host/space.h"
#include "host/stats.h"
#include "mm/frames.h"
#include "mm/shadow.h"
#include "pass.h"
#include "shutter.h"
#include "slot.h"
#include "survey.h"
#include "tiering.h"

/* Moving may go on for this many times as long as the scan before it took. */
#define MOVES_PER_SCAN 6
/* On average, in pages. */
#define LONGEST_SCATTERED_RUN 4
#define MAX_LOCKOUTS 3
/* Back to back, all samples of a slot could fall into one time slice of another task. */
#define HUGE_SAMPLE_GAP_NS (3 * NSEC_PER_MSEC)

static bool scan(struct hl_slot *slot)
{
	struct hl_account *account;
	u32 pass;

	hl_spaces_begin_slot();
	hl_for_each_account(account) {
		if (slot->tunables->exposure_us)
			hl_exposure_set(&account->exposure, slot->tunables->exposure_us);
		account->hits = (struct hl_hits){};
		account->totals = (struct hl_totals){};
	}
	slot->scan->full = slot->full;
	slot->scan->hits_only = slot->searching && !slot->full;
	slot->scan->sample_stride = 0;
	slot->scan->locked_out = false;
	slot->scan->pages_fixed_by_policy = 0;
	for (pass = 0; pass < HL_PASSES; pass++) {
		slot->scan->huge = pass > 0;
		if (pass > 1 && hl_spaces_have_huge())
			hl_sleep_until(ktime_get_ns() + HUGE_SAMPLE_GAP_NS);
		if (!hl_pass_run(slot->scan, slot->pace, NULL))
			return false;
		hl_for_each_account(account)
			hl_account_end_pass(account, pass);
	}
	/* What a busy mmap lock hid is not unmapped, and keeps its history for a while. */
	slot->scan->lockouts = slot->scan->locked_out ? slot->scan->lockouts + 1 : 0;
	if (slot->scan->locked_out && slot->scan->lockouts <= MAX_LOCKOUTS) {
		slot->full = false;
		slot->outcome = HL_UNSURE;
	}
	return true;
}

static void count_leaf(const struct hl_slot *slot, struct hl_leaf *leaf)
{
	if (!hl_census_count(hl_tierings[leaf->pair].census_of, leaf->frames, HL_LEAF_FRAMES,
			     leaf->tier, slot->full))
		hl_frames_release(leaf);
}

static void sort_leaf(const struct hl_slot *slot, struct hl_leaf *leaf)
{
	struct hl_tiering *tiering = &hl_tierings[leaf->pair];

	hl_lists_sort(&tiering->lists, tiering->census_of, leaf->frames, HL_LEAF_FRAMES,
		      hl_leaf_first_pfn(leaf), leaf->tier, slot->unstick);
}

#define LEAVES_PER_STEP 128

static bool sweep(const struct hl_slot *slot,
		  void (*visit)(const struct hl_slot *, struct hl_leaf *))
{
	struct hl_leaf *leaf = hl_frames.leaves, *end = leaf + hl_frames.leaf_count;

	while (leaf < end && hl_sleep_until(slot->pace->not_before_ns)) {
		u64 start_ns = ktime_get_ns();
		u32 visited;

		for (visited = 0; leaf < end && visited < LEAVES_PER_STEP; leaf++) {
			/* Memory may have come online there. */
			leaf->foreign = false;
			if (leaf->frames) {
				visit(slot, leaf);
				visited++;
			}
		}
		hl_pace_charge(slot->pace, start_ns, ktime_get_ns() - start_ns);
	}
	return leaf == end;
}

static void judge_growth(struct hl_slot *slot)
{
	const struct hl_account *account;
	u64 hits = 0, first_hits = 0;
	int tier;

	hl_for_each_account(account) {
		for (tier = 0; tier < HL_TIERS; tier++)
			hits += account->totals.hits[tier][HL_BASE] / HL_SAMPLES;
		first_hits += account->hits.first;
	}
	hl_growth_judge_slot(slot->growth, hits, first_hits);
}

static bool count(struct hl_slot *slot)
{
	struct hl_account *account;
	struct hl_tiering *tiering;

	hl_survey_hold_frames();
	hl_for_each_tiering(tiering)
		hl_tiering_begin_census(tiering);
	if (!sweep(slot, count_leaf))
		return false;
	hl_for_each_tiering(tiering) {
		hl_tiering_end_census(tiering);
		slot->known_pages += hl_totals_pages(&tiering->totals, HL_FAST) +
				     hl_totals_pages(&tiering->totals, HL_SLOW);
		hl_for_each_account(account)
			hl_signature_add_census(&slot->signature, tiering->census_of[account->id]);
	}
	hl_for_each_account(account)
		hl_exposure_observe(&account->exposure, &account->totals);
	judge_growth(slot);
	return true;
}

/* The fast memory that managed pages have or could have. */
static u64 fast_capacity(const struct hl_slot *slot)
{
	const struct hl_tiering *tiering;
	u64 pages = 0;

	hl_for_each_tiering(tiering)
		pages += hl_totals_pages(&tiering->totals, HL_FAST) +
			 max_t(s64, hl_tiering_room(tiering, slot->tunables), 0);
	return pages;
}

static void raise_outcome(struct hl_slot *slot, bool condition, enum hl_outcome outcome)
{
	if (condition && outcome > slot->outcome)
		slot->outcome = outcome;
}

static void debug_claim(const struct hl_account *account, u32 pair)
{
	const struct hl_claim *claim = &account->shares[pair].claim;
	const struct hl_totals *totals = &account->totals;
	int huge;

	for (huge = 0; huge < HL_SIZES; huge++)
		pr_debug("account %u, %s: %u us, pages %llu|%llu, hits %llu|%llu\n", account->id,
			 huge ? "huge" : "base", hl_account_exposed_us(account, huge),
			 totals->pages[HL_FAST][huge], totals->pages[HL_SLOW][huge],
			 totals->hits[HL_FAST][huge] / HL_SAMPLES,
			 totals->hits[HL_SLOW][huge] / HL_SAMPLES);
	pr_debug("plan: promote %llu, gain %llu, withheld %llu, penalty %llu, threshold %u\n",
		 claim->promote_pages, claim->gain >> 20, claim->withheld >> 20,
		 claim->penalty >> 20, hl_tierings[pair].threshold.value);
}

/*
 * One slot's evidence can be a coincidence, such as a sweep that came by twice.
 * But pages that lie apart were hit independently, and then one slot will do.
 */
static bool is_convincing(const struct hl_slot *slot, const struct hl_account *account)
{
	bool scattered = account->hits.slow_runs * LONGEST_SCATTERED_RUN > account->hits.slow;
	bool trusted = !account->misled && !hl_growth_left_heat(slot->growth);

	return account->promising_slots >= (scattered && trusted ? 1 : 2);
}

static void judge_promise(struct hl_slot *slot, struct hl_account *account)
{
	bool promising = false, urgent = false;
	u32 pair;

	for (pair = 0; pair < hl_pair_count(); pair++) {
		const struct hl_claim *claim = &account->shares[pair].claim;

		promising |= hl_plan_matters(claim, claim->gain);
		urgent |= hl_plan_is_urgent(claim, claim->gain);
		debug_claim(account, pair);
	}
	if (account->exposure.blind_slots) {
		account->promoting = false;
		urgent = account->promising_slots;
	} else {
		account->promising_slots = promising ? account->promising_slots + 1 : 0;
		account->promoting = is_convincing(slot, account);
	}
	slot->promising |= urgent;
	slot->trimming |= account->trimming;
	slot->undecided |= urgent && !account->promoting;
	/* In a dry run a promise is never used up, and there is no more to learn of it. */
	if (!slot->tunables->dry_run || !account->promoting)
		raise_outcome(slot, urgent, account->promoting ? HL_UNSURE : HL_EXPECTANT);
}

static void plan(struct hl_slot *slot, u64 capacity_pages)
{
	struct hl_account *account;
	struct hl_tiering *tiering;

	hl_for_each_account(account)
		raise_outcome(slot, hl_account_apply_budget(account, capacity_pages), HL_UNSURE);
	hl_for_each_tiering(tiering) {
		hl_tiering_plan(tiering, slot->tunables, hl_survey_suspects_huge());
		slot->trimming |= tiering->plan.lent_pages;
		raise_outcome(slot, hl_tiering_adjust(tiering, slot->tunables), HL_UNSURE);
	}
	hl_for_each_account(account)
		judge_promise(slot, account);
	hl_survey_choose(slot->tunables, slot->stalled || (slot->idle_before && !slot->promising));
}

/* Moves that are left after a while are planned afresh, from newer samples. */
static void move(struct hl_slot *slot, u64 elapsed_ns)
{
	u64 allowed_ns = max_t(u64, MOVES_PER_SCAN * elapsed_ns, NSEC_PER_SEC);
	u64 start_ns = hl_cpu_time_ns();
	bool moved;

	/* An account that is about to ask may well outrank those that are served now. */
	if (slot->undecided)
		allowed_ns /= MOVES_PER_SCAN;
	moved = hl_channel_run(slot->tunables, ktime_get_ns() + allowed_ns);
	raise_outcome(slot, moved && (slot->promising || slot->trimming), HL_FRUITFUL);
	raise_outcome(slot, hl_survey_advance(slot->tunables), HL_EXPECTANT);
	slot->moving_ns = hl_cpu_time_ns() - start_ns;
	hl_stat_add(&hl_stats.moves[HOTLIFT_MOVES_A_CPU_NS], slot->moving_ns);
}

static void report(const struct hl_slot *slot)
{
	u64 managed_pages = slot->known_pages, bytes = hl_frames_bytes() + hl_accounts_bytes();
	struct hl_directory_totals hinted;
	struct hl_tiering *tiering;

	hl_for_each_tiering(tiering)
		hl_tiering_report_lists(tiering);
	hl_directories_totals(&hinted);
	managed_pages += hinted.pages[HL_FAST] + hinted.pages[HL_SLOW];
	bytes += hl_allowances_metadata_bytes();
	bytes += hl_shadow_index_bytes(hl_topology_fast_pages());
	hl_accounts_publish(!slot->scan->hits_only);
	WRITE_ONCE(hl_stats.scan[HOTLIFT_SCAN_A_MANAGED_BYTES], managed_pages * PAGE_SIZE);
	WRITE_ONCE(hl_stats.scan[HOTLIFT_SCAN_A_METADATA_BYTES], bytes);
	WRITE_ONCE(hl_stats.scan[HOTLIFT_SCAN_A_EXPOSURE_US],
		   hl_accounts[HL_COMMON_ACCOUNT]->exposure.us[HL_BASE]);
	if (slot->full)
		WRITE_ONCE(hl_stats.scan[HOTLIFT_SCAN_A_MEMPOLICY_BYTES],
			   slot->scan->pages_fixed_by_policy * PAGE_SIZE);
	hl_stat_add(&hl_stats.scan[HOTLIFT_SCAN_A_SLOTS], 1);
}

/* The results in @slot must start at zero. Return: false if the thread is called away. */
bool hl_slot_run(struct hl_slot *slot)
{
	struct hl_account *account;
	struct hl_tiering *tiering;
	u64 start_ns = ktime_get_ns(), capacity_pages;
	bool running;

	if (!scan(slot) || !count(slot))
		return false;
	capacity_pages = fast_capacity(slot);
	plan(slot, capacity_pages);
	running = sweep(slot, sort_leaf);
	if (running) {
		move(slot, ktime_get_ns() - start_ns);
		hl_for_each_account(account)
			raise_outcome(slot, hl_shutter_adapt(slot, account, capacity_pages),
				      HL_UNSURE);
		raise_outcome(slot, hl_forecast_make(slot), HL_UNSURE);
		report(slot);
	}
	hl_for_each_tiering(tiering)
		hl_tiering_end_slot(tiering);
	return running;
}
