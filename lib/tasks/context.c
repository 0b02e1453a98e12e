// SPDX-License-Identifier: MIT
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <time.h>
#include <unistd.h>

#include "context.h"
#include "failure.h"

#define BY_RATIO "all-fast times come from the tiers' latency ratio, since "

static const struct technique {
	const char *word;
	unsigned int flag;
} techniques[] = {
	{ "bypass", HOTLIFT_TASKS_NO_BYPASS },
	{ "parallel", HOTLIFT_TASKS_NO_PARALLEL },
	{ "prefetch", HOTLIFT_TASKS_NO_PREFETCH },
	{ "profile", HOTLIFT_TASKS_NO_PROFILE },
	{ NULL, 0 },
};

#define ALL_FLAGS                                                                          \
	(HOTLIFT_TASKS_NO_BYPASS | HOTLIFT_TASKS_NO_PARALLEL | HOTLIFT_TASKS_NO_PREFETCH | \
	 HOTLIFT_TASKS_NO_PROFILE)

/* Covers the list, and is taken before a context's lock. */
static pthread_mutex_t contexts_lock = PTHREAD_MUTEX_INITIALIZER;
static LIST_HEAD(, hotlift_tasks) contexts;

uint64_t tasks_clock_ns(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec * 1000000000ULL + now.tv_nsec;
}

static void close_wires(struct hotlift_tasks *tasks)
{
	while (tasks->wires) {
		struct wire *wire = tasks->wires;

		tasks->wires = wire->next;
		wire_close(wire);
	}
}

static void before_fork(void)
{
	struct hotlift_tasks *tasks;

	pthread_mutex_lock(&contexts_lock);
	LIST_FOREACH(tasks, &contexts, link)
		pthread_mutex_lock(&tasks->lock);
}

static void after_fork(void)
{
	struct hotlift_tasks *tasks;

	LIST_FOREACH(tasks, &contexts, link)
		pthread_mutex_unlock(&tasks->lock);
	pthread_mutex_unlock(&contexts_lock);
}

/* With its parent's sockets, a child would take its parent's replies. */
static void after_fork_in_child(void)
{
	struct hotlift_tasks *tasks;

	LIST_FOREACH(tasks, &contexts, link) {
		close_wires(tasks);
		planner_doubt(&tasks->planner);
	}
	after_fork();
}

static void watch_forks(void)
{
	pthread_atfork(before_fork, after_fork, after_fork_in_child);
}

static int add_flags_of_environment(unsigned int *flags)
{
	const char *word = secure_getenv("HOTLIFT_TASKS_OFF") ?: "";

	while (*(word += strspn(word, ", "))) {
		const struct technique *each = techniques;
		size_t length = strcspn(word, ", ");

		while (each->word &&
		       (strlen(each->word) != length || memcmp(each->word, word, length) != 0))
			each++;
		if (!each->word)
			return tasks_fail(-EINVAL,
					  "HOTLIFT_TASKS_OFF has '%.*s', which is not bypass, "
					  "parallel, prefetch or profile",
					  (int)MIN(length, 64), word);
		*flags |= each->flag;
		word += length;
	}
	return 0;
}

/* Returns a clause that says why not, or NULL. */
static const char *probe_counters(const struct hotlift_tasks *tasks)
{
	struct pmu pmu;
	int err;

	if (tasks->planner.flags & HOTLIFT_TASKS_NO_PROFILE)
		return "profiling is off";
	if (tasks->subject.pid)
		return "the tasks run in another process";
	err = pmu_open(&pmu, &pmu_hardware);
	pmu_close(&pmu);
	return err ? pmu_explain(err) : NULL;
}

static void choose_predictor(struct hotlift_tasks *tasks)
{
	const char *path = secure_getenv("HOTLIFT_MODEL") ?: HOTLIFT_MODEL_PATH;
	const char *no_counters = probe_counters(tasks);
	char *sentence = tasks->predictor;
	size_t size = sizeof(tasks->predictor);
	char why[128];

	tasks->has_counters = !no_counters;
	tasks->has_model = !no_counters && !model_load(path, &tasks->model, why, sizeof(why));
	if (tasks->has_model)
		snprintf(sentence, size, "all-fast times come from the model in %.160s", path);
	else if (no_counters)
		snprintf(sentence, size, BY_RATIO "%s", no_counters);
	else
		snprintf(sentence, size, BY_RATIO "there is no model in %.160s: %s", path, why);
}

/* A process may have several contexts, and a relay's too, and their tasks' ids must differ. */
static uint64_t first_id(const struct hotlift_tasks *tasks)
{
	return registry_mix(registry_mix(getpid(), (uintptr_t)tasks),
			    tasks_clock_ns(CLOCK_MONOTONIC));
}

static int open_context(struct subject subject, unsigned int flags, struct hotlift_tasks **result)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;
	struct hotlift_tasks *tasks;
	struct tariff tariff;
	int err;

	*result = NULL;
	if (flags & ~ALL_FLAGS)
		return tasks_fail(-EINVAL, "the flags %#x are unknown", flags & ~ALL_FLAGS);
	err = add_flags_of_environment(&flags) ?: tariff_init(&tariff);
	if (err)
		return err;
	tasks = calloc(1, sizeof(*tasks));
	if (!tasks)
		return tasks_fail_errno(-ENOMEM, "open a context");

	tasks->subject = subject;
	pthread_mutex_init(&tasks->lock, NULL);
	planner_init(&tasks->planner, flags, &tariff, first_id(tasks));
	choose_predictor(tasks);

	pthread_once(&once, watch_forks);
	pthread_mutex_lock(&contexts_lock);
	LIST_INSERT_HEAD(&contexts, tasks, link);
	pthread_mutex_unlock(&contexts_lock);
	*result = tasks;
	return 0;
}

int hotlift_tasks_open(unsigned int flags, struct hotlift_tasks **tasks)
{
	return open_context((struct subject){ 0 }, flags, tasks);
}

int hotlift_tasks_open_for(pid_t pid, uid_t uid, unsigned int flags, struct hotlift_tasks **tasks)
{
	*tasks = NULL;
	if (pid <= 0)
		return tasks_fail(-EINVAL, "%d is not the id of a process", pid);
	return open_context((struct subject){ pid, uid }, flags, tasks);
}

/* Waiting tasks come first, so that none is prefetched for as the others leave. */
static struct hotlift_task *any_task(const struct planner *planner)
{
	struct hotlift_task *task = NULL;

	for (int state = 0; !task && state < TASK_STATES; state++)
		task = TAILQ_FIRST(&planner->queues[state].tasks);
	return task;
}

void hotlift_tasks_close(struct hotlift_tasks *tasks)
{
	if (!tasks)
		return;
	for (struct hotlift_task *task; (task = any_task(&tasks->planner));)
		hotlift_task_cancel(task);
	pthread_mutex_lock(&contexts_lock);
	LIST_REMOVE(tasks, link);
	pthread_mutex_unlock(&contexts_lock);

	close_wires(tasks);
	planner_destroy(&tasks->planner);
	pthread_mutex_destroy(&tasks->lock);
	free(tasks);
}

void hotlift_tasks_get_stats(struct hotlift_tasks *tasks, struct hotlift_tasks_stats *stats,
			     size_t size)
{
	memset(stats, 0, size);
	pthread_mutex_lock(&tasks->lock);
	memcpy(stats, &tasks->planner.stats, MIN(size, sizeof(*stats)));
	pthread_mutex_unlock(&tasks->lock);
}

const char *hotlift_tasks_predictor(struct hotlift_tasks *tasks)
{
	return tasks->predictor;
}
