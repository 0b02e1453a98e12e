// SPDX-License-Identifier: GPL-2.0
/*
 * Random updates of a table, after HPC Challenge's RandomAccess. In each round
 * every section of the table gets a task, which makes as many updates as the
 * section has words. Four rounds give that benchmark's number of updates.
 */
#include "data.h"

static void update(uint64_t *section, size_t words, uint64_t random)
{
	for (size_t i = 0; i < words; i++) {
		random = random * 6364136223846793005 + 1;
		section[(random >> 32) * words >> 32] ^= random;
	}
}

static void update_all(uint64_t *table, size_t size, size_t words, size_t round)
{
	for (size_t at = 0; at < size; at += words) {
#pragma omp task depend(inout : table [at:words])
		update(table + at, words, scramble(round * size + at));
	}
}

int main(int argc, char **argv)
{
	size_t size, words, rounds;
	uint64_t *table;

	options_init(argc, argv);
	size = options_number("size", NULL, 1, 1UL << 36);
	words = options_number("section", NULL, 1, UINT32_MAX);
	rounds = options_number("rounds", NULL, 1, 1000000);
	options_finish();
	require_multiple(size, words);

	table = new_array(size, sizeof(*table));
	for (size_t i = 0; i < size; i++)
		table[i] = i;

#pragma omp parallel
#pragma omp single
	for (size_t round = 0; round < rounds; round++)
		update_all(table, size, words, round);

	print_checksum(table, size);
	return 0;
}
