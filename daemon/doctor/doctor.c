// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "command.h"
#include "exam.h"
#include "report.h"

static int run_doctor(struct hotlift *hl, int argc, char **argv)
{
	bool json = command_wants_json(&doctor_command, argc, argv), healthy;
	struct hotlift_status *status;
	struct exam exam = {};
	int err;

	command_expect_no_operands(argc, argv);
	if (chdir("/"))
		return report_failure("cannot enter /: %s", strerror(errno));
	err = hotlift_get_status(hl, &status);
	if (!err)
		exam.status = status;
	else if (err != -ENODEV)
		exam.module_error = hotlift_error(hl);
	exam_run(&exam);
	(json ? exam_print_json : exam_print_text)(&exam);
	healthy = !exam_count(&exam, VERDICT_PROBLEM);
	exam_free(&exam);
	hotlift_free_status(status);
	return healthy ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command doctor_command = {
	.name = "doctor",
	.arguments = "[--json]",
	.summary = "Check whether this host can tier its memory, and say what to do",
	.details = "  --json   print the nodes and the findings as one JSON object\n"
		   "\n"
		   "It needs neither the module nor root, and changes nothing. The exit status\n"
		   "is 1 if it finds a problem, and 0 if it finds only warnings.\n",
	.run = run_doctor,
};
