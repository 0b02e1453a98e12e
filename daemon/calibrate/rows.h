/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Training data. A file begins with "hotlift-rows 1". Each later line is blank, a
 * comment after '#', or WORKLOAD INSTRUCTIONS SLOW_CYCLES MISSES FAST_CYCLES.
 */
#ifndef HOTLIFT_CALIBRATE_ROWS_H
#define HOTLIFT_CALIBRATE_ROWS_H

#include <stdint.h>
#include <stdio.h>

#define ROWS_MAX_BYTES (4 << 20)
#define ROWS_MAX_COUNT 20000
#define ROWS_MAX_WORKLOADS 32
#define ROWS_MAX_NAME 31

/* One piece of work, run with all of its data slow and with all of it fast. */
struct training_row {
	size_t workload; /* an index of the names */
	uint64_t instructions, slow_cycles, misses, fast_cycles;
};

/* All zero, it is empty. */
struct rows {
	struct training_row *rows;
	size_t count, room;
	char workloads[ROWS_MAX_WORKLOADS][ROWS_MAX_NAME + 1];
	size_t workload_count;
};

/* Sets the row's workload itself. Returns 0, -E2BIG or -ENOMEM. */
int rows_add(struct rows *rows, const char *workload, struct training_row row);
void rows_free(struct rows *rows);

/* Returns 0, or a negative errno, a clause in @why and no rows. @text need not end in NUL. */
int rows_parse(const char *text, size_t length, struct rows *rows, char *why, size_t why_size);
void rows_print(const struct rows *rows, FILE *file);

#endif /* HOTLIFT_CALIBRATE_ROWS_H */
