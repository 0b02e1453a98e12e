/* SPDX-License-Identifier: GPL-2.0 */
/* An examination of the host, and what it finds. */
#ifndef HOTLIFT_DOCTOR_EXAM_H
#define HOTLIFT_DOCTOR_EXAM_H

#include "nodes.h"

enum verdict {
	VERDICT_OK,
	VERDICT_WARNING, /* tiering works, or would, but not as well as it could */
	VERDICT_PROBLEM, /* it cannot work */
};

/* Its texts may hold any byte. */
struct finding {
	const char *check; /* scripts depend on it */
	enum verdict verdict;
	char *text;
	char *advice; /* NULL if it is VERDICT_OK */
	char *command; /* that follows the advice, or NULL */
};

/* It starts as zeros, but for what the module says. */
struct exam {
	const struct hotlift_status *status; /* NULL if it did not answer */
	const char *module_error; /* NULL if it answered or is not loaded */

	char release[65]; /* the kernel's */
	bool kernel_suits;
	struct nodes nodes;
	struct finding *findings;
	size_t count;
};

/* Examines the host whose files are in the working directory. */
void exam_run(struct exam *exam);
void exam_free(struct exam *exam);
size_t exam_count(const struct exam *exam, enum verdict verdict);

void exam_print_text(const struct exam *exam);
void exam_print_json(const struct exam *exam);

/* For the checks. The last two add to the latest finding. */
void exam_find(struct exam *exam, const char *check, enum verdict verdict, const char *format, ...)
	__attribute__((format(printf, 4, 5)));
void exam_advise(struct exam *exam, const char *format, ...) __attribute__((format(printf, 2, 3)));
void exam_prescribe(struct exam *exam, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* One to a file. */
void check_tiers(struct exam *exam);
void check_kernel(struct exam *exam);
void check_module(struct exam *exam);
void check_rivals(struct exam *exam);
void check_memory(struct exam *exam);

#endif /* HOTLIFT_DOCTOR_EXAM_H */
