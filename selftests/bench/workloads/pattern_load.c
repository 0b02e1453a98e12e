// SPDX-License-Identifier: GPL-2.0
/*
 * Synthetic, self-checking access patterns over one anonymous buffer.
 * Options: pattern=NAME mib=N [ask_huge=1], and those of windows.h.
 */
#include <err.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

#include "footprint.h"
#include "options.h"
#include "popularity.h"
#include "windows.h"

enum {
	PAGE_BYTES = 4096,
	PAGE_WORDS = 512,
	PAGE_LINES = 64,
	LINE_WORDS = 8,
	PAGES_PER_MIB = 256
};

/* A tenth of the accesses ignore the hot set. */
enum {
	BACKGROUND_IN_1024 = 102
};

enum draw {
	HOT_SET,
	ZIPF,
	UNIFORM,
	SWEEP
};

struct pattern {
	const char *name;
	enum draw draw[2]; /* in even and odd phases */
	uint64_t phases;
	uint64_t hot_divisor; /* the hot set is this fraction of the buffer */
	bool contiguous;
};

static const struct pattern patterns[] = {
	{ "scatter", { HOT_SET }, 1, 10, false },
	{ "block", { HOT_SET }, 1, 10, true },
	{ "shift", { HOT_SET, HOT_SET }, 2, 10, false },
	{ "alternate", { HOT_SET, HOT_SET }, 6, 4, false },
	{ "zipf", { ZIPF }, 1, 1, false },
	{ "uniform", { UNIFORM }, 1, 1, false },
	{ "sweep", { SWEEP }, 1, 1, false },
	{ "sweep-scatter", { SWEEP, HOT_SET }, 2, 10, false },
};

static const struct pattern *pattern;
static uint64_t *buffer, pages, random_state = RANDOM_SEED, sweep_line;
static struct zipf zipf;

/* Word 0 of a page holds its number, and word 1 of each line counts writes. */
static uint64_t *line_counter(uint64_t page, uint64_t line)
{
	return &buffer[page * PAGE_WORDS + line * LINE_WORDS + 1];
}

static bool touch(uint64_t *counter, bool write)
{
	uint64_t value = __atomic_load_n(counter, __ATOMIC_RELAXED);

	if (write)
		__atomic_store_n(counter, value + 1, __ATOMIC_RELAXED);
	return write;
}

static uint64_t operate(const struct windows *windows, uint64_t phase, uint64_t ops)
{
	uint64_t hot = pages / pattern->hot_divisor, first_hot = phase % 2 * hot, writes = 0;
	enum draw draw = pattern->draw[phase % 2];

	while (ops--) {
		uint64_t random = random_next(&random_state), line = random % PAGE_LINES;
		uint64_t pick = random >> 32, rank, page;

		if (draw == ZIPF)
			rank = zipf_rank(&zipf, random);
		else if (draw == HOT_SET && (random >> 20 & 1023) >= BACKGROUND_IN_1024)
			rank = first_hot + pick % hot;
		else
			rank = pick % pages;

		if (draw == SWEEP) {
			page = sweep_line / PAGE_LINES % pages;
			line = sweep_line++ % PAGE_LINES;
		} else {
			page = pattern->contiguous ? pages - 1 - rank : scatter(rank, pages);
		}
		writes += touch(line_counter(page, line),
				random_is_write(random, windows->write_percent));
	}
	return writes;
}

static const struct pattern *find_pattern(const char *name)
{
	for (size_t i = 0; i < sizeof(patterns) / sizeof(*patterns); i++) {
		if (!strcmp(name, patterns[i].name))
			return &patterns[i];
	}
	errx(2, "pattern=%s: no such pattern", name);
}

static void fill_buffer(bool ask_huge)
{
	buffer = mmap(NULL, pages * PAGE_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS,
		      -1, 0);
	if (buffer == MAP_FAILED)
		err(1, "mapping %" PRIu64 " MiB", pages / PAGES_PER_MIB);
	if (ask_huge && madvise(buffer, pages * PAGE_BYTES, MADV_HUGEPAGE))
		err(1, "asking for huge pages");
	for (uint64_t page = 0; page < pages; page++)
		buffer[page * PAGE_WORDS] = page;
}

static void verify_buffer(uint64_t writes)
{
	uint64_t counted = 0;

	for (uint64_t page = 0; page < pages; page++) {
		if (buffer[page * PAGE_WORDS] != page)
			errx(1, "page %" PRIu64 " is corrupt", page);
		for (int line = 0; line < PAGE_LINES; line++)
			counted += *line_counter(page, line);
	}
	if (counted != writes)
		errx(1, "memory holds %" PRIu64 " of %" PRIu64 " writes", counted, writes);
	puts("intact");
}

int main(int argc, char **argv)
{
	struct windows windows = { .batch = 1 << 16, .operate = operate };
	uint64_t writes;
	bool ask_huge;

	options_init(argc, argv);
	pattern = find_pattern(options_text("pattern", NULL));
	pages = options_number("mib", NULL, 1, UINT32_MAX / PAGES_PER_MIB) * PAGES_PER_MIB;
	ask_huge = options_number("ask_huge", "0", 0, 1);
	windows_read_options(&windows);
	options_finish();

	windows.phases = pattern->phases;
	zipf_init(&zipf, pages);
	fill_buffer(ask_huge);
	writes = windows_run(&windows);
	footprint_print();
	verify_buffer(writes);
	return 0;
}
