// SPDX-License-Identifier: MIT
/* The assumptions are those of the module's scanner, so that the two agree on what pays. */
#include <errno.h>
#include <stdlib.h>
#include <sys/param.h>
#include <unistd.h>

#include "failure.h"
#include "tariff.h"

#define ASSUMED_FAST_NS 100
#define ASSUMED_SLOWDOWN 3
#define NOTICEABLE 1.15
#define REMAP_NS 5000
/* A copy overlaps its misses. */
#define LINES_PER_COPY_MISS 8
#define MAX_CACHE_KIB (1ULL << 30)

static double slowdown(const struct hotlift_node *fast, const struct hotlift_node *slow)
{
	if (fast->read_ns && slow->read_ns >= NOTICEABLE * fast->read_ns)
		return (double)slow->read_ns / fast->read_ns;
	if (slow->bandwidth_mbps && fast->bandwidth_mbps >= NOTICEABLE * slow->bandwidth_mbps)
		return (double)fast->bandwidth_mbps / slow->bandwidth_mbps;
	return ASSUMED_SLOWDOWN;
}

void tariff_set_tiers(struct tariff *tariff, const struct hotlift_node *fast,
		      const struct hotlift_node *slow)
{
	double writing = slow->read_ns && slow->write_ns ? (double)slow->write_ns / slow->read_ns :
							   1;

	tariff->fast_ns = (double)(fast->read_ns ?: ASSUMED_FAST_NS) / LINE_BYTES;
	tariff->slow_ns = tariff->fast_ns * slowdown(fast, slow);
	tariff->fetch_ns =
		(double)REMAP_NS / tariff->page_bytes + tariff->slow_ns / LINES_PER_COPY_MISS;
	/* A victim is compared with its shadow, and written where it differs. */
	tariff->swap_ns = 2 * tariff->fetch_ns + writing * tariff->slow_ns / LINES_PER_COPY_MISS;
}

int tariff_init(struct tariff *tariff)
{
	const char *given = secure_getenv("HOTLIFT_CACHE_KIB");
	long level_2 = sysconf(_SC_LEVEL2_CACHE_SIZE), level_3 = sysconf(_SC_LEVEL3_CACHE_SIZE);
	const struct hotlift_node unknown = { 0 };
	unsigned long long kib;
	char *end;

	*tariff = (struct tariff){
		.page_bytes = sysconf(_SC_PAGESIZE),
		.cache_bytes = MAX(MAX(level_2, level_3), 0),
	};
	tariff_set_tiers(tariff, &unknown, &unknown);
	if (!given || !*given)
		return 0;

	kib = strtoull(given, &end, 10);
	if (*end || kib > MAX_CACHE_KIB)
		return tasks_fail(-EINVAL, "HOTLIFT_CACHE_KIB is not a number from 0 to %llu",
				  MAX_CACHE_KIB);
	tariff->cache_bytes = kib << 10;
	tariff->cache_is_certain = true;
	return 0;
}

uint64_t tariff_cached_bytes(const struct tariff *tariff, uint64_t capacity_bytes)
{
	/* A process with little of the fast tier has neighbours, and so little of the cache. */
	if (!tariff->cache_is_certain)
		return MIN(tariff->cache_bytes, capacity_bytes / 8);
	return tariff->cache_bytes;
}
