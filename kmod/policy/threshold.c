// SPDX-License-Identifier: GPL-2.0
/* HSCC's Algorithm 1. docs/design.md lists where this departs from it. */
#include <linux/minmax.h>

#include "frame.h"
#include "threshold.h"

#define MAX_DOUBLINGS 3
/* Whether fewer moves than this paid is a matter of luck. */
#define MIN_JUDGED_PAGES 32

void hl_threshold_init(struct hl_threshold *threshold, u32 value)
{
	*threshold = (struct hl_threshold){ .value = value, .start = value };
}

/* Undoes climbing and throttling, but not a descent from too high a start. */
void hl_threshold_forget(struct hl_threshold *threshold)
{
	threshold->value = min(threshold->value, max_t(u32, threshold->start, HL_THRESHOLD_FLOOR));
}

/* Adds what one account's latest moves gained. Return: whether they were enough to judge. */
bool hl_threshold_add_benefit(struct hl_threshold_input *slot, s64 benefit_ns, u64 moved_pages)
{
	if (!benefit_ns || moved_pages < MIN_JUDGED_PAGES)
		return false;
	slot->benefit_ns += benefit_ns;
	slot->idle = false;
	return true;
}

/* A change of pattern can waste the last few moves of a series that paid. */
void hl_threshold_carry_benefit(struct hl_threshold *threshold, struct hl_threshold_input *slot)
{
	if (!slot->idle)
		slot->benefit_ns += threshold->carried_benefit_ns;
	threshold->carried_benefit_ns = max_t(s64, slot->benefit_ns, 0) / 4;
}

/* Whether it holds back most of what is worth fetching. */
bool hl_threshold_starves(const struct hl_threshold *threshold, const struct hl_claim *claim)
{
	bool throttled = threshold->value > HL_THRESHOLD_CLIMB_LIMIT;

	return hl_plan_is_urgent(claim, claim->withheld) &&
	       (!hl_plan_is_urgent(claim, claim->gain) ||
		(throttled && claim->withheld > claim->gain));
}

static void step_down(struct hl_threshold *threshold)
{
	/* A larger step from far up keeps the way back as short as the way there. */
	u32 step = threshold->value > HL_THRESHOLD_CEILING ? threshold->value / 4 :
							     HL_THRESHOLD_STEP;

	threshold->value -= min(step, threshold->value);
	threshold->rose = false;
}

static void relax(struct hl_threshold *threshold)
{
	step_down(threshold);
	threshold->value = max(threshold->value, threshold->start);
}

/* Slots can be seconds long, so each one in a row that starves doubles the step. */
static void recover(struct hl_threshold *threshold)
{
	u32 steps = 1U << min_t(u32, threshold->starved_slots++, MAX_DOUBLINGS);

	do {
		step_down(threshold);
	} while (--steps && threshold->value > threshold->start);
}

static void climb(struct hl_threshold *threshold, bool hotter)
{
	if (hotter != threshold->rose) {
		step_down(threshold);
		return;
	}
	if (threshold->value + HL_THRESHOLD_STEP <= HL_THRESHOLD_CLIMB_LIMIT)
		threshold->value += HL_THRESHOLD_STEP;
	threshold->rose = true;
}

static void throttle(struct hl_threshold *threshold, const struct hl_threshold_input *slot)
{
	/* Written pages run hotter, and the throttle must hold them back too. */
	u32 ceiling =
		HL_THRESHOLD_CEILING * max_t(u32, slot->write_heat, HL_HEAT_READ) / HL_HEAT_READ;

	threshold->value =
		clamp(ceiling, threshold->value, threshold->value * (slot->evicted ? 3 : 2));
	threshold->rose = true;
}

/* Without moves a change of hotness says nothing of the threshold, which then relaxes. */
void hl_threshold_adjust(struct hl_threshold *threshold, const struct hl_threshold_input *slot)
{
	bool under_pressure = slot->utilisation_percent >= slot->utilisation_threshold;
	bool wasteful = under_pressure && slot->benefit_ns < 0;

	if (wasteful || !slot->starved)
		threshold->starved_slots = 0;
	if (wasteful)
		throttle(threshold, slot);
	else if (slot->starved)
		recover(threshold);
	else if (slot->idle && threshold->value > threshold->start)
		relax(threshold);
	else if (!slot->idle)
		climb(threshold, slot->hotness > threshold->hotness);
	threshold->value = max_t(u32, threshold->value, HL_THRESHOLD_FLOOR);
	threshold->hotness = slot->hotness;
}
