// SPDX-License-Identifier: MIT
#include <stdbool.h>
#include <sys/param.h>

#include "partition.h"

struct result {
	double longest_ns;
	double total_ns; /* breaks ties, so that what the longest cannot use is not wasted */
};

static bool is_better(struct result a, struct result b)
{
	return a.longest_ns < b.longest_ns ||
	       (a.longest_ns == b.longest_ns && a.total_ns < b.total_ns);
}

/* How many of @units @task should take, given the @best that those before it can do. */
static unsigned int choose(const struct partition_task *task, struct result *best,
			   unsigned int units)
{
	struct result chosen = { 0 };
	unsigned int choice = 0;

	for (unsigned int own = 0; own <= units; own++) {
		struct result result = { MAX(best[units - own].longest_ns, task->ns[own]),
					 best[units - own].total_ns + task->ns[own] };

		if (!own || is_better(result, chosen)) {
			chosen = result;
			choice = own;
		}
	}
	best[units] = chosen;
	return choice;
}

double partition_solve(struct partition_task *tasks, size_t count)
{
	unsigned char choices[PARTITION_MAX_TASKS][PARTITION_UNITS + 1];
	struct result best[PARTITION_UNITS + 1];
	unsigned int left = PARTITION_UNITS;

	for (unsigned int units = 0; units <= PARTITION_UNITS; units++) {
		best[units] = (struct result){ tasks[0].ns[units], tasks[0].ns[units] };
		choices[0][units] = units;
	}
	/* Downwards, so that each step reads only what the earlier tasks left. */
	for (size_t i = 1; i < count; i++)
		for (unsigned int units = PARTITION_UNITS + 1; units--;)
			choices[i][units] = choose(&tasks[i], best, units);
	while (count--) {
		tasks[count].units = choices[count][left];
		left -= tasks[count].units;
	}
	return best[PARTITION_UNITS].longest_ns;
}
