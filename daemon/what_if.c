// SPDX-License-Identifier: GPL-2.0
#include "what_if.h"

#define DEFAULT_SIZES 7
#define SMALLEST_DEFAULT_BYTES (1 << 20)
/* Some code and stack are hit in every sample on any host, and take less than this part. */
#define SATURATED_DIVISOR 8

/* The bands come hottest first, and within one no page is known to be better than another. */
static uint64_t accesses_served(struct hotlift_band *const *bands, uint64_t bytes)
{
	uint64_t accesses = 0;

	for (; *bands && bytes >= (*bands)->bytes; bands++) {
		accesses += (*bands)->accesses;
		bytes -= (*bands)->bytes;
	}
	if (*bands)
		accesses += (__uint128_t)(*bands)->accesses * bytes / (*bands)->bytes;
	return accesses;
}

/* Memory is sold in powers of two. These end just below the size that holds everything. */
static void choose_sizes(struct what_if *what_if)
{
	uint64_t bytes = SMALLEST_DEFAULT_BYTES;

	while (what_if->all.bytes >> DEFAULT_SIZES > bytes)
		bytes *= 2;
	do {
		what_if->fast_bytes[what_if->count++] = bytes;
		bytes *= 2;
	} while (what_if->count < DEFAULT_SIZES && bytes < what_if->all.bytes);
}

void what_if_answer(struct what_if *what_if, struct hotlift_band *const *bands)
{
	for (struct hotlift_band *const *band = bands; *band; band++) {
		what_if->all.bytes += (*band)->bytes;
		what_if->all.huge_bytes += (*band)->huge_bytes;
		what_if->all.accesses += (*band)->accesses;
		what_if->all.saturated_accesses += (*band)->saturated_accesses;
	}
	what_if->at_least = what_if->all.saturated_accesses >
			    what_if->all.accesses / SATURATED_DIVISOR;
	if (!what_if->all.accesses)
		what_if->count = 0;
	else if (!what_if->count)
		choose_sizes(what_if);
	for (size_t i = 0; i < what_if->count; i++)
		what_if->accesses[i] = accesses_served(bands, what_if->fast_bytes[i]);
}
