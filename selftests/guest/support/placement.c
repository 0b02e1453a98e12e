// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <numaif.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "placement.h"

#define PAGEMAP_PRESENT (1ULL << 63)
#define PAGEMAP_SOFT_DIRTY (1ULL << 55)
#define PAGEMAP_FRAME ((1ULL << 55) - 1)

static int *call_move_pages(const struct workload *workload, struct page_set set,
			    const int *targets)
{
	const struct buffer *buffer = &workload->buffer;
	void **addresses = calloc(set.count, sizeof(*addresses));
	int *nodes = calloc(set.count, sizeof(*nodes));

	must(addresses && nodes, "calloc");
	for (long i = 0; i < set.count; i++)
		addresses[i] = buffer_page(buffer, page_set_member(set, i, buffer->pages));
	must(move_pages(workload->pid, set.count, addresses, targets, nodes, 0) >= 0, "move_pages");
	free(addresses);
	return nodes;
}

int *placement_snapshot(const struct workload *workload, struct page_set set)
{
	return call_move_pages(workload, set, NULL);
}

void placement_move(const struct workload *workload, struct page_set set, int node)
{
	int *targets = calloc(set.count, sizeof(*targets));

	must(targets, "calloc");
	for (long i = 0; i < set.count; i++)
		targets[i] = node;
	must(EVENTUALLY((free(call_move_pages(workload, set, targets)),
			 pages_on(workload, set, node) == set.count)),
	     "placing pages");
	free(targets);
}

static uint64_t *read_pagemap(const struct workload *workload)
{
	ssize_t bytes = workload->buffer.pages * sizeof(uint64_t);
	off_t offset = (uintptr_t)workload->buffer.base / PAGE_BYTES * sizeof(uint64_t);
	uint64_t *frames = malloc(bytes);
	char path[64];
	int pagemap;

	snprintf(path, sizeof(path), "/proc/%d/pagemap", workload->pid);
	pagemap = open(path, O_RDONLY);
	must(frames && pagemap >= 0 && pread(pagemap, frames, bytes, offset) == bytes, path);
	close(pagemap);
	return frames;
}

long placement_soft_dirty_pages(const struct workload *workload)
{
	uint64_t *entries = read_pagemap(workload);
	long marked = 0;

	for (long page = 0; page < workload->buffer.pages; page++)
		marked += !!(entries[page] & PAGEMAP_SOFT_DIRTY);
	free(entries);
	return marked;
}

uint64_t *placement_frames(const struct workload *workload)
{
	uint64_t *frames = read_pagemap(workload);

	for (long page = 0; page < workload->buffer.pages; page++)
		frames[page] = frames[page] & PAGEMAP_PRESENT ? frames[page] & PAGEMAP_FRAME : 0;
	return frames;
}

long placement_changes(const struct workload *workload, int *snapshot)
{
	int *nodes = placement_snapshot(workload, all_of(workload));
	long changes = 0;

	for (long page = 0; page < workload->buffer.pages; page++) {
		if (nodes[page] < 0)
			continue;
		changes += snapshot[page] >= 0 && snapshot[page] != nodes[page];
		snapshot[page] = nodes[page];
	}
	free(nodes);
	return changes;
}

long pages_on(const struct workload *workload, struct page_set set, int node)
{
	int *nodes = placement_snapshot(workload, set);
	long pages = 0;

	for (long i = 0; i < set.count; i++)
		pages += nodes[i] == node;
	free(nodes);
	return pages;
}

long percent_on(const struct workload *workload, struct page_set set, int node)
{
	return 100 * pages_on(workload, set, node) / set.count;
}

bool reaches(const struct workload *workload, struct page_set set, int node, long percent)
{
	if (EVENTUALLY(percent_on(workload, set, node) >= percent))
		return true;
	fprintf(stderr, "# %ld%% of %ld pages reached node %d, not %ld%%\n",
		percent_on(workload, set, node), set.count, node, percent);
	return false;
}

long huge_mapped_pages(const struct workload *workload)
{
	const char *rollup = file_read("/proc/%d/smaps_rollup", workload->pid);

	return number_after(rollup, "AnonHugePages:") * 1024 / PAGE_BYTES;
}
