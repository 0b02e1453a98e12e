// SPDX-License-Identifier: GPL-2.0
#include "report.h"
#include "target.h"

static int remove_workload(struct hotlift *hl, int argc, char **argv)
{
	static const struct option options[] = { TARGET_OPTIONS, COMMON_OPTIONS };
	struct target target = {};
	int option;

	while ((option = command_next_option(&remove_command, argc, argv, options,
					     OPTIONS_ANYWHERE)) != -1)
		target_take_option(&target, option, optarg);
	command_expect_no_operands(argc, argv);
	target_require(&target);

	if (target.cgroup)
		return report_result(hl, hotlift_remove_cgroup(hl, target.cgroup));
	return report_result(hl, hotlift_remove_pid(hl, target.pid));
}

const struct command remove_command = {
	.name = "remove",
	.arguments = "(--pid N | --cgroup PATH)",
	.summary = "Stop managing a process or a cgroup; its pages stay where they are",
	.details = TARGET_HELP,
	.run = remove_workload,
};
