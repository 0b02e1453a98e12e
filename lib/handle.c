// SPDX-License-Identifier: MIT
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "handle.h"
#include "hotlift_version.h"

struct hotlift *hotlift_open(void)
{
	return calloc(1, sizeof(struct hotlift));
}

void hotlift_close(struct hotlift *hl)
{
	free(hl);
}

const char *hotlift_error(const struct hotlift *hl)
{
	return hl->error;
}

const char *hotlift_version(void)
{
	return HOTLIFT_VERSION;
}

int handle_fail(struct hotlift *hl, int err, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(hl->error, sizeof(hl->error), format, args);
	va_end(args);
	return err;
}

int handle_fail_errno(struct hotlift *hl, int err)
{
	char text[128];

	if (err == -EPERM)
		return handle_fail(hl, err, "not permitted: this needs root (CAP_SYS_ADMIN)");
	if (err == -EBADMSG)
		return handle_fail(hl, err, "the module's reply is malformed");
	return handle_fail(hl, err, "%s", strerror_r(-err, text, sizeof(text)));
}
