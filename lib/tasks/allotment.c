// SPDX-License-Identifier: MIT
#include <sys/param.h>

#include "allotment.h"
#include "partition.h"

/* The types of the tasks that will run together. The first is the one that is beginning. */
struct company {
	const struct task_type *types[PARTITION_MAX_TASKS];
	size_t count, limit;
};

static void add_queue(struct company *company, const struct task_queue *queue,
		      const struct hotlift_task *beginning)
{
	const struct hotlift_task *task;

	TAILQ_FOREACH(task, &queue->tasks, link) {
		if (company->count == company->limit)
			break;
		if (task != beginning)
			company->types[company->count++] = task->type;
	}
}

/* Idle workers will take the next ready tasks, or failing those, more of the same. */
static struct company gather(const struct planner *planner, const struct hotlift_task *task)
{
	struct company company = { { task->type }, 1, MIN(planner->workers, PARTITION_MAX_TASKS) };

	add_queue(&company, &planner->queues[TASK_RUNNING], task);
	add_queue(&company, &planner->queues[TASK_AHEAD], task);
	add_queue(&company, &planner->queues[TASK_READY], task);
	while (company.count < company.limit)
		company.types[company.count++] = task->type;
	return company;
}

static uint64_t split_by_time(const struct company *company, uint64_t bytes)
{
	struct partition_task tasks[PARTITION_MAX_TASKS];

	for (size_t i = 0; i < company->count; i++)
		for (unsigned int units = 0; units <= PARTITION_UNITS; units++)
			tasks[i].ns[units] = profile_time_ns(&company->types[i]->profile,
							     bytes * units / PARTITION_UNITS);
	partition_solve(tasks, company->count);
	return bytes * tasks[0].units / PARTITION_UNITS;
}

uint64_t allotment_for(const struct planner *planner, const struct hotlift_task *task)
{
	struct company company = gather(planner, task);
	/* With more workers than a company holds, it stands for the rest. */
	uint64_t bytes = planner->reuse.capacity_bytes * company.count / planner->workers;
	uint64_t others_bytes = 0;
	bool is_one_type = true;

	for (size_t i = 1; i < company.count; i++) {
		others_bytes += company.types[i]->profile.touched_bytes;
		is_one_type &= company.types[i] == task->type;
	}
	if (others_bytes + task->type->profile.touched_bytes <= bytes)
		return bytes - others_bytes;
	return is_one_type ? bytes / company.count : split_by_time(&company, bytes);
}
