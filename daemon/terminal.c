// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include "terminal.h"

#define MIN_COLUMNS 80

bool terminal_is_capable(void)
{
	const char *type = getenv("TERM");

	return isatty(fileno(stdout)) && type && *type && strcmp(type, "dumb") != 0;
}

bool terminal_has_colour(void)
{
	const char *refusal = getenv("NO_COLOR");

	return terminal_is_capable() && !(refusal && *refusal);
}

int terminal_columns(void)
{
	struct winsize size = {};

	ioctl(fileno(stdout), TIOCGWINSZ, &size);
	return MIN(MAX(size.ws_col, MIN_COLUMNS), TERMINAL_MAX_COLUMNS);
}
