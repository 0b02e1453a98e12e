/* SPDX-License-Identifier: GPL-2.0 */
/* Seeded draws, so that every contender meets the same sequence of accesses. */
#ifndef BENCH_POPULARITY_H
#define BENCH_POPULARITY_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#define RANDOM_SEED 0x9e3779b97f4a7c15ULL
#define SCATTER_PRIME 1000003

enum {
	ZIPF_BANDS = 4096
};

/* Bands of ranks that are equally likely when popularity falls as 1/rank. */
struct zipf {
	uint32_t edge[ZIPF_BANDS + 1];
};

static inline uint64_t random_next(uint64_t *state)
{
	*state ^= *state << 13;
	*state ^= *state >> 7;
	*state ^= *state << 17;
	return *state;
}

static inline bool random_is_write(uint64_t random, uint64_t write_percent)
{
	return (random >> 6 & 0x3fff) % 100 < write_percent;
}

static inline void zipf_init(struct zipf *zipf, uint64_t items)
{
	for (int band = 0; band <= ZIPF_BANDS; band++)
		zipf->edge[band] = pow(items, (double)band / ZIPF_BANDS) - 1;
}

static inline uint64_t zipf_rank(const struct zipf *zipf, uint64_t random)
{
	const uint32_t *edge = &zipf->edge[random >> 20 & (ZIPF_BANDS - 1)];

	return edge[0] + (random >> 32) % (edge[1] - edge[0] + 1);
}

/* Spreads neighbouring ranks over all the items, one to one. */
static inline uint64_t scatter(uint64_t rank, uint64_t items)
{
	return rank * SCATTER_PRIME % items;
}

#endif /* BENCH_POPULARITY_H */
