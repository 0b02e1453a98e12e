/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_GUEST_SHELL_H
#define HOTLIFT_GUEST_SHELL_H

#include "util.h"

/* Goes before a command that is to run with no privilege. */
#define AS_NOBODY "as-nobody "

struct outcome {
	int exit_code;
	char out[32768];
	char err[4096];
};

/* Runs a command line in which "hotlift" is the CLI under test. The outcome lasts till the next. */
const struct outcome *shell(const char *format, ...) printf_like(1);
/* The same for a step that has to work. */
#define shell_must(...) shell_insist(shell(__VA_ARGS__))
const struct outcome *shell_insist(const struct outcome *outcome);

#endif /* HOTLIFT_GUEST_SHELL_H */
