// SPDX-License-Identifier: GPL-2.0
/* What an account makes of a pass, and of news. */
#include "account.h"
#include "budget.h"
#include "channel.h"
#include "lists.h"
#include "pass.h"
#include "plan.h"
#include "survey.h"

/* What is known of the old pattern is kept, but counts for less. */
void hl_account_note_change(struct hl_worker *worker, struct hl_account *account)
{
	u64 now_ns = hl_now_ns(worker);

	if (!worker->settings.is_static)
		hl_threshold_note_change(&account->threshold, now_ns - account->changed_ns);
	account->changed_ns = now_ns;
	if (!hl_effort_search(&account->effort, now_ns))
		return;
	hl_census_weigh(&account->census, (account->census.heat_passes + 1) / 2,
			hl_costs_write_percent(&worker->settings.costs));
	account->survey.resting_until_ns = 0;
	hl_exposure_restart(&account->exposure, worker->settings.exposure_us);
}

/* For news that is no false alarm, such as a change of settings. */
void hl_account_restart(struct hl_worker *worker, struct hl_account *account)
{
	account->effort.wasted_ns = 0;
	account->effort.next_ns = min(account->effort.next_ns, hl_now_ns(worker));
	account->census.unstick = true;
	hl_account_note_change(worker, account);
}

/* New memory can be hot before any slice has met it. */
void hl_account_note_size(struct hl_worker *worker, struct hl_account *account, u64 pages)
{
	u64 before = account->most_resident_pages;

	account->resident_pages = pages;
	if (pages <= before + hl_slack_pages(before))
		return;
	account->most_resident_pages = pages;
	account->effort.wasted_ns = 0;
	hl_account_note_change(worker, account);
}

/* @account is zeroed but for what the machine keeps up to date. */
void hl_account_start(struct hl_worker *worker, struct hl_account *account, u8 id)
{
	worker->accounts[id] = account;
	worker->account_end = max(worker->account_end, id + 1U);
	account->misses = 1;
	account->retry_ns = HL_NEVER;
	account->cpu_before_ns = account->cpu_ns;
	account->most_resident_pages = account->resident_pages;
	hl_census_init(&account->census, id);
	hl_threshold_init(&account->threshold, worker->settings.level);
	hl_account_restart(worker, account);
	hl_pass_begin(worker, account, 0);
}

void hl_account_stop(struct hl_worker *worker, struct hl_account *account)
{
	hl_survey_end(worker, account);
	hl_lists_free_queue(account);
	worker->accounts[account->census.owner] = NULL;
}

/*
 * One accessed bit can stand for one cache miss or for a whole page of them. Where a workload
 * runs long for each slow page that it touches, it probably reads much of the page.
 */
static u32 guess_misses(const struct hl_worker *worker, const struct hl_account *account,
			u64 cpu_ns, u64 pass_ns)
{
	u64 stall_ns_per_ms = hl_totals_slow_value(&account->census.totals) / HL_RATE_ONE *
			      hl_costs_saving_ns(&worker->settings.costs) / 1000;
	u64 cpu_ns_per_ms = cpu_ns / (pass_ns / HL_NS_PER_MS + 1);

	if (account->census.totals.hit_pages[HL_SLOW] < HL_ENOUGH_HITS)
		return 1;
	return clamp_t(u64, cpu_ns_per_ms / HL_STALL_DIVISOR / (stall_ns_per_ms + 1), 1,
		       HL_PAGE_LINES);
}

static void adjust_threshold(struct hl_worker *worker, struct hl_account *account, u64 cpu_ns,
			     u64 pass_ns)
{
	const struct hl_settings *settings = &worker->settings;
	struct hl_census *census = &account->census;
	const struct hl_threshold_input pass = {
		.pass_ns = pass_ns,
		.pattern_ns = hl_now_ns(worker) - account->changed_ns,
		.saving = census->totals.moved_value / 32 *
			  (s64)hl_costs_saving_ns(&settings->costs) / (HL_RATE_ONE / 32),
		.forgiven_ns = max(cpu_ns, pass_ns) / HL_WASTE_DIVISOR / account->misses,
		.payback_exposures = settings->payback_exposures,
		.under_pressure = worker->utilisation_percent >= settings->utilisation_percent,
		.is_static = settings->is_static,
	};

	/* A search that led to moves is part of their cost, though never the larger part. */
	if (account->threshold.pending_ns && account->effort.permille)
		hl_threshold_charge(&account->threshold,
				    min(account->effort.pass_cost_ns / account->misses,
					account->threshold.pending_ns),
				    false);
	if (hl_threshold_adjust(&account->threshold, &pass))
		census->trial = hl_next_tag(census->trial);
	account->misses = guess_misses(worker, account, cpu_ns, pass_ns);
}

/* Return: whether longer exposures may yet find slow pages that are worth moving. */
static bool adapt_exposure(struct hl_worker *worker, struct hl_account *account, u64 now_ns)
{
	const struct hl_totals *totals = &account->census.totals;
	const struct hl_exposure before = account->exposure;
	const struct hl_exposure_aim aim = { .typical_rate = totals->typical_rate,
					     .marginal_rate = account->plan.marginal_rate,
					     /* A limit that sizes itself needs many passes. */
					     .pattern_ns = account->sizing ?
								   0 :
								   now_ns - account->changed_ns,
					     .searching = account->effort.search_passes > 1,
					     .fixed_us = worker->settings.exposure_us };
	bool growing = hl_exposure_adapt(&account->exposure, &aim);
	u32 size, read;

	for (size = 0; size < HL_SIZES; size++)
		for (read = 0; read < HL_READS; read++)
			hl_census_scale_chances(&account->census, size, read, before.ns[size][read],
						account->exposure.ns[size][read]);
	return growing && !account->sizing && totals->hit_pages[HL_SLOW] >= (u64)HL_ENOUGH_HITS;
}

static u64 worth_of_gain(const struct hl_worker *worker, const struct hl_account *account)
{
	const struct hl_settings *settings = &worker->settings;
	u64 ns_per_s =
		account->plan.gain / 32 * hl_costs_saving_ns(&settings->costs) / (HL_RATE_ONE / 32);
	u32 level = min_t(u32, account->threshold.level, HL_DEFAULT_LEVEL);

	return ns_per_s * account->misses *
	       (hl_threshold_payback_us(level, settings->payback_exposures) / HL_US_PER_S + 1);
}

/* Memory that was locked or bound until now has not been sampled. */
static void follow_fixed_pages(struct hl_worker *worker, struct hl_account *account)
{
	u64 pages = account->census.fixed_pages;

	if (account->fixed_pages > pages + hl_slack_pages(pages)) {
		account->census.unstick = true;
		hl_account_note_change(worker, account);
	}
	account->fixed_pages = pages;
	account->census.fixed_pages = 0;
}

static void prepare_next_pass(struct hl_account *account, u64 now_ns)
{
	struct hl_census *census = &account->census;

	if (account->pass.number)
		hl_census_weigh(census, min_t(u32, census->heat_passes + 1, HL_HEAT_PASSES),
				census->write_percent);
	/* Where others have just moved, a page that did not was probably only busy. */
	census->unstick = account->moved ||
			  now_ns - account->unstuck_ns >= HL_RETRY_S * HL_NS_PER_S;
	if (census->unstick)
		account->unstuck_ns = now_ns;
	if (account->most_resident_pages > account->resident_pages)
		account->most_resident_pages -=
			hl_slack_pages(account->most_resident_pages - account->resident_pages);
	account->retry_ns =
		now_ns + min(hl_threshold_wait_ns(&account->threshold), HL_NEVER - now_ns);
	account->cpu_before_ns = account->cpu_ns;
	account->moved = false;
}

/* The account has @settled_ppm of a CPU when it is not searching. */
void hl_account_end_pass(struct hl_worker *worker, struct hl_account *account, u64 settled_ppm)
{
	u64 now_ns = hl_now_ns(worker), pass_ns = now_ns - account->pass.began_ns;
	u64 cpu_ns = (account->cpu_ns - account->cpu_before_ns) / worker->peer_count;
	struct hl_effort_input effort = {
		.forgiven_ns =
			max(cpu_ns / HL_WASTE_DIVISOR, pass_ns / HL_NS_PER_MS * settled_ppm / 2),
		.moved = account->moved,
	};
	bool stalled = account->plan.gain && !account->moved;
	struct hl_exposure exposed;

	hl_pass_exposures(account, &exposed);
	account->census.concurrent_slices =
		account->pass.slices * exposed.ns[HL_BASE][HL_READ(HL_LATE)] / (pass_ns + 1) + 1;
	hl_census_end_pass(&account->census, exposed.ns, worker->settings.dry_run);
	if (worker->ops->end_pass)
		worker->ops->end_pass(worker, account, &exposed);
	account->census.pass = hl_next_tag(account->census.pass);
	adjust_threshold(worker, account, cpu_ns, pass_ns);
	effort.unfinished = hl_budget_apply(worker, account);
	/* A limit that follows its workload is no false alarm. */
	if (account->moved && account->sizing)
		account->effort.wasted_ns = 0;
	hl_plan_make(worker, account);
	if (!worker->settings.dry_run) {
		effort.gain = account->plan.gain;
		effort.worth_ns = worth_of_gain(worker, account);
		effort.slow_value = hl_totals_slow_value(&account->census.totals);
		hl_lists_fill_queue(worker, account);
		if (account->queue.count || account->trimming)
			hl_channel_request(worker, account);
	} else {
		/* The what-if curve needs more history than a plan does. */
		effort.unfinished |= account->census.heat_passes < HL_HEAT_PASSES / 4;
	}
	worker->sorting.wanted |= worker->settings.rank_savings_ns[0] ||
				  account->census.totals.pages[HL_SLOW][HL_POOLED];
	hl_survey_choose(worker, account, account->plan.gain && !stalled);
	effort.unfinished |= hl_survey_is_urgent(&account->survey);
	effort.unfinished |= adapt_exposure(worker, account, now_ns);
	hl_effort_end_pass(&account->effort, &effort);
	prepare_next_pass(account, now_ns);
	follow_fixed_pages(worker, account);
	hl_pass_begin(worker, account,
		      account->effort.last_pass_cost_ns / (settled_ppm + 1) * 1000000);
	hl_effort_charge(&account->effort, hl_now_ns(worker) - now_ns);
}
