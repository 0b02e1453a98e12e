/* SPDX-License-Identifier: GPL-2.0 */
/* Errors, each one line on stderr with its control bytes escaped. */
#ifndef HOTLIFT_REPORT_H
#define HOTLIFT_REPORT_H

#include "hotlift.h"

/* Returns EXIT_FAILURE. */
int report_failure(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Turns the result of a library call into an exit status, reporting a failure. */
int report_result(const struct hotlift *hl, int err);

/* Exits with EXIT_MISUSE. */
void report_misuse(const char *format, ...) __attribute__((noreturn, format(printf, 1, 2)));

/* Returns @status, or EXIT_FAILURE if some of stdout could not be written. */
int report_flush(int status);

/* Returns @allocation, or exits if it is NULL. */
void *report_if_null(void *allocation) __attribute__((returns_nonnull));

#endif /* HOTLIFT_REPORT_H */
