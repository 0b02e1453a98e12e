// SPDX-License-Identifier: GPL-2.0
/* Finds the least fast memory that keeps a workload's hit rate up. */
#include <linux/minmax.h>

#include "autosize.h"

/* These are the paper's. */
#define SHRINK_ABOVE_PERMILLE 980
#define GROW_BELOW_PERMILLE 960
#define NOISE_PERMILLE 50
#define FRUITLESS_PERIODS 4

void hl_autosize_init(struct hl_autosize *autosize, u64 size_pages)
{
	*autosize = (struct hl_autosize){ .max_pages = size_pages };
}

/* A record already spans several passes, so a longer look adds nothing. */
static u32 periods_to_cover(u64 pages, const struct hl_autosize_input *period)
{
	return clamp_t(u64, pages / (3 * period->accesses), 1, HL_SEARCH_PASSES);
}

static void start_evaluation(struct hl_autosize *autosize, const struct hl_autosize_input *period)
{
	autosize->evaluating = true;
	autosize->periods = 0;
	autosize->periods_limit = periods_to_cover(period->size_pages, period);
	autosize->deepest_pages = 0;
	autosize->previous_deepest_pages = 0;
}

static void evaluate(struct hl_autosize *autosize, const struct hl_autosize_input *period)
{
	u64 deepest = min(max(autosize->deepest_pages, period->deepest_pages), period->size_pages);

	autosize->deepest_pages = deepest;
	if (++autosize->periods < autosize->periods_limit)
		return;
	autosize->periods = 0;
	if (deepest > autosize->previous_deepest_pages) {
		autosize->previous_deepest_pages = deepest;
		autosize->periods_limit = periods_to_cover(period->size_pages - deepest, period);
	} else {
		autosize->max_pages = (deepest + period->size_pages) / 2;
		autosize->evaluating = false;
	}
}

static void grow(struct hl_autosize *autosize, const struct hl_autosize_input *period)
{
	u64 proposed = autosize->max_pages;

	if (proposed < HL_AUTOSIZE_MIN_PAGES) {
		proposed += period->accesses;
	} else {
		proposed += proposed * (1000 - period->hit_permille) / 1000;
		if (period->hit_permille >= autosize->last_hit_permille + NOISE_PERMILLE)
			autosize->periods = 0;
		else if (++autosize->periods == FRUITLESS_PERIODS)
			start_evaluation(autosize, period);
	}
	autosize->max_pages = min(proposed, period->most_pages);
}

void hl_autosize_tune(struct hl_autosize *autosize, const struct hl_autosize_input *period)
{
	if (!period->accesses)
		return;
	if (autosize->evaluating)
		evaluate(autosize, period);
	else if (period->hit_permille > SHRINK_ABOVE_PERMILLE)
		start_evaluation(autosize, period);
	else if (period->hit_permille < GROW_BELOW_PERMILLE)
		grow(autosize, period);
	autosize->last_hit_permille = period->hit_permille;
}

/*
 * The size up to which pages are promoted. Growth stops at 96%, so the last few
 * percent of a hot set get in by way of the slack.
 */
u64 hl_autosize_admits(const struct hl_autosize *autosize)
{
	if (autosize->last_hit_permille < GROW_BELOW_PERMILLE)
		return autosize->max_pages;
	return autosize->max_pages + hl_slack_pages(autosize->max_pages);
}
