// SPDX-License-Identifier: GPL-2.0
/* Keeps from each slot what a dry run would have moved, and the curve of the accesses. */
#include <linux/spinlock.h>

#include "account.h"
#include "forecast.h"
#include "host/topology.h"

/* By then a page's first samples count for a tenth of its heat. */
#define RIPE_SLOTS 8

static struct hl_forecast published;
static DEFINE_SPINLOCK(published_lock);

/* These belong to the engine thread. */
static struct hl_forecast draft;
static u32 calm_slots;
static bool was_searching;

static void add_claim(const struct hl_account *account, const struct hl_claim *claim)
{
	draft.would_move_pages[HL_SLOW] += claim->trim_pages;
	if (!account->promoting)
		return;
	draft.would_move_pages[HL_FAST] += claim->promote_pages;
	draft.would_move_pages[HL_SLOW] += claim->displace_pages;
}

/* Return: false if the slot was blind to some account, and says nothing of it. */
static bool make_draft(bool dry_run)
{
	const struct hl_account *account;
	u32 pair;

	memset(&draft, 0, sizeof(draft));
	hl_for_each_account(account) {
		if (account->exposure.blind_slots)
			return false;
		for (pair = 0; pair < hl_pair_count(); pair++) {
			hl_curve_add_census(&draft.curve, &account->shares[pair].census);
			if (dry_run)
				add_claim(account, &account->shares[pair].claim);
		}
	}
	return true;
}

/* At the end of a slot. Return: whether a dry run needs more slots for heat to build up. */
bool hl_forecast_make(const struct hl_slot *slot)
{
	if (make_draft(slot->tunables->dry_run)) {
		spin_lock(&published_lock);
		published = draft;
		spin_unlock(&published_lock);
	}
	if (slot->searching && (!was_searching || slot->outcome != HL_CALM))
		calm_slots = 0;
	else if (calm_slots < RIPE_SLOTS)
		calm_slots++;
	was_searching = slot->searching;
	return slot->tunables->dry_run && calm_slots < RIPE_SLOTS;
}

void hl_forecast_get(struct hl_forecast *copy)
{
	spin_lock(&published_lock);
	*copy = published;
	spin_unlock(&published_lock);
}
