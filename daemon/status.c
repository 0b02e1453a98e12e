// SPDX-License-Identifier: GPL-2.0
#include "command.h"
#include "report.h"
#include "status.h"
#include "workloads.h"

static int enrolled_first(const struct hotlift_workload *a, const struct hotlift_workload *b)
{
	return b->enrolled - a->enrolled;
}

static void add_size(struct what_if *what_if, const char *text)
{
	if (what_if->count == WHAT_IF_MAX_SIZES)
		report_misuse("--what-if may be given at most %d times", WHAT_IF_MAX_SIZES);
	if (units_parse_size(text, &what_if->fast_bytes[what_if->count++]))
		report_misuse("--what-if takes a size such as 64G, not '%s'", text);
}

/* Returns whether JSON is wanted. */
static bool parse_options(int argc, char **argv, struct what_if *what_if, bool *verbose)
{
	static const struct option options[] = {
		{ "json", no_argument, NULL, 'j' },
		{ "verbose", no_argument, NULL, 'v' },
		{ "what-if", required_argument, NULL, 'w' },
		COMMON_OPTIONS,
	};
	bool json = false;
	int option;

	while ((option = command_next_option(&status_command, argc, argv, options,
					     OPTIONS_ANYWHERE)) != -1) {
		if (option == 'j')
			json = true;
		else if (option == 'v')
			*verbose = true;
		else
			add_size(what_if, optarg);
	}
	command_expect_no_operands(argc, argv);
	return json;
}

static int show_status(struct hotlift *hl, int argc, char **argv)
{
	struct what_if what_if = {};
	bool verbose = false, json = parse_options(argc, argv, &what_if, &verbose);
	struct hotlift_workload **workloads = NULL;
	struct hotlift_status *status;
	int err;

	err = hotlift_get_status(hl, &status);
	if (!err)
		err = hotlift_get_workloads(hl, &workloads);
	if (!err) {
		workloads_sort(workloads, enrolled_first);
		what_if_answer(&what_if, status->bands);
		if (json)
			status_print_json(status, &what_if, workloads);
		else
			status_print_text(status, &what_if, workloads, verbose);
	}
	hotlift_free_workloads(workloads);
	hotlift_free_status(status);
	return report_result(hl, err);
}

const struct command status_command = {
	.name = "status",
	.arguments = "[--json] [--verbose] [--what-if SIZE]...",
	.summary = "Show whether tiering works, what is in its way, and each workload",
	.details = "  --json           print every figure and every workload as one JSON object\n"
		   "  --verbose        add the engine's own figures, such as why pages stayed\n"
		   "  --what-if SIZE   say what share of the accesses this much fast memory would\n"
		   "                   serve, in place of the sizes that it picks itself\n",
	.run = show_status,
};
