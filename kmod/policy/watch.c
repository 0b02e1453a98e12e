// SPDX-License-Identifier: GPL-2.0
/* Tells from a few samples whether the access pattern is still the one that settled. */
#include <linux/math.h>
#include <linux/minmax.h>

#include "watch.h"

#define MIN_TRIALS 8

static enum hl_warmth cohort_warmth(struct hl_key key)
{
	if (key.kind == HL_SURVEYED || key.bin >= hl_heat_bin(HL_HEAT_TWO_READS))
		return HL_HOT;
	return key.kind == HL_BASE && key.bin >= hl_heat_bin(HL_HEAT_READ) ? HL_TOUCHED : HL_COLD;
}

void hl_signature_add_census(struct hl_signature *signature, const struct hl_census *census)
{
	struct hl_key key;
	u32 index;

	hl_for_each_key(key, index) {
		const struct hl_cohort *cohort = hl_cohort_at(census, key);
		bool huge = key.kind != HL_BASE;
		struct hl_tally *tally =
			&signature->classes[hl_key_tier(key)][huge][cohort_warmth(key)];

		tally->trials += (u64)cohort->frames * (huge ? HL_SAMPLES : 1);
		tally->hits += cohort->hits / (huge ? 1 : HL_SAMPLES);
	}
}

#define CLASSES (HL_TIERS * HL_SIZES * HL_WARMTHS)
#define IS_HUGE(i) ((i) / HL_WARMTHS % HL_SIZES)
#define TALLY(signature, i) \
	(&(signature)->classes[(i) / HL_WARMTHS / HL_SIZES][IS_HUGE(i)][(i) % HL_WARMTHS])

/* Lets samples add up over a few rounds, which shows smaller changes. */
void hl_signature_fade(struct hl_signature *signature)
{
	u32 i;

	for (i = 0; i < CLASSES; i++) {
		TALLY(signature, i)->trials -= TALLY(signature, i)->trials / 3;
		TALLY(signature, i)->hits -= TALLY(signature, i)->hits / 3;
	}
}

/* Return: by how many hits @now lies outside what chance and drift explain. */
static u64 surprise(const struct hl_tally *before, const struct hl_tally *now)
{
	u64 expected, larger, allowed, gap;

	if (before->trials < MIN_TRIALS || now->trials < MIN_TRIALS)
		return 0;
	expected = ((before->hits << 20) / before->trials * now->trials) >> 20;
	larger = max(expected, now->hits);
	gap = larger - min(expected, now->hits);
	/* Programs speed up and slow down all the time, and that alone moves no page. */
	allowed = larger * 2 / 5 + 3 * int_sqrt(larger + larger * now->trials / before->trials);
	return gap - min(gap, allowed);
}

bool hl_signature_differs(const struct hl_signature *before, const struct hl_signature *now)
{
	u64 hits = 0, surprising = 0;
	u32 i;

	for (i = 0; i < CLASSES; i++) {
		u32 pages = IS_HUGE(i) ? HL_HUGE_PAGES / HL_SAMPLES : 1;

		hits += TALLY(now, i)->hits * pages;
		surprising += surprise(TALLY(before, i), TALLY(now, i)) * pages;
	}
	/* A stir in a class that hardly counts is no reason to look at everything. */
	return surprising > hits / 128;
}
