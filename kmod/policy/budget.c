// SPDX-License-Identifier: GPL-2.0
/* How an account stands towards its limit and its minimum, which span all pairs of tiers. */
#include <linux/math.h>

#include "budget.h"

static u64 above(u64 pages, u64 mark)
{
	return pages - min(pages, mark);
}

u64 hl_budget_fast_pages(const struct hl_worker *worker, const struct hl_account *account)
{
	u64 pages = 0;
	u32 i, size;

	for (i = 0; i < worker->peer_count; i++) {
		const struct hl_account *part = worker->peers[i]->accounts[account->census.owner];

		for (size = 0; part && size < HL_SIZES; size++)
			pages += READ_ONCE(part->census.totals.pages[HL_FAST][size]);
	}
	return above(pages, account->leaving_pages);
}

/* A limit that sizes itself does so on each pair. */
static u64 limited_pages(const struct hl_worker *worker, const struct hl_account *account)
{
	return account->budget.sizes_itself ? hl_totals_pages(&account->census.totals, HL_FAST) :
					      hl_budget_fast_pages(worker, account);
}

static u64 limit_of(const struct hl_account *account)
{
	return account->sizing ? account->limit_pages : account->budget.limit_pages;
}

u64 hl_budget_headroom(const struct hl_worker *worker, const struct hl_account *account)
{
	return above(limit_of(account), limited_pages(worker, account));
}

u64 hl_budget_excess(const struct hl_worker *worker, const struct hl_account *account)
{
	return above(limited_pages(worker, account), limit_of(account));
}

/* What it may take without outbidding anyone. A minimum counts only up to the limit. */
u64 hl_budget_shortfall(const struct hl_worker *worker, const struct hl_account *account)
{
	return above(min(account->budget.min_pages, limit_of(account)),
		     hl_budget_fast_pages(worker, account));
}

/* What others may take from it. */
u64 hl_budget_spare(const struct hl_worker *worker, const struct hl_account *account)
{
	if (!account->budget.min_pages)
		return HL_NEVER;
	return above(hl_budget_fast_pages(worker, account), account->budget.min_pages);
}

/* Return: whether the size is still on its way somewhere. */
static bool tune_size(const struct hl_worker *worker, struct hl_account *account)
{
	const struct hl_totals *totals = &account->census.totals;
	u64 pages = hl_totals_pages(totals, HL_FAST), before;
	const struct hl_autosize_input period = {
		.accesses = totals->hit_pages[HL_FAST] + totals->hit_pages[HL_SLOW],
		.hit_permille = totals->rate[HL_FAST] /
				((totals->rate[HL_FAST] + totals->rate[HL_SLOW]) / 1000 + 1),
		.size_pages = pages,
		.deepest_pages = above(pages, hl_census_unused_pages(&account->census)),
		.most_pages = worker->fast_pages,
	};

	if (!account->sizing)
		hl_autosize_init(&account->autosize, pages);
	before = account->autosize.max_pages;
	hl_autosize_tune(&account->autosize, &period);
	if (period.accesses && account->autosize.evaluating)
		return pages - period.deepest_pages > 2 * hl_slack_pages(pages);
	return (u64)abs((s64)(account->autosize.max_pages - before)) > hl_slack_pages(before);
}

/* After a pass. Return: whether a limit that sizes itself is still changing. */
bool hl_budget_apply(const struct hl_worker *worker, struct hl_account *account)
{
	u64 size = account->budget.limit_pages;
	bool changing = false;

	if (account->budget.sizes_itself) {
		changing = tune_size(worker, account);
		size = max(account->autosize.max_pages, account->budget.min_pages);
		account->limit_pages = max(hl_autosize_admits(&account->autosize), size);
	}
	account->sizing = account->budget.sizes_itself;
	if (!hl_budget_excess(worker, account))
		account->trimming = false;
	else if (above(limited_pages(worker, account), size) > hl_slack_pages(size))
		account->trimming = true;
	return changing;
}
