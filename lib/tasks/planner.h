/* SPDX-License-Identifier: MIT */
/* Turns the events of tasks' lives into hints. It does no I/O, and its caller locks. */
#ifndef HOTLIFT_TASKS_PLANNER_H
#define HOTLIFT_TASKS_PLANNER_H

#include "reuse.h"

#define PLANNER_IDLE_TYPES 512
#define PLANNER_MAX_AHEAD 4

/* One message of the protocol. */
struct hint {
	enum hotlift_hint_op op;
	uint32_t flags;
	uint64_t task;
	size_t count;
	struct hotlift_hint_range ranges[HOTLIFT_MAX_HINT_RANGES];
};

/* Leaves it with no ranges. */
static inline struct hint *hint_start(struct hint *hint, enum hotlift_hint_op op, uint32_t flags,
				      uint64_t task)
{
	hint->op = op;
	hint->flags = flags;
	hint->task = task;
	hint->count = 0;
	return hint;
}

/* The module's reply. */
struct hint_outcome {
	uint64_t figures[__HOTLIFT_OUTCOME_A_COUNT];
	const struct hotlift_chunk_counts *chunks;
	size_t chunk_count;
};

struct task_type {
	struct registry_entry entry;
	struct profile profile;
	uint64_t runs, next_profiled_run;
	unsigned int attempts, doubtful_profiles;
	bool is_being_profiled, is_settled;
	uint64_t storage[];
};

enum task_state {
	TASK_CREATED,
	TASK_READY,
	TASK_AHEAD, /* ready, and among the next to run */
	TASK_RUNNING,
	TASK_STATES
};

struct task_arg {
	struct use use;
	struct outlook outlook;
	uint64_t named_bytes, replacing_bytes; /* in its latest hint */
	bool fills_vacancy;
};

struct hotlift_task {
	TAILQ_ENTRY(hotlift_task) link;
	enum task_state state;
	struct task_type *type;
	uint64_t id;
	struct turn turn;
	uint64_t ready_serial; /* 0 until it is ready */
	uint64_t held_bytes; /* that it may keep from other tasks */
	uint64_t wanted_bytes; /* that its latest hint asked to fetch */
	uint64_t claimed_bytes; /* that it may evict for, until the module replies */
	unsigned int overtaken, unpicked;
	bool is_open; /* the module has been told of it */
	bool is_profiled;
	size_t arg_count;
	struct hotlift_hint_range *extents;
	/* These are the planner's caller's. */
	struct hotlift_tasks *context;
	struct pmu pmu;
	pid_t thread;
	uint64_t began_ns, began_cpu_ns;

	struct task_arg args[];
};

struct task_queue {
	TAILQ_HEAD(task_list, hotlift_task) tasks;
	size_t count;
	uint64_t held_bytes;
};

struct planner {
	unsigned int flags; /* HOTLIFT_TASKS_NO_* */
	struct tariff tariff;
	struct hotlift_tasks_stats stats;
	struct registry types;
	struct task_queue queues[TASK_STATES];
	uint64_t next_id, ready_serial;
	uint64_t free_bytes, claimed_bytes;
	uint64_t epoch, epoch_ends_ns; /* replies from earlier epochs may be out of date */
	uint64_t evicting_until; /* in the reuse tracker's time */
	size_t workers; /* the most tasks that have lately run at once */
	int newest_first; /* above 0 while the runtime prefers its newest ready task */
	struct reuse reuse;
};

/* @planner must be zeroed. Tasks are numbered from @first_id. */
void planner_init(struct planner *planner, unsigned int flags, const struct tariff *tariff,
		  uint64_t first_id);
/* No task may remain. */
void planner_destroy(struct planner *planner);

/* Takes the figures of the process from any reply. */
void planner_observe(struct planner *planner, const struct hint_outcome *outcome);
/* The module has evicted, or is about to. */
void planner_note_eviction(struct planner *planner);

/* @args must have passed extent_check(). Returns NULL when memory runs out. */
struct hotlift_task *planner_create(struct planner *planner, uintptr_t code,
				    const struct hotlift_range *args, size_t count);
void planner_ready(struct planner *planner, struct hotlift_task *task);
void planner_begin(struct planner *planner, struct hotlift_task *task, struct hint *hint);
/* @outcome is NULL if the module refused. */
void planner_begun(struct planner *planner, struct hotlift_task *task,
		   const struct hint_outcome *outcome);
/* For a profiled task, before its removal. */
void planner_learn(struct planner *planner, struct hotlift_task *task, struct profile_run *run);
/* Frees a task in any state. The caller sends its END. */
void planner_remove(struct planner *planner, struct hotlift_task *task);

/* Moves a task to the end of another queue. */
void planner_move(struct planner *planner, struct hotlift_task *task, enum task_state state);
void planner_drop_claim(struct planner *planner, struct hotlift_task *task);

/* Whether the hints under way ask for more than the free room. */
static inline bool planner_may_evict(const struct planner *planner)
{
	return planner->claimed_bytes > planner->free_bytes;
}

/* Pages may have moved since the module last reported on them. */
static inline void planner_doubt(struct planner *planner)
{
	planner->epoch++;
}

#endif /* HOTLIFT_TASKS_PLANNER_H */
