// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <stdlib.h>

#include "command.h"
#include "config.h"
#include "reload.h"
#include "report.h"
#include "runtime.h"
#include "service.h"
#include "units.h"

static int check(const char *path, bool quiet)
{
	struct config *config = config_load(path);

	if (!config)
		return EXIT_FAILURE;
	if (!quiet)
		config_print(config, stdout);
	config_free(config);
	return EXIT_SUCCESS;
}

static int run_daemon(struct hotlift *hl, int argc, char **argv)
{
	static const struct option options[] = {
		{ "config", required_argument, NULL, 'c' },
		{ "runtime-dir", required_argument, NULL, 'd' },
		{ "check", no_argument, NULL, 'k' },
		{ "quiet", no_argument, NULL, 'q' },
		{ "restore", no_argument, NULL, 'r' },
		{ "reload", required_argument, NULL, 'l' },
		COMMON_OPTIONS,
	};
	const char *path = CONFIG_PATH, *folder = RUNTIME_FOLDER;
	bool checking = false, quiet = false, restoring = false;
	uint64_t reloading = 0;
	int option;

	while ((option = command_next_option(&daemon_command, argc, argv, options,
					     OPTIONS_ANYWHERE)) != -1) {
		path = option == 'c' ? optarg : path;
		folder = option == 'd' ? optarg : folder;
		checking |= option == 'k';
		quiet |= option == 'q';
		restoring |= option == 'r';
		if (option == 'l' &&
		    (units_parse_number(optarg, INT_MAX, &reloading) || !reloading))
			report_misuse("--reload takes the daemon's process id, not '%s'", optarg);
	}
	command_expect_no_operands(argc, argv);
	if (checking + restoring + !!reloading > 1)
		report_misuse("give only one of --check, --reload and --restore");
	if (quiet && !checking)
		report_misuse("--quiet goes with --check");

	if (checking)
		return check(path, quiet);
	if (reloading)
		return reload_ask((pid_t)reloading);
	return restoring ? service_restore(folder) : service_run(hl, path, folder);
}

const struct command daemon_command = {
	.name = "daemon",
	.arguments = "[OPTION]...",
	.summary = "Apply the configuration's rules, serve metrics and relay hints",
	.details = "  --config FILE       the configuration, by default " CONFIG_PATH "\n"
		   "  --runtime-dir DIR   for its socket and notes, by default " RUNTIME_FOLDER "\n"
		   "  --check             only validate the file, and print it as understood\n"
		   "  --quiet             with --check, print errors only\n"
		   "  --reload PID        have that daemon read its file, and fail if it refuses\n"
		   "  --restore           only restore NUMA balancing after a daemon was killed\n"
		   "\nIt stays in the foreground and logs to stderr. SIGHUP reloads the file.\n",
	.run = run_daemon,
};
