/* SPDX-License-Identifier: GPL-2.0 */
/* What the task programs share: arrays, made-up numbers and a checksum. */
#ifndef BENCH_TASKS_DATA_H
#define BENCH_TASKS_DATA_H

#include <err.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../workloads/options.h"

#define ARRAY_ALIGNMENT 4096

static inline void *new_array(size_t count, size_t element_bytes)
{
	size_t pages = (count * element_bytes + ARRAY_ALIGNMENT - 1) / ARRAY_ALIGNMENT;
	void *array = aligned_alloc(ARRAY_ALIGNMENT, pages * ARRAY_ALIGNMENT);

	if (!array)
		err(1, "an array of %zu elements", count);
	return array;
}

static inline void require_multiple(size_t whole, size_t part)
{
	if (whole % part)
		errx(2, "%zu is not a multiple of %zu", whole, part);
}

static inline uint64_t scramble(uint64_t word)
{
	word = (word ^ word >> 31) * 0x9e3779b97f4a7c15;
	return word ^ word >> 29;
}

/* From 0 up to 1, and the same whichever way round its arguments are. */
static inline double symmetric_fraction(uint64_t i, uint64_t j)
{
	return (int64_t)(scramble((i + 1) * (j + 1) + (i ^ j)) >> 11) * 0x1p-53;
}

/* Every bit of the 8-byte elements counts, and so does their order. */
static inline void print_checksum(const void *array, size_t count)
{
	uint64_t sum = 0, word;

	for (size_t i = 0; i < count; i++) {
		memcpy(&word, (const char *)array + i * sizeof(word), sizeof(word));
		sum = scramble(sum + word + 1);
	}
	printf("checksum %016" PRIx64 "\n", sum);
}

#endif /* BENCH_TASKS_DATA_H */
