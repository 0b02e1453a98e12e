/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_GUEST_PLACEMENT_H
#define HOTLIFT_GUEST_PLACEMENT_H

#include "node.h"
#include "workload.h"

/* Where pages are, by the kernel's word and never the module's. */

long pages_on(const struct workload *workload, struct page_set set, int node);
long percent_on(const struct workload *workload, struct page_set set, int node);
/* Waits for at least that share of the set to be on the node, and says so if it never is. */
bool reaches(const struct workload *workload, struct page_set set, int node, long percent);

/* The node of each page, or a negative errno for one in transit. The caller frees it. */
int *placement_snapshot(const struct workload *workload, struct page_set set);
/* Updates a snapshot of the whole buffer, and returns how many pages had changed node. */
long placement_changes(const struct workload *workload, int *snapshot);

/* The frame number of each page of the buffer, or 0 for one in transit. The caller frees it. */
uint64_t *placement_frames(const struct workload *workload);
long placement_soft_dirty_pages(const struct workload *workload);
/* Sets a scene: moves the pages with the kernel's own migration. */
void placement_move(const struct workload *workload, struct page_set set, int node);

/* Pages of the process that huge page-table entries map. */
long huge_mapped_pages(const struct workload *workload);

static inline bool demoted(const struct workload *workload)
{
	return reaches(workload, all_of(workload), SLOW_NODE, 95);
}

static inline long fast_pages(const struct workload *workload)
{
	return pages_on(workload, all_of(workload), FAST_NODE);
}

static inline bool promoted(const struct workload *workload)
{
	return reaches(workload, all_of(workload), FAST_NODE, 95);
}

#endif /* HOTLIFT_GUEST_PLACEMENT_H */
