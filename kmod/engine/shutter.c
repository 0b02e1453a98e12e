// SPDX-License-Identifier: GPL-2.0
/* Gathers what a slot says about each account's exposure. */
#include "host/topology.h"
#include "policy/curve.h"
#include "shutter.h"
#include "survey.h"

/* While another account has pages to move, a longer exposure would hold it up. */
#define BRISK_EXPOSURE_US 250000

static u32 longest_exposure(const struct hl_slot *slot, const struct hl_account *account)
{
	u32 brisk_us = BRISK_EXPOSURE_US, own_us = 0, pair;
	const struct hl_account *other;

	for (pair = 0; pair < hl_pair_count(); pair++)
		own_us = max(own_us, hl_exposure_longest_us(&account->shares[pair].census));
	if (!slot->promising || account->promising_slots)
		return own_us;
	hl_for_each_account(other)
		if (other->promising_slots)
			brisk_us = max(brisk_us, other->exposure.us[HL_BASE]);
	return brisk_us;
}

/* A dry run is there to tell hot from cold, even where all is fast. */
static void aim_at_curve(const struct hl_slot *slot, const struct hl_account *account,
			 struct hl_exposure_input *input)
{
	u32 pair;

	input->hold = slot->growth->phase == HL_FILLING;
	input->unstretched = true;
	input->capacity_pages = hl_curve_capacity_pages(&account->totals);
	for (pair = 0; pair < hl_pair_count(); pair++)
		input->saturation =
			max(input->saturation, hl_curve_saturation(&account->shares[pair].census));
}

/* Return: whether the exposure changed. */
bool hl_shutter_adapt(const struct hl_slot *slot, struct hl_account *account, u64 capacity_pages)
{
	struct hl_exposure_input input = { .totals = &account->totals,
					   .capacity_pages =
						   min(capacity_pages, account->limit_pages),
					   .longest_us = longest_exposure(slot, account) };
	u32 pair;

	if (slot->tunables->exposure_us)
		return false;
	/* Page faults are no pattern to adapt to, and with nothing slow there is none to find. */
	input.hold = slot->growth->phase == HL_FILLING ||
		     (!hl_totals_pages(&account->totals, HL_SLOW) && !account->sizing);
	for (pair = 0; pair < hl_pair_count(); pair++) {
		const struct hl_share *share = &account->shares[pair];
		const struct hl_claim *claim = &share->claim;

		input.decisive |= account->promoting && hl_plan_is_decisive(claim);
		/* A limit that sizes itself needs true hit rates more than a view of cold pages. */
		if (account->sizing)
			input.saturation =
				max(input.saturation, hl_exposure_saturation(&share->census));
		else if (!hl_growth_left_heat(slot->growth))
			input.faint |= hl_plan_is_faint(claim);
	}
	/* A stretched exposure would blur the hot parts of a huge page with the rest. */
	input.unstretched = hl_survey_is_due(slot->tunables);
	if (slot->tunables->dry_run)
		aim_at_curve(slot, account, &input);
	return hl_exposure_adapt(&account->exposure, &input);
}
