// SPDX-License-Identifier: GPL-2.0
#include "budget.h"
#include "report.h"
#include "target.h"

static int add(struct hotlift *hl, int argc, char **argv)
{
	static const struct option options[] = { TARGET_OPTIONS, BUDGET_OPTIONS, COMMON_OPTIONS };
	struct hotlift_budget budget = {};
	struct target target = {};
	int option;

	while ((option = command_next_option(&add_command, argc, argv, options,
					     OPTIONS_ANYWHERE)) != -1) {
		target_take_option(&target, option, optarg);
		budget_take_option(&budget, option, optarg);
	}
	command_expect_no_operands(argc, argv);
	target_require(&target);

	if (target.cgroup)
		return report_result(hl, hotlift_add_cgroup(hl, target.cgroup, &budget));
	return report_result(hl, hotlift_add_pid(hl, target.pid, &budget));
}

const struct command add_command = {
	.name = "add",
	.arguments = "(--pid N | --cgroup PATH) [OPTION]...",
	.summary = "Enrol a running process or a cgroup, or change its budget",
	.details = TARGET_HELP BUDGET_HELP,
	.run = add,
};
