/* SPDX-License-Identifier: GPL-2.0 */
/* For the programs that the adapters are tested on. They know nothing of Hotlift. */
#ifndef ADAPTERS_SUBJECT_H
#define ADAPTERS_SUBJECT_H

#include <err.h>
#include <numaif.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define KIB 1024L
#define PAGE (4 * KIB)
#define BLOCK (64 * KIB)
#define MIB (1024 * KIB)
#define FAST_NODE 0
#define SLOW_NODE 1

struct scenario {
	const char *name;
	void (*run)(void);
};

static inline int run_scenario(const struct scenario *scenario, int argc, char **argv)
{
	for (; scenario->name; scenario++) {
		if (argc == 2 && !strcmp(argv[1], scenario->name)) {
			scenario->run();
			return 0;
		}
	}
	errx(2, "name one scenario");
}

/* Aligned, so that the recorder can print offsets. */
static inline char *new_array(size_t bytes)
{
	void *array;

	if (posix_memalign(&array, 16 * MIB, bytes))
		errx(1, "out of memory");
	return array;
}

static inline char *new_slow_array(size_t bytes)
{
	const unsigned long nodes = 1 << SLOW_NODE;
	char *array = new_array(bytes);

	if (mbind(array, bytes, MPOL_PREFERRED, &nodes, 64, 0))
		err(1, "mbind");
	for (size_t i = 0; i < bytes; i += PAGE)
		array[i] = i / PAGE;
	return array;
}

static long pages_seen, pages_fast;

/* A task's work on some pages, which first asks the kernel where they are. */
static inline void work_on(char *start, size_t bytes)
{
	for (void *page = start; page < (void *)(start + bytes); page += PAGE) {
		unsigned char *word = page;
		int node;

		if (move_pages(0, 1, &page, NULL, &node, 0))
			err(1, "move_pages");
		__atomic_add_fetch(&pages_seen, 1, __ATOMIC_RELAXED);
		__atomic_add_fetch(&pages_fast, node == FAST_NODE, __ATOMIC_RELAXED);
		word[word[0] + 1] += word[0];
		word[0] = word[0] * 5 + 1;
	}
}

static inline void print_outcome(const char *array, size_t bytes)
{
	unsigned long sum = 0, fast_during_tasks = 100 * pages_fast / pages_seen;

	for (size_t i = 0; i < bytes / sizeof(sum); i++)
		sum = sum * 31 + ((const unsigned long *)array)[i];
	printf("fast_percent %lu\nchecksum %lu\n", fast_during_tasks, sum >> 1);
}

#endif /* ADAPTERS_SUBJECT_H */
