/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Where a program's arrays start out. $PLACEMENT is "fast", "slow", "half" for
 * every other page, or the number of MiB that are fast before the rest spills.
 */
#ifndef BENCH_PROBE_PLACEMENT_H
#define BENCH_PROBE_PLACEMENT_H

#include <stddef.h>

/* For an array that has not been touched yet. */
void placement_add(void *array, size_t bytes);

/* Once the arrays are filled: takes away the memory policies that placed them. */
void placement_release(void);

/* Prints "data_kib N" and "fast_kib N", by the kernel's word. */
void placement_print(void);

/* Of every array, for a program that prints none itself. */
void placement_print_checksums(void);

#endif /* BENCH_PROBE_PLACEMENT_H */
