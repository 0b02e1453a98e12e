// SPDX-License-Identifier: GPL-2.0
/* A workload gets scan time in step with what it stands to gain. */
#include <linux/minmax.h>

#include "effort.h"

/* Credit comes back with time, so no number of false alarms leaves the worker deaf. */
static bool has_credit(const struct hl_effort *effort)
{
	return effort->wasted_ns <= effort->last_pass_cost_ns * HL_WASTED_PASSES;
}

/* After a change, anything may be there to gain. Return: whether a search can be afforded. */
bool hl_effort_search(struct hl_effort *effort, u64 now_ns)
{
	if (!has_credit(effort))
		return false;
	if (effort->permille < HL_FULL_EFFORT)
		effort->next_ns = min(effort->next_ns, now_ns);
	effort->permille = HL_FULL_EFFORT;
	effort->search_passes = HL_SEARCH_PASSES;
	return true;
}

void hl_effort_charge(struct hl_effort *effort, u64 cost_ns)
{
	effort->owed_ns += cost_ns;
}

/* After a slice was armed. Its account has @share_ppm of a CPU. */
void hl_effort_pace(struct hl_effort *effort, u64 now_ns, u64 share_ppm, u64 least_gap_ns)
{
	u64 cost_ns = effort->owed_ns;

	/* One slice that was preempted must not put the next off for long. */
	if (effort->slice_cost_ns)
		cost_ns = min(cost_ns, effort->slice_cost_ns * HL_AVERAGE_SAMPLES);
	effort->slice_cost_ns =
		((effort->slice_cost_ns ?: cost_ns) * (HL_AVERAGE_SAMPLES - 1) + cost_ns) /
		HL_AVERAGE_SAMPLES;
	effort->pass_cost_ns += cost_ns;
	effort->owed_ns = 0;
	effort->next_ns = now_ns + max(cost_ns * 1000000 / max_t(u64, share_ppm, 1), least_gap_ns);
}

void hl_effort_end_pass(struct hl_effort *effort, const struct hl_effort_input *pass)
{
	u64 earned = pass->gain * HL_FULL_EFFORT_DIVISOR / (pass->slow_value / HL_FULL_EFFORT + 1);

	/* A gain counts if it is taken, and worth a good part of the pass that found it. */
	if (pass->worth_ns < effort->pass_cost_ns / HL_EFFORT_DIVISOR)
		earned = 0;
	if (pass->moved && effort->found)
		effort->wasted_ns = 0;
	else if (effort->permille)
		effort->wasted_ns += effort->pass_cost_ns;
	effort->found = earned;
	effort->wasted_ns -= min(effort->wasted_ns, pass->forgiven_ns);
	effort->last_pass_cost_ns = effort->pass_cost_ns;
	effort->pass_cost_ns = 0;

	effort->search_passes -= !!effort->search_passes;
	if (effort->search_passes || pass->unfinished)
		earned = HL_FULL_EFFORT;
	effort->permille =
		clamp_t(u64, earned, effort->permille / HL_EFFORT_DIVISOR, HL_FULL_EFFORT);
	if (effort->permille <= (u32)(HL_FULL_EFFORT / HL_FULL_EFFORT_DIVISOR) ||
	    !has_credit(effort))
		effort->permille = 0;
}
