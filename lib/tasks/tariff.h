/* SPDX-License-Identifier: MIT */
/* What fast memory saves and what moves cost, from the tiers' figures. */
#ifndef HOTLIFT_TASKS_TARIFF_H
#define HOTLIFT_TASKS_TARIFF_H

#include "hotlift.h"

#define LINE_BYTES 64

/* Times are nanoseconds for each byte. */
struct tariff {
	double fast_ns; /* to miss the CPU's cache once on every line */
	double slow_ns;
	double fetch_ns; /* into free room */
	double swap_ns; /* a fetch, and the eviction that makes room for it */
	uint64_t page_bytes;
	uint64_t cache_bytes; /* of the CPU */
	bool cache_is_certain;
};

/* A figure of 0 is unknown. */
void tariff_set_tiers(struct tariff *tariff, const struct hotlift_node *fast,
		      const struct hotlift_node *slow);

/* Asks the system for the sizes of a page and of the cache, unless HOTLIFT_CACHE_KIB gives that. */
int tariff_init(struct tariff *tariff);

/* Reuse within so many bytes is taken to stay in the CPU's cache. */
uint64_t tariff_cached_bytes(const struct tariff *tariff, uint64_t capacity_bytes);

/* What one pass over a byte saves when it is fast. */
static inline double tariff_pass_ns(const struct tariff *tariff)
{
	return tariff->slow_ns - tariff->fast_ns;
}

#endif /* HOTLIFT_TASKS_TARIFF_H */
