// SPDX-License-Identifier: MIT
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "failure.h"
#include "hotlift_tasks.h"

static __thread char formatted[256];
static __thread const char *sentence = "";

const char *hotlift_tasks_error(void)
{
	return sentence;
}

int tasks_fail(int err, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(formatted, sizeof(formatted), format, args);
	va_end(args);
	sentence = formatted;
	return err;
}

int tasks_fail_errno(int err, const char *action)
{
	char text[128];

	return tasks_fail(err, "cannot %s: %s", action, strerror_r(-err, text, sizeof(text)));
}

int tasks_fail_absent(void)
{
	sentence = "the module is not loaded; as root, run 'modprobe hotlift'";
	return -ENODEV;
}
