// SPDX-License-Identifier: GPL-2.0
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "command.h"
#include "hotlift_version.h"
#include "report.h"

static const struct command *const commands[] = {
	&status_command, &top_command,	&heatmap_command,   &trace_command, &doctor_command,
	&run_command,	 &add_command,	&remove_command,    &get_command,   &set_command,
	&daemon_command, &hint_command, &calibrate_command, NULL,
};

static void print_help(void)
{
	puts("Usage: hotlift COMMAND [ARGUMENT]...\n\n"
	     "Controls the Hotlift module, which keeps hot pages in fast memory.\n");
	for (const struct command *const *command = commands; *command; command++)
		printf("  %s %s\n      %s\n", (*command)->name, (*command)->arguments,
		       (*command)->summary);
	puts("  --help, --version\n\n"
	     "'hotlift COMMAND --help' lists a command's options.\n"
	     "The exit status is 0 for success, 1 for failure and 2 for misuse.");
}

static const struct command *find_command(const char *name)
{
	for (const struct command *const *command = commands; *command; command++) {
		if (!strcmp((*command)->name, name))
			return *command;
	}
	report_misuse("unknown %s '%s'", *name == '-' ? "option" : "command", name);
}

static int dispatch(int argc, char **argv)
{
	const struct command *command = find_command(argv[0]);
	struct hotlift *hl = report_if_null(hotlift_open());
	int status = command->run(hl, argc, argv);

	hotlift_close(hl);
	return status;
}

int main(int argc, char **argv)
{
	int status = EXIT_SUCCESS;

	setlocale(LC_CTYPE, "");
	if (argc < 2)
		report_misuse("no command given");
	if (!strcmp(argv[1], "help") && argc > 2)
		status = dispatch(2, (char *[]){ argv[2], "--help", NULL });
	else if (!strcmp(argv[1], "help") || !strcmp(argv[1], "--help") || !strcmp(argv[1], "-h"))
		print_help();
	else if (!strcmp(argv[1], "--version"))
		puts("hotlift " HOTLIFT_VERSION);
	else
		status = dispatch(argc - 1, argv + 1);
	return report_flush(status);
}
