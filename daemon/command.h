/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_COMMAND_H
#define HOTLIFT_COMMAND_H

#include <getopt.h>

#include "hotlift.h"

#define EXIT_MISUSE 2

struct command {
	const char *name;
	const char *arguments;
	const char *summary;
	const char *details;
	/* argv[0] is the command's name. Returns the exit status. */
	int (*run)(struct hotlift *hl, int argc, char **argv);
};

extern const struct command status_command, top_command, heatmap_command, trace_command,
	doctor_command, run_command, add_command, remove_command, get_command, set_command,
	daemon_command, hint_command, calibrate_command;

/* Every option table ends with this. */
#define COMMON_OPTIONS                      \
	{ "help", no_argument, NULL, 'h' }, \
	{                                   \
		NULL, 0, NULL, 0            \
	}

enum option_order {
	OPTIONS_ANYWHERE,
	OPTIONS_FIRST, /* the rest belongs to another program */
};

/* As getopt_long(), but it answers --help and a bad option by exiting. */
int command_next_option(const struct command *command, int argc, char **argv,
			const struct option *options, enum option_order order);

/* Exits as misuse if anything follows the options. */
void command_expect_no_operands(int argc, char **argv);

/* Parses the options of a command whose only one is --json. */
bool command_wants_json(const struct command *command, int argc, char **argv);

#endif /* HOTLIFT_COMMAND_H */
