/* SPDX-License-Identifier: MIT */
/* Joins a stream of pages into a few groups with similar counts. */
#ifndef HOTLIFT_TASKS_GROUPING_H
#define HOTLIFT_TASKS_GROUPING_H

#include "profile.h"

struct grouping {
	size_t limit,
		count; /* set the limit, from 1 to PROFILE_GROUPS_PER_ARG, and zero the rest */
	struct span {
		uint64_t end; /* each begins where the one before it ends */
		double bytes; /* of those, the ones that were counted */
		double mean;
	} spans[PROFILE_GROUPS_PER_ARG + 1];
};

/* Adds the bytes from offset @from to @to, which come after all earlier ones. */
void grouping_add(struct grouping *grouping, uint64_t from, uint64_t to, double count);

#endif /* HOTLIFT_TASKS_GROUPING_H */
