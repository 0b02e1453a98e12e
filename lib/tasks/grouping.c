// SPDX-License-Identifier: MIT
#include <math.h>
#include <string.h>

#include "grouping.h"

/* Tahoe's figure. */
#define SIMILAR 0.1

static bool are_similar(const struct span *pair)
{
	return fabs(pair[0].mean - pair[1].mean) <= SIMILAR * fmax(pair[0].mean, pair[1].mean);
}

/* The squared error that joining would add. */
static double loss(const struct span *pair)
{
	double difference = pair[0].mean - pair[1].mean;

	return difference * difference * pair[0].bytes * pair[1].bytes /
	       (pair[0].bytes + pair[1].bytes);
}

static void join(struct grouping *grouping, struct span *pair)
{
	pair[0].bytes += pair[1].bytes;
	pair[0].mean += (pair[1].mean - pair[0].mean) * pair[1].bytes / pair[0].bytes;
	pair[0].end = pair[1].end;
	grouping->count--;
	memmove(pair + 1, pair + 2, (grouping->spans + grouping->count - pair - 1) * sizeof(*pair));
}

static struct span *closest_pair(struct grouping *grouping)
{
	struct span *closest = grouping->spans;

	for (size_t i = 1; i + 1 < grouping->count; i++) {
		if (loss(&grouping->spans[i]) < loss(closest))
			closest = &grouping->spans[i];
	}
	return closest;
}

void grouping_add(struct grouping *grouping, uint64_t from, uint64_t to, double count)
{
	struct span *added = &grouping->spans[grouping->count++];

	*added = (struct span){ .end = to, .bytes = to - from, .mean = count };
	if (grouping->count > 1 && are_similar(added - 1))
		join(grouping, added - 1);
	else if (grouping->count > grouping->limit)
		join(grouping, closest_pair(grouping));
}
