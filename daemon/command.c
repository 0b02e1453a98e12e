// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "command.h"
#include "report.h"

int command_next_option(const struct command *command, int argc, char **argv,
			const struct option *options, enum option_order order)
{
	int option = getopt_long(argc, argv, order == OPTIONS_FIRST ? "+:h" : ":h", options, NULL);

	switch (option) {
	case 'h':
		printf("Usage: hotlift %s %s\n\n%s.\n\n%s", command->name, command->arguments,
		       command->summary, command->details);
		exit(report_flush(EXIT_SUCCESS));
	case ':':
		report_misuse("%s needs a value", argv[optind - 1]);
	case '?':
		if (optopt && strncmp(argv[optind - 1], "--", 2) != 0)
			report_misuse("%s has no option '-%c'", command->name, optopt);
		report_misuse("%s has no option '%s'", command->name, argv[optind - 1]);
	default:
		return option;
	}
}

void command_expect_no_operands(int argc, char **argv)
{
	if (optind < argc)
		report_misuse("unexpected argument '%s'", argv[optind]);
}

bool command_wants_json(const struct command *command, int argc, char **argv)
{
	static const struct option options[] = {
		{ "json", no_argument, NULL, 'j' },
		COMMON_OPTIONS,
	};
	bool json = false;

	while (command_next_option(command, argc, argv, options, OPTIONS_ANYWHERE) != -1)
		json = true;
	return json;
}
