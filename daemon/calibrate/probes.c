// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <numa.h>
#include <numaif.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "probes.h"
#include "report.h"

#define LINE_WORDS 8
#define MAX_WORK 256

/* Both go on from run to run, so that no run finds an earlier one's lines in the cache. */
struct walk {
	uint64_t *words;
	size_t line_mask;
	uint64_t position, random;
};

static uint64_t *line_at(const struct walk *walk, uint64_t index)
{
	return walk->words + (index & walk->line_mask) * LINE_WORDS;
}

static uint64_t *random_line(struct walk *walk)
{
	walk->random = walk->random * 6364136223846793005ULL + 1442695040888963407ULL;
	return line_at(walk, walk->random >> 24);
}

static uint64_t step_read(struct walk *walk)
{
	return *line_at(walk, walk->position++);
}

static uint64_t step_triad(struct walk *walk)
{
	uint64_t third = walk->line_mask / 3, index = walk->position++;
	const uint64_t *b = line_at(walk, index + third), *c = line_at(walk, index + 2 * third);
	uint64_t *a = line_at(walk, index);

	for (int word = 0; word < LINE_WORDS; word++)
		a[word] = b[word] + 3 * c[word];
	return *a;
}

/* A page and a line apart, which prefetchers do not follow. */
static uint64_t step_stride(struct walk *walk)
{
	return *line_at(walk, 65 * walk->position++);
}

static uint64_t step_gather(struct walk *walk)
{
	return *random_line(walk);
}

static uint64_t step_update(struct walk *walk)
{
	return ++*random_line(walk);
}

/* Each address depends on the last load, so no two misses overlap. */
static uint64_t step_chase(struct walk *walk)
{
	uint64_t value = *random_line(walk);

	walk->random += value;
	return value;
}

static const struct probe {
	const char *name;
	uint64_t (*step)(struct walk *walk);
} probes[] = {
	{ "read", step_read },
	{ "triad", step_triad },
	{ "stride", step_stride },
	{ "gather", step_gather },
	{ "update", step_update },
	{ "chase", step_chase },
	{ NULL, NULL },
};

/* @work is the rounds of arithmetic after each step, and spreads the rows over IPCs. */
static int run_probe(const struct probe_setup *setup, const struct probe *probe, int work,
		     struct walk *walk, uint64_t counts[PMU_COUNTERS])
{
	volatile uint64_t result;
	uint64_t sum = 0;
	struct pmu pmu;
	bool counted;
	int err = pmu_open(&pmu, setup->events);

	if (err)
		return report_failure("%s; train from a file with --rows", pmu_explain(err));
	for (size_t step = 0; step < setup->steps; step++) {
		uint64_t value = probe->step(walk);

		for (int round = 0; round < work; round++)
			value += value >> 3 ^ round;
		sum += value;
	}
	result = sum;
	(void)result;
	counted = pmu_read(&pmu, counts);
	pmu_close(&pmu);
	if (!counted || !counts[PMU_INSTRUCTIONS] || !counts[PMU_CYCLES])
		return report_failure("the hardware counters are busy, or count nothing");
	return EXIT_SUCCESS;
}

static int measure_row(const struct probe_setup *setup, const struct probe *probe, int work,
		       struct walk walks[2], struct rows *rows)
{
	uint64_t slow[PMU_COUNTERS] = { 0 }, fast[PMU_COUNTERS] = { 0 };
	struct training_row row;

	if (run_probe(setup, probe, work, &walks[0], slow) ||
	    run_probe(setup, probe, work, &walks[1], fast))
		return EXIT_FAILURE;
	row = (struct training_row){ .instructions = slow[PMU_INSTRUCTIONS],
				     .slow_cycles = slow[PMU_CYCLES],
				     .misses = slow[PMU_MISSES],
				     .fast_cycles = fast[PMU_CYCLES] };
	if (rows_add(rows, probe->name, row))
		return report_failure("out of memory");
	return EXIT_SUCCESS;
}

/* The binding also keeps the module from moving the pages. */
static int map_on_node(struct walk *walk, size_t bytes, int node)
{
	void *words = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	struct bitmask *nodes = numa_allocate_nodemask();
	int err = 0;

	numa_bitmask_setbit(nodes, node);
	if (words != MAP_FAILED)
		*walk = (struct walk){ words, bytes / sizeof(uint64_t) / LINE_WORDS - 1, 0, 1 };
	if (words == MAP_FAILED || mbind(words, bytes, MPOL_BIND, nodes->maskp, nodes->size + 1, 0))
		err = errno;
	else
		memset(words, 0, bytes);
	numa_free_nodemask(nodes);
	return err ? report_failure("cannot take %zu MiB from node %d: %s", bytes >> 20, node,
				    strerror(err)) :
		     EXIT_SUCCESS;
}

int probes_measure(const struct probe_setup *setup, struct rows *rows)
{
	struct walk walks[2] = { 0 };
	int status = map_on_node(&walks[0], setup->bytes, setup->slow_node) ?:
			     map_on_node(&walks[1], setup->bytes, setup->fast_node);

	for (const struct probe *probe = probes; probe->name; probe++)
		for (int work = 0; !status && work <= MAX_WORK; work += work / 2 + 1)
			status = measure_row(setup, probe, work, walks, rows);
	for (int i = 0; i < 2; i++) {
		if (walks[i].words)
			munmap(walks[i].words, setup->bytes);
	}
	return status;
}
