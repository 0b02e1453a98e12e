/* SPDX-License-Identifier: MIT */
/*
 * libhotlift for task runtimes: say what a task will touch, and its pages are
 * placed before it runs. Addresses never change, and no hint alters a result.
 *
 *	create -> [ready] -> begin -> end		or cancel, at any point
 *
 * Any thread may call any function, but the calls on one task must not overlap.
 * A function that returns int returns 0 or a negative errno, and after a failure
 * hotlift_tasks_error() says why. A runtime may ignore every failure and go on.
 * -ENODEV means that the module is not loaded; it is looked for once a second.
 *
 * A call sends its hints together, and none waits for a later call. The library
 * starts no thread. A context outlives a reload of the module, and a fork: the
 * child goes on with its copies of the tasks.
 */
#ifndef HOTLIFT_TASKS_H
#define HOTLIFT_TASKS_H

#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Contexts */

struct hotlift_tasks;

/*
 * Each flag turns a technique off. So does its word in the environment variable
 * HOTLIFT_TASKS_OFF, which is a list such as "bypass,prefetch".
 */
#define HOTLIFT_TASKS_NO_BYPASS (1U << 0) /* "bypass": fetch whether it pays or not */
#define HOTLIFT_TASKS_NO_PARALLEL (1U << 1) /* "parallel": a task's thread copies alone */
#define HOTLIFT_TASKS_NO_PREFETCH (1U << 2) /* "prefetch": fetch nothing for ready tasks */
#define HOTLIFT_TASKS_NO_PROFILE (1U << 3) /* "profile": all of an argument matters alike */

/*
 * One context serves a whole process. The module need not be loaded yet. Fails
 * with -EINVAL for an unknown flag or word, and then sets *@tasks to NULL.
 */
int hotlift_tasks_open(unsigned int flags, struct hotlift_tasks **tasks);

/*
 * For a relay with CAP_SYS_ADMIN: the hints concern process @pid, and the module
 * refuses them unless @uid owns it. The relay's own counters are never read.
 */
int hotlift_tasks_open_for(pid_t pid, uid_t uid, unsigned int flags, struct hotlift_tasks **tasks);

/* Cancels the tasks that remain; pins stay. No other call may be under way. Takes NULL. */
void hotlift_tasks_close(struct hotlift_tasks *tasks);

/* A sentence about the calling thread's latest failure, valid until its next one. */
const char *hotlift_tasks_error(void);

/* Ranges */

#define HOTLIFT_IN 1U
#define HOTLIFT_OUT 2U
#define HOTLIFT_INOUT (HOTLIFT_IN | HOTLIFT_OUT)

/*
 * @rows rows of @length bytes, each @stride bytes after the one before. It may be
 * unaligned, overlap others, or not be faulted in yet. It is never dereferenced.
 */
struct hotlift_range {
	const void *start;
	size_t length;
	size_t stride; /* not read for one row */
	uint32_t rows; /* 0 is taken for 1 */
	uint32_t access; /* HOTLIFT_IN, _OUT or _INOUT; not read for advice */
};

/* Tasks */

struct hotlift_task;

/*
 * Announces a task. Call it as early as you can, since reuse is judged by the
 * tasks that exist. @code is the address of the task's code, or any number that
 * stands for it: tasks with the same @code and sizes of arguments are one type,
 * and share a profile. @args is copied, and may be empty.
 *
 * -EINVAL is for an empty or wrapping range, and -E2BIG for more than 256 ranges,
 * 65536 rows or 64 GiB. A failure sets *@task to NULL, and the four functions
 * below do nothing with a NULL task and return 0.
 */
int hotlift_task_create(struct hotlift_tasks *tasks, uintptr_t code,
			const struct hotlift_range *args, size_t count, struct hotlift_task **task);

/* Its dependences are met. The data of the first few ready tasks is spared and prefetched. */
int hotlift_task_ready(struct hotlift_task *task);

/*
 * Call it on the thread that runs the task. It returns when the data that is
 * worth moving, and has room, is fast; it never waits for room. -EEXIST means
 * begun already. After any other failure the task counts as begun: end it.
 */
int hotlift_task_begin(struct hotlift_task *task);

/* Frees the task, even on failure. -ENOENT means that it had not begun. */
int hotlift_task_end(struct hotlift_task *task);

/* Frees a task in any state, and learns nothing from it. */
int hotlift_task_cancel(struct hotlift_task *task);

/*
 * For a runtime that may reorder its queue: the index of the task to run next
 * among @count ready ones, given oldest first. It prefers one that shares data with
 * the latest tasks, but passes over the oldest only so often. Any may be NULL.
 */
size_t hotlift_tasks_pick(struct hotlift_tasks *tasks, struct hotlift_task *const *ready,
			  size_t count);

/* For a thread about to wait: copies chunks for other tasks. No system call if there are none. */
int hotlift_tasks_help(struct hotlift_tasks *tasks);

/* Advice */

enum hotlift_advice {
	HOTLIFT_HOT, /* fetch in the background */
	HOTLIFT_COLD, /* evict in the background, unless a task holds it or it is pinned */
	HOTLIFT_PIN, /* fetch now, and keep fast until unpin, exit or exec; does not nest */
	HOTLIFT_UNPIN,
};

/* The limits are a task's. -ENOSPC means pins beyond the process's allowance. */
int hotlift_advise(struct hotlift_tasks *tasks, enum hotlift_advice advice,
		   const struct hotlift_range *ranges, size_t count);

/* Statistics */

/* Totals since the context was opened. It grows only at its end. */
struct hotlift_tasks_stats {
	uint64_t created;
	uint64_t begun;
	uint64_t ended;
	uint64_t prefetched; /* tasks */
	uint64_t profiled; /* tasks */
	uint64_t named_bytes; /* the arguments of the tasks that began */
	uint64_t bypassed_bytes; /* of those, not worth fetching */
	uint64_t present_bytes; /* the module's count of whole pages, named and faulted in */
	uint64_t hit_bytes; /* of those, fast already */
	uint64_t fetched_bytes; /* at begin */
	uint64_t evicted_bytes;
	uint64_t capacity_bytes; /* the fast memory that the process has or can get, lately */
	uint64_t hints;
	uint64_t datagrams;
	uint64_t refused; /* hints */
	uint64_t silent; /* tasks that needed no hint; their bytes above are estimates */
};

/* Fills in @size bytes, which is sizeof(*stats). */
void hotlift_tasks_get_stats(struct hotlift_tasks *tasks, struct hotlift_tasks_stats *stats,
			     size_t size);

/*
 * A sentence that says where a task's all-fast time comes from: the model that
 * `hotlift calibrate` saved, or the tiers' latency ratio, and then why. The model
 * is $HOTLIFT_MODEL, or else HOTLIFT_MODEL_PATH. Valid until the context is closed.
 */
const char *hotlift_tasks_predictor(struct hotlift_tasks *tasks);

#define HOTLIFT_MODEL_PATH "/var/lib/hotlift/model"

#ifdef __cplusplus
}
#endif

#endif /* HOTLIFT_TASKS_H */
