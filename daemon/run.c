// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "budget.h"
#include "report.h"

static int enrol_and_exec(struct hotlift *hl, int argc, char **argv)
{
	static const struct option options[] = { BUDGET_OPTIONS, COMMON_OPTIONS };
	struct hotlift_budget budget = {};
	int option, err;

	while ((option = command_next_option(&run_command, argc, argv, options, OPTIONS_FIRST)) !=
	       -1)
		budget_take_option(&budget, option, optarg);
	if (optind == argc)
		report_misuse("run needs a command: hotlift run -- COMMAND");

	err = hotlift_add_pid(hl, getpid(), &budget);
	if (err)
		return report_result(hl, err);
	execvp(argv[optind], argv + optind);
	return report_failure("cannot run '%s': %s", argv[optind], strerror(errno));
}

const struct command run_command = {
	.name = "run",
	.arguments = "[OPTION]... -- COMMAND [ARGUMENT]...",
	.summary = "Run a command as an enrolled workload; its children follow",
	.details = BUDGET_HELP,
	.run = enrol_and_exec,
};
