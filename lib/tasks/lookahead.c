// SPDX-License-Identifier: MIT
#include <sys/param.h>

#include "lookahead.h"
#include "placement.h"

#define MAX_OVERTAKEN_PER_WORKER 8
#define MAX_CANDIDATES 32
#define MAX_UNPICKED 16
/* Keeps the runtime's own order unless another task is clearly fresher. */
#define CLEARLY_FRESHER 0.1

/* A task that the runtime keeps passing over gives up its place and its pages. */
static bool drop_overtaken(struct planner *planner, struct hint *hint)
{
	struct hotlift_task *task;

	while ((task = TAILQ_FIRST(&planner->queues[TASK_AHEAD].tasks)) &&
	       task->overtaken > MAX_OVERTAKEN_PER_WORKER * planner->workers) {
		planner_move(planner, task, TASK_CREATED);
		if (!task->is_open)
			continue;
		hint_start(hint, HOTLIFT_HINT_END, 0, task->id);
		/* This END may reach the module after another thread's BEGIN. */
		task->id = planner->next_id++;
		task->is_open = false;
		return true;
	}
	return false;
}

/* Waiting tasks get half of what the running ones leave, so that the next to begin has room. */
static uint64_t room_ahead(const struct planner *planner)
{
	uint64_t capacity = planner->reuse.capacity_bytes;
	uint64_t room = (capacity - MIN(planner->queues[TASK_RUNNING].held_bytes, capacity)) / 2;

	return room - MIN(planner->queues[TASK_AHEAD].held_bytes, room);
}

static struct hotlift_task *likely_next(struct planner *planner)
{
	struct task_list *ready = &planner->queues[TASK_READY].tasks;

	if (planner->queues[TASK_AHEAD].count >= MIN(planner->workers, PLANNER_MAX_AHEAD) ||
	    room_ahead(planner) < planner->tariff.page_bytes)
		return NULL;
	return planner->newest_first > 0 ? TAILQ_LAST(ready, task_list) : TAILQ_FIRST(ready);
}

bool lookahead_next(struct planner *planner, struct hint *hint)
{
	struct hotlift_task *task;

	if (drop_overtaken(planner, hint))
		return true;
	while ((task = likely_next(planner))) {
		planner_move(planner, task, TASK_AHEAD);
		placement_plan(planner, task, room_ahead(planner), hint);
		if (placement_wants_slow_data(task))
			planner->stats.prefetched++;
		else if (!hint->count || planner->reuse.now >= planner->evicting_until)
			continue; /* with nothing to fetch or to fear, a hint would only cost */
		placement_commit(planner, task, hint);
		return true;
	}
	return false;
}

bool lookahead_knows(const struct planner *planner, uint64_t id)
{
	const struct hotlift_task *task;

	for (int state = TASK_AHEAD; state <= TASK_RUNNING; state++) {
		TAILQ_FOREACH(task, &planner->queues[state].tasks, link) {
			if (task->id == id)
				return true;
		}
	}
	return false;
}

static double freshness(const struct planner *planner, const struct hotlift_task *task)
{
	double sum = 0;

	if (!task || !task->type->profile.touched_bytes)
		return 0;
	for (size_t i = 0; i < task->arg_count; i++) {
		const struct use *use = &task->args[i].use;

		sum += use->profile->touched_bytes * reuse_freshness(&planner->reuse, use);
	}
	return sum / task->type->profile.touched_bytes;
}

size_t lookahead_pick(const struct planner *planner, struct hotlift_task *const *ready,
		      size_t count)
{
	size_t best = 0;
	double to_beat;

	if (!count || !ready[0] || ready[0]->unpicked >= MAX_UNPICKED)
		return 0;
	to_beat = freshness(planner, ready[0]) + CLEARLY_FRESHER;
	for (size_t i = 1; i < MIN(count, MAX_CANDIDATES); i++) {
		double score = freshness(planner, ready[i]);

		if (score > to_beat) {
			to_beat = score;
			best = i;
		}
	}
	ready[0]->unpicked += best != 0;
	return best;
}
