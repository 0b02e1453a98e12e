// SPDX-License-Identifier: MIT
#include <math.h>
#include <sys/param.h>

#include "placement.h"

/* A promise is a forecast, and a swap's cost is certain. */
#define SWAP_MARGIN 1.25
/* Holding a part that gains less than this share of the best would keep the best out. */
#define WORTH_HOLDING 0.25
/* Less free room than this part of the capacity is not worth asking for with every task. */
#define CRUMBS 64

enum verdict {
	VERDICT_BYPASS,
	VERDICT_PETITION, /* there is no room, but asking makes the scanner look for cold pages */
	VERDICT_FREE_ROOM,
	VERDICT_VACANCY,
	VERDICT_REPLACE,
};

static const uint32_t verdict_flags[] = {
	[VERDICT_BYPASS] = HOTLIFT_RANGE_F_BYPASS,
	[VERDICT_PETITION] = HOTLIFT_RANGE_F_NO_REPLACE,
	[VERDICT_FREE_ROOM] = HOTLIFT_RANGE_F_NO_REPLACE,
	[VERDICT_VACANCY] = 0,
	[VERDICT_REPLACE] = 0,
};

struct draft {
	const struct planner *planner;
	struct hotlift_task *task;
	struct hint *hint;
	uint64_t allotted_bytes, vacant_bytes; /* what is left of them */
	size_t spare_ranges;
	bool is_crowded; /* the task names more than it is allotted */
};

static double spread_of(const struct draft *draft, const struct profile_group *group)
{
	return extent_spread(&draft->task->extents[group->arg], draft->planner->tariff.page_bytes);
}

static bool has_free_room(const struct draft *draft, const struct profile_group *group)
{
	const struct planner *planner = draft->planner;

	return planner->free_bytes > MIN(group->bytes / 2, planner->reuse.capacity_bytes / CRUMBS);
}

static enum verdict weigh(const struct draft *draft, const struct profile_group *group)
{
	const struct planner *planner = draft->planner;
	const struct profile *profile = &draft->task->type->profile;
	const struct outlook *outlook = &draft->task->args[group->arg].outlook;
	double spread = spread_of(draft, group);
	double swap_ns = planner->tariff.swap_ns * spread * SWAP_MARGIN;
	double rent_ns = planner->reuse.rent_ns * profile->touched_bytes;
	double now_ns = group->gain_ns * outlook->uncached;
	/* Later tasks are taken to favour the same parts. */
	double weight = group->gain_ns / profile->args[group->arg].gain_ns;
	double rent_free_ns = now_ns + outlook->rent_free_ns * weight;
	bool repays_in_time = outlook->may_fill_vacancy && rent_free_ns > swap_ns;
	uint64_t capacity_bytes = planner->reuse.capacity_bytes;

	if (now_ns - rent_ns + outlook->later_ns * weight > swap_ns)
		return VERDICT_REPLACE;
	if (repays_in_time && draft->vacant_bytes > MIN(group->bytes, capacity_bytes / 2))
		return VERDICT_VACANCY;
	if (!has_free_room(draft, group))
		return repays_in_time ? VERDICT_PETITION : VERDICT_BYPASS;
	if (!profile->measured || rent_free_ns > planner->tariff.fetch_ns * spread)
		return VERDICT_FREE_ROOM;
	return VERDICT_BYPASS;
}

static enum verdict judge(const struct draft *draft, const struct profile_group *group)
{
	unsigned int flags = draft->planner->flags;

	if (group->gain_ns <= 0 ||
	    (draft->task->state != TASK_RUNNING && flags & HOTLIFT_TASKS_NO_PREFETCH))
		return VERDICT_BYPASS;
	return flags & HOTLIFT_TASKS_NO_BYPASS ? VERDICT_REPLACE : weigh(draft, group);
}

/* Names the group's bytes from @from to @to. */
static void name(struct draft *draft, const struct profile_group *group, uint64_t from, uint64_t to,
		 enum verdict verdict)
{
	struct hotlift_task *task = draft->task;
	struct task_arg *arg = &task->args[group->arg];
	struct hotlift_hint_range range =
		extent_slice(&task->extents[group->arg], group->offset + from, group->offset + to);
	uint64_t bytes = extent_bytes(&range);

	if (!bytes)
		return;
	range.flags |= verdict_flags[verdict];
	if (verdict == VERDICT_VACANCY)
		arg->outlook.is_spent = false;
	if (arg->outlook.is_spent && task->state == TASK_RUNNING)
		range.flags |= HOTLIFT_RANGE_F_LAST_USE;
	draft->hint->ranges[draft->hint->count++] = range;

	arg->named_bytes += bytes;
	if (verdict >= VERDICT_FREE_ROOM)
		task->wanted_bytes += bytes;
	if (verdict >= VERDICT_VACANCY)
		arg->replacing_bytes += bytes;
	if (verdict == VERDICT_VACANCY) {
		arg->fills_vacancy = true;
		draft->vacant_bytes -= MIN(bytes, draft->vacant_bytes);
	}
}

/* A running task keeps its fast pages, unless they stand in the way of its better ones. */
static bool should_hold(const struct draft *draft, const struct profile_group *group)
{
	const struct hotlift_task *task = draft->task;

	if (task->state != TASK_RUNNING)
		return false;
	return !draft->is_crowded || !task->wanted_bytes || task->is_profiled ||
	       group->gain_ns >= WORTH_HOLDING * task->type->profile.groups[0].gain_ns;
}

static void plan_group(struct draft *draft, const struct profile_group *group)
{
	enum verdict verdict = judge(draft, group);
	double spread = spread_of(draft, group);
	bool is_held = draft->task->args[group->arg].outlook.is_held;
	uint64_t bytes = is_held ? group->bytes :
				   fmin(group->bytes, draft->allotted_bytes / spread);
	/* With free room, asking for more would take another task's share. */
	bool petitions = verdict != VERDICT_BYPASS && !has_free_room(draft, group);

	/* What a running task bypasses takes no room, but all that a waiting one names is held. */
	if (group->gain_ns <= 0 ||
	    (verdict <= VERDICT_PETITION && draft->task->state == TASK_RUNNING))
		bytes = 0;
	if (bytes && bytes < group->bytes) {
		if (draft->spare_ranges)
			draft->spare_ranges--;
		else
			bytes = 0;
	}
	name(draft, group, 0, bytes, verdict);
	if (!is_held)
		draft->allotted_bytes -= fmin(bytes * spread, draft->allotted_bytes);
	if (should_hold(draft, group))
		name(draft, group, bytes, group->bytes,
		     petitions ? VERDICT_PETITION : VERDICT_BYPASS);
}

void placement_plan(const struct planner *planner, struct hotlift_task *task,
		    uint64_t allotted_bytes, struct hint *hint)
{
	const struct profile *profile = &task->type->profile;
	struct draft draft = {
		.planner = planner,
		.task = task,
		.hint = hint,
		.allotted_bytes = allotted_bytes,
		.vacant_bytes = planner->reuse.vacant_bytes,
		.spare_ranges = HOTLIFT_MAX_HINT_RANGES - profile->group_count,
	};
	uint64_t bytes = 0;

	hint_start(hint, task->state == TASK_RUNNING ? HOTLIFT_HINT_BEGIN : HOTLIFT_HINT_READY, 0,
		   task->id);
	task->wanted_bytes = 0;
	for (size_t i = 0; i < task->arg_count; i++) {
		struct task_arg *arg = &task->args[i];

		arg->outlook = reuse_outlook(&planner->reuse, &arg->use);
		/* The ICS'18 baseline evicts by recency alone. */
		arg->outlook.is_spent &= !(planner->flags & HOTLIFT_TASKS_NO_BYPASS);
		arg->named_bytes = 0;
		arg->replacing_bytes = 0;
		arg->fills_vacancy = false;
		bytes += extent_bytes(&task->extents[i]);
	}
	draft.is_crowded = bytes > allotted_bytes;
	for (size_t i = 0; i < profile->group_count; i++)
		plan_group(&draft, &profile->groups[i]);
}

static void note_arrival(struct reuse *reuse, struct task_arg *arg)
{
	uint64_t arriving_bytes = arg->replacing_bytes * (1 - arg->outlook.fast_share);

	if (arg->fills_vacancy)
		reuse->vacant_bytes -= MIN(arriving_bytes, reuse->vacant_bytes);
	if (arg->fills_vacancy || arg->outlook.is_lasting)
		reuse_set_visitor(&arg->use, 0);
	else if (arriving_bytes > arg->replacing_bytes / 2 && !arg->outlook.is_minor)
		reuse_set_visitor(&arg->use, arriving_bytes);
}

void placement_commit(struct planner *planner, struct hotlift_task *task, const struct hint *hint)
{
	for (size_t i = 0; i < hint->count; i++)
		task->held_bytes += extent_bytes(&hint->ranges[i]);
	planner->queues[task->state].held_bytes += task->held_bytes;
	for (size_t i = 0; i < task->arg_count; i++)
		task->claimed_bytes += task->args[i].replacing_bytes;
	planner->claimed_bytes += task->claimed_bytes;
	task->is_open = true;
	for (size_t i = 0; task->state == TASK_RUNNING && i < task->arg_count; i++)
		note_arrival(&planner->reuse, &task->args[i]);
}

bool placement_wants_slow_data(const struct hotlift_task *task)
{
	for (size_t i = 0; task->wanted_bytes && i < task->arg_count; i++) {
		const struct task_arg *arg = &task->args[i];

		if (arg->named_bytes && !arg->outlook.is_minor &&
		    arg->outlook.fast_share < MOSTLY_FAST)
			return true;
	}
	return false;
}
