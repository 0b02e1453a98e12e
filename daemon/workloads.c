// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>

#include "workloads.h"

static int compare(const void *left, const void *right, void *order)
{
	const struct hotlift_workload *a = *(struct hotlift_workload *const *)left;
	const struct hotlift_workload *b = *(struct hotlift_workload *const *)right;
	uint64_t a_bytes = a->fast_bytes + a->slow_bytes;
	uint64_t b_bytes = b->fast_bytes + b->slow_bytes;
	int verdict = order ? ((workload_order *)order)(a, b) : 0;

	if (verdict)
		return verdict;
	if (a_bytes != b_bytes)
		return a_bytes > b_bytes ? -1 : 1;
	return a->pid - b->pid;
}

void workloads_sort(struct hotlift_workload **workloads, workload_order *order)
{
	size_t count = 0;

	while (workloads[count])
		count++;
	qsort_r(workloads, count, sizeof(void *), compare, order);
}

const char *workload_label(const struct hotlift_workload *workload)
{
	if (*workload->group)
		return workload->group;
	return *workload->cgroup ? workload->cgroup : workload->name;
}

struct figure workload_limit(const struct hotlift_workload *workload)
{
	struct figure figure = { "auto" };

	if (!workload->enrolled)
		return (struct figure){ "-" };
	if (workload->fast_limit_bytes == HOTLIFT_UNLIMITED)
		return workload->fast_auto ? figure : (struct figure){ "none" };
	snprintf(figure.text, sizeof(figure.text), "%s%.5s", workload->fast_auto ? "~" : "",
		 units_size(workload->fast_limit_bytes).text);
	return figure;
}
