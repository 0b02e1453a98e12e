// SPDX-License-Identifier: GPL-2.0
/* Decides what a worker does next: read a slice, move a batch, arm a slice, or tidy. */
#include "account.h"
#include "channel.h"
#include "lists.h"
#include "pass.h"
#include "ranks.h"
#include "survey.h"
#include "worker.h"

/* What is due first, of each kind of work. */
struct agenda {
	struct hl_account *to_read, *to_arm, *to_survey;
	u64 read_ns, arm_ns;
	u64 effort; /* of all accounts, but for those that users made */
	u64 users_effort; /* which count as one */
	u64 pages;
	u32 accounts;
};

void hl_worker_configure(struct hl_worker *worker, const struct hl_settings *settings)
{
	bool new_level = settings->level != worker->settings.level ||
			 settings->is_static != worker->settings.is_static;
	struct hl_account *account;

	worker->settings = *settings;
	worker->sorting.pages = 0;
	worker->wanted_node = HL_ANY_NODE;
	worker->arbiter.clients = worker->clients;
	worker->arbiter.client_count = HL_ACCOUNTS;
	worker->arbiter.mode = settings->arbiter;
	worker->arbiter.rotation_period = settings->rotate_ms * HL_NS_PER_MS;
	worker->move_ns = min(worker->move_ns, hl_now_ns(worker) + HL_BURST_MS * HL_NS_PER_MS);
	hl_for_each_account(worker, account) {
		if (new_level) {
			hl_threshold_init(&account->threshold, settings->level);
			hl_lists_drop_queue(account);
		}
		hl_account_restart(worker, account);
	}
}

/* Hints want so many more fast pages to be free. */
void hl_worker_lend(struct hl_worker *worker, u64 pages)
{
	worker->loan_pages = pages;
	hl_channel_request(worker, worker->accounts[HL_COMMON_ACCOUNT]);
}

bool hl_worker_is_settled(const struct hl_worker *worker)
{
	const struct hl_account *account;

	hl_for_each_account(worker, account)
		if (account->effort.permille)
			return false;
	return !worker->moving;
}

static void take_news(struct hl_worker *worker, struct hl_account *account, u64 now_ns)
{
	if (READ_ONCE(account->seems_changed)) {
		WRITE_ONCE(account->seems_changed, false);
		/* Once in a pass is enough. */
		if (account->effort.search_passes < (u32)HL_SEARCH_PASSES)
			hl_account_note_change(worker, account);
	}
	if (now_ns >= account->retry_ns) {
		account->retry_ns = HL_NEVER;
		hl_effort_search(&account->effort, now_ns);
	}
}

static void make_agenda(struct agenda *agenda, struct hl_worker *worker, u64 now_ns)
{
	struct hl_account *account;

	*agenda = (struct agenda){ .read_ns = HL_NEVER, .arm_ns = HL_NEVER };
	hl_for_each_account(worker, account) {
		u64 read_ns;

		take_news(worker, account, now_ns);
		read_ns = hl_pass_read_due_ns(account);
		if (account->by_user)
			agenda->users_effort += account->effort.permille;
		else
			agenda->effort += account->effort.permille;
		agenda->pages += account->resident_pages;
		agenda->accounts++;
		if (read_ns < agenda->read_ns) {
			agenda->read_ns = read_ns;
			agenda->to_read = account;
		}
		if (hl_survey_has_work(&account->survey)) {
			agenda->to_survey = account;
		} else if (hl_pass_can_arm(account) && account->effort.next_ns < agenda->arm_ns) {
			agenda->arm_ns = account->effort.next_ns;
			agenda->to_arm = account;
		}
	}
}

/* The settled budget is the whole host's. */
static u64 worker_settled_ppm(const struct hl_worker *worker)
{
	const struct hl_settings *settings = &worker->settings;

	return min(settings->settled_permille, settings->scan_permille) * 1000 / worker->peer_count;
}

/* Half of what upkeep leaves is shared out by size, and half evenly. */
static u64 settled_ppm(const struct hl_worker *worker, const struct agenda *agenda,
		       const struct hl_account *account)
{
	u64 ppm = worker_settled_ppm(worker) * (HL_UPKEEP_DIVISOR - 2) / HL_UPKEEP_DIVISOR / 2;

	return ppm / agenda->accounts + ppm * account->resident_pages / (agenda->pages + 1);
}

static u64 shared_out(u64 ppm, u64 effort)
{
	return ppm * HL_FULL_EFFORT / max_t(u64, effort, HL_FULL_EFFORT);
}

/* A CPU runs one account at a time, so each may interrupt as often as if it were alone. */
static void pace(struct hl_worker *worker, const struct agenda *agenda, struct hl_account *account,
		 u64 began_ns, u32 interrupts)
{
	u64 wanted_ppm = (u64)worker->settings.scan_permille * account->effort.permille;
	u64 effort = agenda->effort + min_t(u64, agenda->users_effort, HL_FULL_EFFORT);
	u64 share_ppm = shared_out(account->by_user ? shared_out(wanted_ppm, agenda->users_effort) :
						      wanted_ppm,
				   effort);
	u64 alone_ppm = max(wanted_ppm, worker_settled_ppm(worker) * worker->peer_count);
	u64 gap_ns = max(HL_US_PER_INTERRUPT * HL_NS_PER_S / alone_ppm,
			 HL_NS_PER_S / HL_MOST_INTERRUPTS);

	hl_effort_pace(&account->effort, began_ns,
		       max(share_ppm, settled_ppm(worker, agenda, account)),
		       gap_ns * worker->peer_count * interrupts / HL_INTERRUPT);
}

static void follow_slice(struct hl_worker *worker, const struct agenda *agenda,
			 struct hl_account *account, bool changed)
{
	u32 i;

	for (i = 0; changed && i < worker->peer_count; i++) {
		struct hl_account *part = worker->peers[i]->accounts[account->census.owner];

		if (part)
			WRITE_ONCE(part->seems_changed, true);
	}
	if (hl_pass_is_over(&account->pass))
		hl_account_end_pass(worker, account, settled_ppm(worker, agenda, account));
}

static void arm(struct hl_worker *worker, const struct agenda *agenda, u64 now_ns)
{
	u32 interrupts;
	bool changed = hl_pass_arm(worker, agenda->to_arm, &interrupts);

	pace(worker, agenda, agenda->to_arm, now_ns, interrupts);
	follow_slice(worker, agenda, agenda->to_arm, changed);
}

/* Return: when a chore that has just ended may be done again, within its part of @ppm. */
static u64 upkeep_due_ns(struct hl_worker *worker, u64 began_ns, u64 ppm)
{
	return began_ns +
	       (hl_now_ns(worker) - began_ns) * HL_UPKEEP_DIVISOR * 1000000 / max_t(u64, ppm, 1);
}

static void tidy(struct hl_worker *worker, u64 now_ns)
{
	hl_lists_tidy(worker);
	worker->tidy_ns = upkeep_due_ns(worker, now_ns, worker_settled_ppm(worker));
	if (!worker->tidy_hand)
		worker->tidy_ns = max(worker->tidy_ns, now_ns + HL_RETRY_S * HL_NS_PER_S);
}

/* The fast tier has its pick first. */
static u64 sorting_due_ns(const struct hl_worker *worker)
{
	return worker->sorting.wanted && !worker->moving ? worker->sorting.due_ns : HL_NEVER;
}

static void plan_sorting(struct hl_worker *worker, const struct agenda *agenda, u64 now_ns)
{
	u64 ppm = agenda->effort ? worker->settings.scan_permille * 1000ULL :
				   worker_settled_ppm(worker);

	worker->sorting.wanted = false;
	hl_ranks_plan(worker);
	worker->sorting.due_ns = upkeep_due_ns(worker, now_ns, ppm);
	if (worker->sorting.pages && worker->accounts[HL_COMMON_ACCOUNT])
		hl_channel_request(worker, worker->accounts[HL_COMMON_ACCOUNT]);
}

/* Moves come before new samples, but do not starve them. */
static bool is_arming_overdue(const struct agenda *agenda, u64 now_ns)
{
	return agenda->to_arm && now_ns >= agenda->arm_ns + agenda->to_arm->effort.slice_cost_ns *
								    HL_MOVES_PER_SAMPLING;
}

/* Does one short piece of work, if any is due. Return: when to call again. */
u64 hl_worker_step(struct hl_worker *worker)
{
	u64 now_ns = hl_now_ns(worker), move_ns = worker->moving ? worker->move_ns : HL_NEVER;
	struct agenda agenda;

	make_agenda(&agenda, worker, now_ns);
	if (agenda.read_ns <= now_ns)
		follow_slice(worker, &agenda, agenda.to_read, hl_pass_read(worker, agenda.to_read));
	else if (agenda.to_survey)
		hl_survey_step(worker, agenda.to_survey);
	else if (move_ns <= now_ns && !is_arming_overdue(&agenda, now_ns))
		hl_channel_step(worker);
	else if (sorting_due_ns(worker) <= now_ns)
		plan_sorting(worker, &agenda, now_ns);
	else if (agenda.arm_ns <= now_ns)
		arm(worker, &agenda, now_ns);
	else if (worker->tidy_ns <= now_ns)
		tidy(worker, now_ns);
	else
		return min(min(agenda.read_ns, agenda.arm_ns),
			   min(min(move_ns, sorting_due_ns(worker)), worker->tidy_ns));
	return now_ns;
}
