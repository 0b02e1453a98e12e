// SPDX-License-Identifier: GPL-2.0
#include <numaif.h>
#include <stdbool.h>
#include <sys/param.h>

#include "../tasks/data.h"
#include "placement.h"

enum {
	PAGE = 4096,
	MAX_ARRAYS = 16,
	SMALLEST_ARRAY = 256 << 10,
	MASK_BITS = 64
};

static struct array {
	char *start;
	size_t bytes;
} arrays[MAX_ARRAYS];
static size_t array_count, room;
static unsigned long fast, slow; /* masks of nodes */
static bool interleaved;

static const char *setting(const char *name)
{
	const char *value = getenv(name);

	if (!value)
		errx(2, "the probe needs $%s", name);
	return value;
}

/* The budget is for the arrays, so the program's code and heap start outside it. */
static void read_settings(void)
{
	const char *placement = setting("PLACEMENT");
	bool all_fast = !strcmp(placement, "fast");

	fast = 1UL << atoi(setting("FAST_NODE"));
	slow = 1UL << atoi(setting("SLOW_NODE"));
	interleaved = !strcmp(placement, "half");
	room = all_fast ? SIZE_MAX : strtoul(placement, NULL, 10) << 20;
	if (migrate_pages(0, MASK_BITS, all_fast ? &slow : &fast, all_fast ? &fast : &slow) < 0)
		err(1, "migrate_pages");
}

static char *first_page(const struct array *array)
{
	return array->start - (uintptr_t)array->start % PAGE;
}

static size_t span(const struct array *array)
{
	return roundup(array->start + array->bytes - first_page(array), PAGE);
}

static void set_policy(char *start, size_t bytes, int mode, unsigned long nodes)
{
	if (bytes && mbind(start, bytes, mode, &nodes, MASK_BITS, 0))
		err(1, "mbind");
}

void placement_add(void *start, size_t bytes)
{
	struct array *array = &arrays[array_count];
	size_t fits;

	if (!start || bytes < SMALLEST_ARRAY)
		return;
	if (array_count == MAX_ARRAYS)
		errx(1, "the probe takes at most %d arrays", MAX_ARRAYS);
	if (!array_count++)
		read_settings();
	*array = (struct array){ start, bytes };
	if (interleaved) {
		set_policy(first_page(array), span(array), MPOL_INTERLEAVE, fast | slow);
		return;
	}
	fits = MIN(room, span(array));
	room -= fits;
	set_policy(first_page(array), fits, MPOL_PREFERRED, fast);
	set_policy(first_page(array) + fits, span(array) - fits, MPOL_PREFERRED, slow);
}

void placement_release(void)
{
	for (size_t i = 0; i < array_count; i++)
		set_policy(first_page(&arrays[i]), span(&arrays[i]), MPOL_DEFAULT, 0);
}

static size_t count_fast_pages(const struct array *array)
{
	size_t count = span(array) / PAGE, found = 0;
	void **pages = calloc(count, sizeof(*pages));
	int *nodes = calloc(count, sizeof(*nodes));

	if (!pages || !nodes)
		err(1, "calloc");
	for (size_t i = 0; i < count; i++)
		pages[i] = first_page(array) + i * PAGE;
	if (move_pages(0, count, pages, NULL, nodes, 0))
		err(1, "move_pages");
	for (size_t i = 0; i < count; i++)
		found += nodes[i] >= 0 && fast >> nodes[i] & 1;
	free(nodes);
	free(pages);
	return found;
}

void placement_print(void)
{
	size_t bytes = 0, fast_pages = 0;

	for (size_t i = 0; i < array_count; i++) {
		bytes += arrays[i].bytes;
		fast_pages += count_fast_pages(&arrays[i]);
	}
	printf("data_kib %zu\nfast_kib %zu\n", bytes >> 10, fast_pages * PAGE >> 10);
}

void placement_print_checksums(void)
{
	for (size_t i = 0; i < array_count; i++)
		print_checksum(arrays[i].start, arrays[i].bytes / sizeof(uint64_t));
}
