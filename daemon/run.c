// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "budget.h"
#include "preload.h"
#include "report.h"

#define RUN_HELP                                                                         \
	"  --tasks             place the data of each OpenMP or StarPU task before it\n" \
	"                      runs\n"                                                   \
	"  --verbose           with --tasks, always say at exit how many were hinted\n"

static bool manages_all(struct hotlift *hl)
{
	struct hotlift_tunable **tunables;
	bool all = false;

	if (hotlift_get_tunables(hl, &tunables))
		return false;
	for (struct hotlift_tunable **tunable = tunables; *tunable; tunable++)
		all |= !strcmp((*tunable)->name, "manage") && !strcmp((*tunable)->value, "all");
	hotlift_free_tunables(tunables);
	return all;
}

static int enrol(struct hotlift *hl, const struct hotlift_budget *budget, bool tasks)
{
	/* Hints need only a managed process, and anyone may send them. */
	bool optional = tasks && !budget->given && manages_all(hl);
	int err = hotlift_add_pid(hl, getpid(), budget);

	return report_result(hl, optional && err == -EPERM ? 0 : err);
}

static int enrol_and_exec(struct hotlift *hl, int argc, char **argv)
{
	static const struct option options[] = {
		BUDGET_OPTIONS,
		{ "tasks", no_argument, NULL, 't' },
		{ "verbose", no_argument, NULL, 'v' },
		COMMON_OPTIONS,
	};
	struct hotlift_budget budget = {};
	bool tasks = false, verbose = false;
	int option;

	while ((option = command_next_option(&run_command, argc, argv, options, OPTIONS_FIRST)) !=
	       -1) {
		tasks |= option == 't';
		verbose |= option == 'v';
		budget_take_option(&budget, option, optarg);
	}
	if (optind == argc)
		report_misuse("run needs a command: hotlift run -- COMMAND");
	if (verbose && !tasks)
		report_misuse("--verbose goes with --tasks");

	if (tasks)
		setenv("HOTLIFT_TASKS_SUMMARY", verbose ? "always" : "few", verbose);
	if (enrol(hl, &budget, tasks) || (tasks && preload_adapters()))
		return EXIT_FAILURE;
	execvp(argv[optind], argv + optind);
	return report_failure("cannot run '%s': %s", argv[optind], strerror(errno));
}

const struct command run_command = {
	.name = "run",
	.arguments = "[OPTION]... -- COMMAND [ARGUMENT]...",
	.summary = "Run a command as an enrolled workload; its children follow",
	.details = RUN_HELP BUDGET_HELP,
	.run = enrol_and_exec,
};
