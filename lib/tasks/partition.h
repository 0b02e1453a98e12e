/* SPDX-License-Identifier: MIT */
/* Splits scarce fast memory among tasks that run together. */
#ifndef HOTLIFT_TASKS_PARTITION_H
#define HOTLIFT_TASKS_PARTITION_H

#include <stddef.h>

#define PARTITION_UNITS 32
#define PARTITION_MAX_TASKS 16

struct partition_task {
	double ns[PARTITION_UNITS + 1]; /* its time with so many units, which never rises */
	unsigned int units; /* the result */
};

/* Hands out every unit so that the longest time is least, and returns that time. */
double partition_solve(struct partition_task *tasks, size_t count);

#endif /* HOTLIFT_TASKS_PARTITION_H */
