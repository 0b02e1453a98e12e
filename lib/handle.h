/* SPDX-License-Identifier: MIT */
#ifndef HOTLIFT_LIB_HANDLE_H
#define HOTLIFT_LIB_HANDLE_H

#include "hotlift.h"

struct hotlift {
	char error[512];
};

/* Both record the sentence for hotlift_error() and return the negative errno. */
int handle_fail(struct hotlift *hl, int err, const char *format, ...)
	__attribute__((format(printf, 3, 4)));
int handle_fail_errno(struct hotlift *hl, int err);

#endif /* HOTLIFT_LIB_HANDLE_H */
