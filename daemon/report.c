// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "command.h"
#include "report.h"
#include "text.h"

static void print_error(const char *format, va_list args)
{
	char message[2048];
	char *escaped;

	vsnprintf(message, sizeof(message), format, args);
	escaped = text_for_terminal(message);
	fprintf(stderr, "hotlift: %s\n", escaped);
	free(escaped);
}

int report_failure(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	print_error(format, args);
	va_end(args);
	return EXIT_FAILURE;
}

int report_result(const struct hotlift *hl, int err)
{
	return err ? report_failure("%s", hotlift_error(hl)) : EXIT_SUCCESS;
}

void report_misuse(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	print_error(format, args);
	va_end(args);
	fputs("Try 'hotlift --help'.\n", stderr);
	exit(EXIT_MISUSE);
}

int report_flush(int status)
{
	if (fflush(stdout) || ferror(stdout))
		return report_failure("cannot write the output: %s", strerror(errno));
	return status;
}

void *report_if_null(void *allocation)
{
	if (!allocation) {
		fputs("hotlift: out of memory\n", stderr);
		exit(EXIT_FAILURE);
	}
	return allocation;
}
