// SPDX-License-Identifier: MIT
#include <errno.h>

#include "exchange.h"
#include "failure.h"

static const enum hotlift_hint_op ops[] = {
	[HOTLIFT_HOT] = HOTLIFT_HINT_HOT,
	[HOTLIFT_COLD] = HOTLIFT_HINT_COLD,
	[HOTLIFT_PIN] = HOTLIFT_HINT_PIN,
	[HOTLIFT_UNPIN] = HOTLIFT_HINT_UNPIN,
};

static void on_advised(struct hotlift_task *none, const struct hint_outcome *outcome, void *planner)
{
	(void)none;
	if (outcome)
		planner_observe(planner, outcome);
}

static int send_ranges(struct hotlift_tasks *tasks, enum hotlift_hint_op op,
		       const struct hotlift_range *ranges, size_t count)
{
	int err;

	if (tasks_lately_absent(tasks))
		return tasks_fail_absent();
	pthread_mutex_lock(&tasks->lock);
	err = exchange_connect(tasks);
	if (!err) {
		struct hint *hint = hint_start(&tasks->hint, op, HOTLIFT_HINT_F_REPLY, 0);
		const struct exchange_call call = { .hint = hint,
						    .may_evict = op != HOTLIFT_HINT_HELP,
						    .on_reply = on_advised,
						    .arg = &tasks->planner };

		if (call.may_evict)
			planner_note_eviction(&tasks->planner);
		for (; hint->count < count; hint->count++)
			hint->ranges[hint->count] = extent_of(&ranges[hint->count]);
		err = exchange_run(tasks, &call);
	}
	pthread_mutex_unlock(&tasks->lock);
	return err;
}

int hotlift_advise(struct hotlift_tasks *tasks, enum hotlift_advice advice,
		   const struct hotlift_range *ranges, size_t count)
{
	int err = extent_check(ranges, count, false);

	if ((unsigned int)advice > HOTLIFT_UNPIN)
		return tasks_fail(-EINVAL, "the advice %d is unknown", advice);
	if (err || !count)
		return err;
	err = send_ranges(tasks, ops[advice], ranges, count);
	if (!err && (advice == HOTLIFT_HOT || advice == HOTLIFT_COLD))
		tasks->may_have_chunks = true;
	return err;
}

int hotlift_tasks_help(struct hotlift_tasks *tasks)
{
	/* The flags never change, and the first test keeps idle threads from writing. */
	if (!tasks->may_have_chunks || tasks->planner.flags & HOTLIFT_TASKS_NO_PARALLEL ||
	    !atomic_exchange(&tasks->may_have_chunks, false))
		return 0;
	return send_ranges(tasks, HOTLIFT_HINT_HELP, NULL, 0);
}
