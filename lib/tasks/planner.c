// SPDX-License-Identifier: MIT
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "allotment.h"
#include "placement.h"
#include "planner.h"

/* A program whose tasks are all of different types must not have them all profiled. */
#define FREE_PROFILES 64
#define TASKS_PER_PROFILE 64
#define MAX_DOUBTFUL_PROFILES 4
#define MAX_BACKOFF_SHIFT 16
#define WORKERS_DECAY_TASKS 64
#define ORDER_MEMORY 8

void planner_init(struct planner *planner, unsigned int flags, const struct tariff *tariff,
		  uint64_t first_id)
{
	planner->flags = flags;
	planner->tariff = *tariff;
	planner->next_id = first_id;
	planner->workers = 1;
	planner->epoch = 1;
	for (int state = 0; state < TASK_STATES; state++)
		TAILQ_INIT(&planner->queues[state].tasks);
	registry_init(&planner->types, PLANNER_IDLE_TYPES);
	reuse_init(&planner->reuse);
	reuse_set_capacity(&planner->reuse, 0, tariff);
}

void planner_destroy(struct planner *planner)
{
	reuse_destroy(&planner->reuse);
	registry_destroy(&planner->types);
}

void planner_observe(struct planner *planner, const struct hint_outcome *outcome)
{
	uint64_t capacity = outcome->figures[HOTLIFT_OUTCOME_A_CAPACITY_BYTES];
	uint64_t pinned = outcome->figures[HOTLIFT_OUTCOME_A_PINNED_BYTES];

	planner->stats.capacity_bytes = capacity;
	planner->free_bytes = outcome->figures[HOTLIFT_OUTCOME_A_FREE_BYTES];
	reuse_set_capacity(&planner->reuse, capacity - MIN(pinned, capacity), &planner->tariff);
}

void planner_note_eviction(struct planner *planner)
{
	planner->evicting_until = planner->reuse.now + planner->reuse.capacity_bytes;
	planner_doubt(planner);
}

static void enqueue(struct planner *planner, struct hotlift_task *task, enum task_state state)
{
	struct task_queue *queue = &planner->queues[state];

	task->state = state;
	TAILQ_INSERT_TAIL(&queue->tasks, task, link);
	queue->count++;
}

void planner_drop_claim(struct planner *planner, struct hotlift_task *task)
{
	planner->claimed_bytes -= task->claimed_bytes;
	task->claimed_bytes = 0;
}

static void dequeue(struct planner *planner, struct hotlift_task *task)
{
	struct task_queue *queue = &planner->queues[task->state];

	/* No reply tells what a prefetch evicted. */
	if (task->claimed_bytes && planner_may_evict(planner))
		planner_doubt(planner);
	planner_drop_claim(planner, task);
	TAILQ_REMOVE(&queue->tasks, task, link);
	queue->count--;
	queue->held_bytes -= task->held_bytes;
	task->held_bytes = 0;
}

void planner_move(struct planner *planner, struct hotlift_task *task, enum task_state state)
{
	dequeue(planner, task);
	enqueue(planner, task, state);
}

static struct task_type *hold_type(struct planner *planner, uintptr_t code,
				   const struct hotlift_hint_range *extents, size_t count)
{
	struct task_type *type;
	uint64_t sizes = 0;

	for (size_t i = 0; i < count; i++)
		sizes = registry_mix(registry_mix(sizes, extents[i].length), extents[i].rows);
	/* The count is kept exact, since it sizes the arrays. */
	type = registry_hold(&planner->types, code, sizes << 16 | count,
			     sizeof(*type) + profile_storage_bytes(count));
	if (type && !type->profile.args) {
		profile_init(&type->profile, count, type->storage);
		profile_assume(&type->profile, extents, &planner->tariff);
	}
	return type;
}

static int announce_args(struct planner *planner, struct hotlift_task *task, uintptr_t code,
			 size_t count)
{
	for (size_t i = 0; i < count; i++) {
		struct use *use = &task->args[i].use;
		int err = reuse_announce(&planner->reuse, use, &task->extents[i]);

		if (err)
			return err;
		use->profile = &task->type->profile.args[i];
		use->role = registry_mix(registry_mix(0, code), i);
		task->arg_count++;
	}
	task->turn = reuse_take_turn(&planner->reuse, task->type->profile.touched_bytes);
	return 0;
}

struct hotlift_task *planner_create(struct planner *planner, uintptr_t code,
				    const struct hotlift_range *args, size_t count)
{
	struct hotlift_task *task =
		calloc(1, sizeof(*task) + count * (sizeof(*task->args) + sizeof(*task->extents)));

	if (!task)
		return NULL;
	task->extents = (struct hotlift_hint_range *)(task->args + count);
	for (size_t i = 0; i < count; i++) {
		task->extents[i] = extent_of(&args[i]);
		task->extents[i].flags = args[i].access & HOTLIFT_OUT ? HOTLIFT_RANGE_F_WRITE : 0;
	}
	task->type = hold_type(planner, code, task->extents, count);
	if (!task->type) {
		free(task);
		return NULL;
	}
	task->id = planner->next_id++;
	enqueue(planner, task, TASK_CREATED);
	if (announce_args(planner, task, code, count)) {
		planner_remove(planner, task);
		return NULL;
	}
	planner->stats.created++;
	return task;
}

void planner_ready(struct planner *planner, struct hotlift_task *task)
{
	if (task->state != TASK_CREATED || task->ready_serial)
		return;
	task->ready_serial = ++planner->ready_serial;
	planner_move(planner, task, TASK_READY);
}

/* Notes which end of its queue the runtime takes tasks from, and who is left waiting. */
static void observe_order(struct planner *planner, const struct hotlift_task *task)
{
	struct task_queue *ready = &planner->queues[TASK_READY];
	struct hotlift_task *oldest = TAILQ_FIRST(&ready->tasks), *waiting;

	if (task->ready_serial && oldest && ready->count > 1) {
		bool is_newer = task->ready_serial >
				(oldest->ready_serial + planner->ready_serial) / 2;

		planner->newest_first += is_newer ? 1 : -1;
		planner->newest_first =
			MAX(MIN(planner->newest_first, ORDER_MEMORY), -ORDER_MEMORY);
	}
	TAILQ_FOREACH(waiting, &planner->queues[TASK_AHEAD].tasks, link)
		waiting->overtaken++;
}

static void count_workers(struct planner *planner)
{
	if (planner->stats.begun % WORKERS_DECAY_TASKS == 0)
		planner->workers--;
	planner->workers = MAX(planner->workers, planner->queues[TASK_RUNNING].count);
}

static bool should_profile(const struct planner *planner, const struct hotlift_task *task)
{
	const struct task_type *type = task->type;

	return !(planner->flags & HOTLIFT_TASKS_NO_PROFILE) && task->arg_count &&
	       !type->is_settled && !type->is_being_profiled &&
	       type->runs >= type->next_profiled_run &&
	       planner->stats.profiled < FREE_PROFILES + planner->stats.begun / TASKS_PER_PROFILE;
}

static void start_profile(struct planner *planner, struct hotlift_task *task)
{
	struct task_type *type = task->type;

	task->is_profiled = true;
	type->is_being_profiled = true;
	type->next_profiled_run = type->runs + (1U << MIN(type->attempts, MAX_BACKOFF_SHIFT));
	type->attempts++;
	planner->stats.profiled++;
}

static void stop_profile(struct hotlift_task *task)
{
	if (task->is_profiled)
		task->type->is_being_profiled = false;
	task->is_profiled = false;
}

void planner_begin(struct planner *planner, struct hotlift_task *task, struct hint *hint)
{
	uint64_t bytes = 0;

	observe_order(planner, task);
	planner_move(planner, task, TASK_RUNNING);
	planner->stats.begun++;
	count_workers(planner);
	if (should_profile(planner, task))
		start_profile(planner, task);
	task->type->runs++;

	placement_plan(planner, task, allotment_for(planner, task), hint);
	placement_commit(planner, task, hint);
	hint->flags = HOTLIFT_HINT_F_REPLY | (task->is_profiled ? HOTLIFT_HINT_F_PROFILE : 0) |
		      (planner->flags & HOTLIFT_TASKS_NO_PARALLEL ? HOTLIFT_HINT_F_ALONE : 0);

	for (size_t i = 0; i < task->arg_count; i++) {
		reuse_start(&planner->reuse, &task->args[i].use);
		bytes += extent_bytes(&task->extents[i]);
	}
	reuse_use_turn(&planner->reuse, task->turn, task->type->profile.touched_bytes);
	planner->stats.named_bytes += bytes;
	planner->stats.bypassed_bytes += bytes - task->wanted_bytes;
}

static double expected_share(const struct task_arg *arg)
{
	return arg->replacing_bytes && !arg->outlook.is_minor ? 1 : arg->outlook.fast_share;
}

/*
 * The reply is for the whole task. Its surprise is spread over the arguments that
 * could have caused it, and as they meet in other tasks, each estimate converges.
 */
static void estimate_fast_shares(struct hotlift_task *task, double share, bool is_evicting)
{
	double named = 0, fast = 0;

	for (size_t i = 0; i < task->arg_count; i++) {
		named += task->args[i].named_bytes;
		fast += task->args[i].named_bytes * expected_share(&task->args[i]);
	}
	for (size_t i = 0; i < task->arg_count; i++) {
		struct task_arg *arg = &task->args[i];
		double estimate = expected_share(arg);

		if (share * named < fast)
			estimate *= share * named / fast;
		else if (fast < named)
			estimate += (1 - estimate) * (share * named - fast) / (named - fast);
		reuse_set_fast_share(&arg->use,
				     arg->outlook.is_spent && is_evicting ? 0 : estimate);
	}
}

/* Page faults would pass for the task's own time and accesses. */
static bool is_faulted_in(const struct hotlift_task *task, uint64_t present_bytes)
{
	uint64_t largest = 0, all = 0;

	for (size_t i = 0; i < task->arg_count; i++) {
		largest = MAX(largest, task->args[i].named_bytes);
		all += task->args[i].named_bytes;
	}
	/* Overlapping arguments are present only once, so a type that keeps failing is let by. */
	return present_bytes >=
	       (task->type->attempts > MAX_DOUBTFUL_PROFILES ? largest : all) * 0.9;
}

void planner_begun(struct planner *planner, struct hotlift_task *task,
		   const struct hint_outcome *outcome)
{
	uint64_t present, hit, fetched, evicted;

	planner_drop_claim(planner, task);
	if (!outcome) {
		planner_doubt(planner);
		stop_profile(task);
		return;
	}
	present = outcome->figures[HOTLIFT_OUTCOME_A_PRESENT_BYTES];
	hit = outcome->figures[HOTLIFT_OUTCOME_A_HIT_BYTES];
	fetched = outcome->figures[HOTLIFT_OUTCOME_A_FETCHED_BYTES];
	evicted = outcome->figures[HOTLIFT_OUTCOME_A_EVICTED_BYTES];
	planner->stats.present_bytes += present;
	planner->stats.hit_bytes += hit;
	planner->stats.fetched_bytes += fetched;
	planner->stats.evicted_bytes += evicted;

	planner_observe(planner, outcome);
	if (evicted)
		planner_note_eviction(planner);
	if (present)
		estimate_fast_shares(task, fmin((double)(hit + fetched) / present, 1),
				     planner->reuse.now < planner->evicting_until);
	if (!is_faulted_in(task, present))
		stop_profile(task);
}

void planner_learn(struct planner *planner, struct hotlift_task *task, struct profile_run *run)
{
	struct task_type *type = task->type;
	bool is_doubtful = false;

	/* The counts of shared data include the other use, so a later task may do better. */
	for (size_t i = 0; i < task->arg_count; i++)
		is_doubtful |= reuse_was_shared(&task->args[i].use);
	run->cached_bytes = planner->reuse.cached_bytes;
	if (profile_learn(&type->profile, task->extents, run, &planner->tariff))
		type->is_settled = !is_doubtful ||
				   ++type->doubtful_profiles == MAX_DOUBTFUL_PROFILES;
}

void planner_remove(struct planner *planner, struct hotlift_task *task)
{
	for (size_t i = 0; i < task->arg_count; i++) {
		if (task->state == TASK_RUNNING)
			reuse_finish(&planner->reuse, &task->args[i].use);
		else
			reuse_withdraw(&planner->reuse, &task->args[i].use);
	}
	if (task->state != TASK_RUNNING)
		reuse_give_up_turn(&planner->reuse, task->turn);
	stop_profile(task);
	dequeue(planner, task);
	registry_release(&planner->types, &task->type->entry);
	free(task);
}
