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
static bool parse_options(int argc, char **argv, struct what_if *what_if)
{
	static const struct option options[] = {
		{ "json", no_argument, NULL, 'j' },
		{ "what-if", required_argument, NULL, 'w' },
		COMMON_OPTIONS,
	};
	bool json = false;
	int option;

	while ((option = command_next_option(&status_command, argc, argv, options,
					     OPTIONS_ANYWHERE)) != -1) {
		if (option == 'j')
			json = true;
		else
			add_size(what_if, optarg);
	}
	command_expect_no_operands(argc, argv);
	return json;
}

static int show_status(struct hotlift *hl, int argc, char **argv)
{
	struct what_if what_if = {};
	bool json = parse_options(argc, argv, &what_if);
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
			status_print_text(status, &what_if, workloads);
	}
	hotlift_free_workloads(workloads);
	hotlift_free_status(status);
	return report_result(hl, err);
}

const struct command status_command = {
	.name = "status",
	.arguments = "[--json] [--what-if SIZE]...",
	.summary = "Show the tiers, the policy's state, moves, and each workload",
	.details = "  --json           print every figure and every workload as one JSON object\n"
		   "  --what-if SIZE   say what share of the accesses this much fast memory would\n"
		   "                   serve, in place of the sizes that it picks itself\n",
	.run = show_status,
};
