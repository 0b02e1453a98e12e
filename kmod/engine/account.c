// SPDX-License-Identifier: GPL-2.0
/* Keeps the accounts in step with the workloads, and their limits with their budgets. */
#include <linux/slab.h>

#include "account.h"
#include "hints/allowance.h"
#include "host/space.h"
#include "host/topology.h"

struct hl_account *hl_accounts[HL_ACCOUNTS];

static size_t account_bytes(void)
{
	return struct_size(hl_accounts[0], shares, hl_topology.most_pairs);
}

static struct hl_account *create(u32 id, u64 serial)
{
	struct hl_account *account = kvzalloc(account_bytes(), GFP_KERNEL);

	if (!account)
		return NULL;
	account->id = id;
	account->serial = serial;
	account->budget.limit_pages = U64_MAX;
	account->budget.priority = HOTLIFT_DEFAULT_PRIORITY;
	hl_exposure_set(&account->exposure, HL_EXPOSURE_START_US);
	return account;
}

static void destroy(u32 id)
{
	if (hl_accounts[id]->id == id)
		kvfree(hl_accounts[id]);
	hl_accounts[id] = hl_accounts[HL_COMMON_ACCOUNT];
}

int hl_accounts_init(void)
{
	struct hl_account *common = create(HL_COMMON_ACCOUNT, 0);
	u32 id;

	for (id = 0; id < HL_ACCOUNTS; id++)
		hl_accounts[id] = common;
	return common ? 0 : -ENOMEM;
}

void hl_accounts_uninit(void)
{
	u32 id = HL_ACCOUNTS;

	while (id--)
		destroy(id);
}

struct hl_account *hl_account_next(const struct hl_account *account)
{
	u32 id;

	for (id = account->id + 1; id < HL_ACCOUNTS; id++)
		if (hl_accounts[id] != hl_accounts[HL_COMMON_ACCOUNT])
			return hl_accounts[id];
	return NULL;
}

/* What a workload's hints keep fast is not the scanner's to spend. */
static void deduct_hinted(struct hl_account *account)
{
	u64 pages = max(atomic_long_read(&hl_workload_purses[account->id].kept_pages), 0L);
	struct hl_budget *budget = &account->budget;

	account->gained_by_hints = atomic_long_read(&hl_workload_purses[account->id].gained_pages);
	if (budget->limit_pages != U64_MAX)
		budget->limit_pages -= min(budget->limit_pages, pages);
	account->has_minimum = budget->min_pages;
	budget->min_pages -= min(budget->min_pages, pages);
}

/* Between slots. A workload that there is no memory for uses the common account meanwhile. */
void hl_accounts_sync(void)
{
	u32 id;

	mutex_lock(&hl_workloads_lock);
	for (id = 1; id < HL_ACCOUNTS; id++) {
		const struct hl_workload *workload = hl_workload_at(id);
		struct hl_account *account = hl_accounts[id];

		if (account->serial != (workload ? workload->serial : 0)) {
			if (account->id == id)
				hl_purse_forget(&hl_workload_purses[id]);
			destroy(id);
			account = workload ? create(id, workload->serial) : NULL;
		}
		if (workload && account) {
			account->budget = workload->budget;
			deduct_hinted(account);
			hl_accounts[id] = account;
		}
	}
	mutex_unlock(&hl_workloads_lock);
}

void hl_account_end_pass(struct hl_account *account, u32 pass)
{
	u64 us = account->exposure.us[pass > 0];

	if (account->exposed_entries)
		us = account->exposed_ns / account->exposed_entries / NSEC_PER_USEC;
	account->exposed_ns = 0;
	account->exposed_entries = 0;
	/* The samples of huge pages are kept in order, for their median. */
	for (; pass > 1 && account->pass_exposed_us[pass - 1] > us; pass--)
		account->pass_exposed_us[pass] = account->pass_exposed_us[pass - 1];
	account->pass_exposed_us[pass] = clamp_t(u64, us, 1, U32_MAX);
}

/* One timer that was late would swamp a mean, and make every huge page seem cold. */
u32 hl_account_exposed_us(const struct hl_account *account, bool huge)
{
	return account->pass_exposed_us[huge ? HL_PASSES / 2 : 0];
}

/* Return: whether the size is still on its way somewhere. */
static bool tune_size(struct hl_account *account, u64 capacity_pages)
{
	const struct hl_totals *totals = &account->totals;
	u64 rate = totals->rate[HL_FAST] + totals->rate[HL_SLOW];
	struct hl_autosize_input period = { .size_pages = account->fast_pages,
					    .deepest_pages = account->fast_pages,
					    .most_pages = capacity_pages };
	u64 before;
	int tier;
	u32 pair;

	if (!account->sizing)
		hl_autosize_init(&account->autosize, account->fast_pages);
	before = account->autosize.max_pages;
	for (tier = 0; tier < HL_TIERS; tier++)
		period.accesses += (totals->hits[tier][HL_BASE] +
				    totals->hits[tier][HL_HUGE] * HL_HUGE_PAGES) /
				   HL_SAMPLES;
	period.hit_permille = totals->rate[HL_FAST] / (rate / 1000 + 1);
	for (pair = 0; pair < hl_pair_count(); pair++)
		period.deepest_pages -= hl_census_unused_pages(&account->shares[pair].census);
	hl_autosize_tune(&account->autosize, &period);

	if (period.accesses && account->autosize.evaluating)
		return period.deepest_pages < period.size_pages - period.size_pages / 6;
	return abs((s64)(account->autosize.max_pages - before)) > hl_slack_pages(before);
}

/**
 * hl_account_apply_budget() - Work out the limit for this slot, from a fresh census.
 * @account: the account
 * @capacity_pages: the fast memory that all accounts share
 *
 * Return: whether a limit that sizes itself is still changing.
 */
bool hl_account_apply_budget(struct hl_account *account, u64 capacity_pages)
{
	const struct hl_budget *budget = &account->budget;
	u64 size = budget->limit_pages;
	bool changing = false;

	account->fast_pages =
		account->totals.pages[HL_FAST][HL_BASE] + account->totals.pages[HL_FAST][HL_HUGE];
	account->limit_pages = size;
	if (budget->sizes_itself) {
		changing = (account->sizing && account->exposure.blind_slots) ||
			   tune_size(account, capacity_pages);
		size = max(account->autosize.max_pages, budget->min_pages);
		account->limit_pages = max(hl_autosize_admits(&account->autosize), size);
	}
	account->sizing = budget->sizes_itself;

	if (account->fast_pages <= account->limit_pages)
		account->trimming = false;
	else if (account->fast_pages - size > hl_slack_pages(size))
		account->trimming = true;
	return changing;
}

static void settle_with_hints(struct hl_account *account)
{
	struct hl_purse *purse = &hl_workload_purses[account->id];
	u64 hot_pages = 0;
	u32 pair;
	int tier;

	for (pair = 0; pair < hl_pair_count(); pair++)
		hot_pages += hl_census_hot_pages(&account->shares[pair].census);
	WRITE_ONCE(purse->gained_before_scan, account->gained_by_hints);
	WRITE_ONCE(purse->scanned_fast_pages, account->fast_pages);
	WRITE_ONCE(purse->scanned_hot_pages, hot_pages);
	for (tier = 0; tier < HL_TIERS; tier++)
		account->moved_pages[tier] += atomic_long_xchg(&purse->moved_pages[tier], 0);
}

static void publish_workload(struct hl_account *account)
{
	struct hl_workload *workload = hl_workload_at(account->id);
	int tier;

	if (!workload || workload->serial != account->serial)
		return;
	settle_with_hints(account);
	workload->sized_limit_pages = account->sizing ? account->limit_pages : 0;
	for (tier = 0; tier < HL_TIERS; tier++) {
		workload->usage.pages[tier] =
			account->totals.pages[tier][HL_BASE] + account->totals.pages[tier][HL_HUGE];
		workload->usage.accesses[tier] = account->totals.rate[tier] / HL_RATE_ONE;
		workload->usage.moved_pages[tier] = account->moved_pages[tier];
	}
}

static void publish_space(struct hl_space *space)
{
	const struct hl_account *account = hl_accounts[space->account];
	int tier, huge, warmth;

	for (tier = 0; tier < HL_TIERS; tier++) {
		u64 pages = 0, rate = 0;

		for (huge = 0; huge < HL_SIZES; huge++) {
			for (warmth = 0; warmth < HL_WARMTHS; warmth++) {
				const struct hl_tally *tally =
					&space->signature.classes[tier][huge][warmth];
				u64 frames = huge ? tally->trials / HL_SAMPLES : tally->trials;

				pages += frames * (huge ? HL_HUGE_PAGES : 1);
				rate += frames *
					hl_rate_estimate(tally->hits, tally->trials,
							 hl_account_exposed_us(account, huge),
							 HL_LIKELY);
			}
		}
		if (!space->incomplete)
			WRITE_ONCE(space->usage.pages[tier], pages);
		WRITE_ONCE(space->usage.accesses[tier], rate / HL_RATE_ONE);
		WRITE_ONCE(space->usage.moved_pages[tier], space->moved_pages[tier]);
	}
}

/* Hands the slot's figures to status. */
void hl_accounts_publish(bool spaces_counted)
{
	struct hl_account *account;
	struct hl_space *space;

	mutex_lock(&hl_workloads_lock);
	hl_for_each_account(account)
		publish_workload(account);
	mutex_unlock(&hl_workloads_lock);

	if (!spaces_counted)
		return;
	hl_for_each_space(space)
		publish_space(space);
}

u64 hl_accounts_bytes(void)
{
	struct hl_account *account;
	struct hl_space *space;
	u64 bytes = 0;

	hl_for_each_account(account)
		bytes += account_bytes();
	hl_for_each_space(space)
		bytes += sizeof(*space);
	return bytes;
}
