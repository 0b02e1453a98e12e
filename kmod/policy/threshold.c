// SPDX-License-Identifier: GPL-2.0
/* HSCC's Algorithm 1. docs/design.md lists where this departs from it. */
#include <linux/minmax.h>

#include "frame.h"
#include "threshold.h"

#define MAX_DOUBLINGS 3

void hl_threshold_init(struct hl_threshold *threshold, u32 value)
{
	*threshold = (struct hl_threshold){ .value = value, .start = value };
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
