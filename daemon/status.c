// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "command.h"
#include "report.h"
#include "status.h"

/* Enrolled workloads first, then the largest. */
static int compare_workloads(const void *left, const void *right)
{
	const struct hotlift_workload *a = *(struct hotlift_workload *const *)left;
	const struct hotlift_workload *b = *(struct hotlift_workload *const *)right;
	uint64_t a_bytes = a->fast_bytes + a->slow_bytes;
	uint64_t b_bytes = b->fast_bytes + b->slow_bytes;

	if (a->enrolled != b->enrolled)
		return a->enrolled ? -1 : 1;
	if (a_bytes != b_bytes)
		return a_bytes > b_bytes ? -1 : 1;
	return a->pid - b->pid;
}

static void sort_workloads(struct hotlift_workload **workloads)
{
	size_t count = 0;

	while (workloads[count])
		count++;
	qsort(workloads, count, sizeof(void *), compare_workloads);
}

static int show_status(struct hotlift *hl, int argc, char **argv)
{
	bool json = command_wants_json(&status_command, argc, argv);
	struct hotlift_workload **workloads = NULL;
	struct hotlift_status *status;
	int err;

	command_expect_no_operands(argc, argv);
	err = hotlift_get_status(hl, &status);
	if (!err)
		err = hotlift_get_workloads(hl, &workloads);
	if (!err) {
		sort_workloads(workloads);
		if (json)
			status_print_json(status, workloads);
		else
			status_print_text(status, workloads);
	}
	hotlift_free_workloads(workloads);
	hotlift_free_status(status);
	return report_result(hl, err);
}

const struct command status_command = {
	.name = "status",
	.arguments = "[--json]",
	.summary = "Show the tiers, the policy's state, moves, and each workload",
	.details = "  --json   print every figure and every workload as one JSON object\n",
	.run = show_status,
};
