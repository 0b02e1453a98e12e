// SPDX-License-Identifier: MIT
#include "silence.h"

static bool has_no_news(const struct planner *planner, const struct hotlift_task *task,
			const struct task_arg *arg)
{
	const struct sighting *sighting = reuse_sighting(&arg->use);

	/* The module would learn of a good victim. */
	if (arg->outlook.is_spent && arg->outlook.fast_share > 0 && planner->reuse.is_scarce)
		return false;
	return sighting->epoch == planner->epoch && (sighting->is_fast || !task->wanted_bytes);
}

static bool may_be_silent(const struct planner *planner, const struct hotlift_task *task)
{
	const struct profile *profile = &task->type->profile;

	if (task->is_profiled || !profile->measured || profile->slow_ns > SILENCE_LONGEST_TASK_NS)
		return false;
	/* While the module evicts, it needs to know the order of uses. */
	if (planner->reuse.now < planner->evicting_until ||
	    planner->claimed_bytes - task->claimed_bytes > planner->free_bytes)
		return false;
	for (size_t i = 0; i < task->arg_count; i++) {
		if (!has_no_news(planner, task, &task->args[i]))
			return false;
	}
	return true;
}

bool silence_keep(struct planner *planner, struct hotlift_task *task, uint64_t now_ns)
{
	if (now_ns >= planner->epoch_ends_ns) {
		planner_doubt(planner);
		planner->epoch_ends_ns = now_ns + SILENCE_TRUST_NS;
	}
	if (!may_be_silent(planner, task))
		return false;
	task->is_open = false;
	planner_drop_claim(planner, task);
	planner->stats.silent++;
	for (size_t i = 0; i < task->arg_count; i++) {
		const struct task_arg *arg = &task->args[i];

		planner->stats.present_bytes += arg->named_bytes;
		planner->stats.hit_bytes += arg->named_bytes * arg->outlook.fast_share;
	}
	return true;
}

/* A range that a task names twice is present once. */
static uint64_t distinct_bytes(const struct hotlift_task *task)
{
	uint64_t bytes = 0;

	for (size_t i = 0; i < task->arg_count; i++) {
		struct sighting *sighting = reuse_sighting(&task->args[i].use);

		if (sighting->task != task->id)
			bytes += extent_bytes(&task->extents[i]);
		sighting->task = task->id;
	}
	return bytes;
}

void silence_note_reply(struct planner *planner, struct hotlift_task *task,
			const struct hint_outcome *outcome)
{
	const uint64_t *figures = outcome->figures;
	uint64_t present = figures[HOTLIFT_OUTCOME_A_PRESENT_BYTES];
	uint64_t fast =
		figures[HOTLIFT_OUTCOME_A_HIT_BYTES] + figures[HOTLIFT_OUTCOME_A_FETCHED_BYTES];
	/* Pages that are not faulted in yet have to be looked for again. */
	bool is_whole = present >= distinct_bytes(task);

	for (size_t i = 0; i < task->arg_count; i++) {
		struct sighting *sighting = reuse_sighting(&task->args[i].use);

		sighting->epoch = is_whole ? planner->epoch : 0;
		sighting->is_fast = fast >= present;
	}
}

bool silence_break(struct planner *planner, struct hint *hint)
{
	struct hotlift_task *task;

	TAILQ_FOREACH(task, &planner->queues[TASK_RUNNING].tasks, link) {
		if (task->is_open)
			continue;
		task->is_open = true;
		planner->stats.silent--;
		hint_start(hint, HOTLIFT_HINT_BEGIN, 0, task->id);
		for (; hint->count < task->arg_count; hint->count++) {
			hint->ranges[hint->count] = task->extents[hint->count];
			hint->ranges[hint->count].flags |= HOTLIFT_RANGE_F_BYPASS;
		}
		return true;
	}
	return false;
}
