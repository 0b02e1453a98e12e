// SPDX-License-Identifier: GPL-2.0
/*
 * A large, mostly idle footprint with a small scattered hot set, shared out
 * among processes and mappings. Prints "ready" once memory is filled, waits for
 * a line on standard input, and then prints "hot MS FAST ALL" every second: how
 * many hot pages move_pages(2) finds on node 0. Meanwhile a thread of the first
 * process times mmap and page faults.
 * Options: mib=N processes=N mappings=N hot_one_in=N seconds=N.
 */
#include <err.h>
#include <inttypes.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "clock.h"
#include "latency_probe.h"
#include "options.h"
#include "popularity.h"

enum {
	PAGE_BYTES = 4096,
	PAGES_PER_MIB = 256,
	MAX_PROCESSES = 4096,
	FAST_NODE = 0
};

/* Many processes visit their hot pages less often, so that wake-ups leave CPU to spare. */
enum {
	MIN_PERIOD_MS = 10,
	WAKE_UPS_PER_MS = 2
};

enum stage {
	FILLING,
	RUNNING,
	DONE
};

struct board {
	atomic_int stage;
	atomic_uint filled;
	atomic_ulong hot_on_fast[MAX_PROCESSES];
};

struct page {
	uint64_t number;
	uint64_t visits;
};

static uint64_t processes, mappings_each, mapping_pages, pages_each, hot_each, seconds;
static struct board *board; /* shared by all the processes */
static char *arena;

static void *map(size_t bytes, int flags)
{
	void *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE, flags | MAP_ANONYMOUS, -1, 0);

	if (memory == MAP_FAILED)
		err(1, "mapping %zu bytes", bytes);
	return memory;
}

/* A hole follows each mapping, which keeps the kernel from merging them. */
static struct page *page_at(uint64_t number)
{
	return (struct page *)(arena + (number + number / mapping_pages) * PAGE_BYTES);
}

static void fill_arena(void)
{
	arena = map((pages_each + mappings_each) * PAGE_BYTES, MAP_PRIVATE | MAP_NORESERVE);
	for (uint64_t first = 0; first < pages_each; first += mapping_pages) {
		char *start = (char *)page_at(first);
		size_t bytes = mapping_pages * PAGE_BYTES;

		if (munmap(start + bytes, PAGE_BYTES) || madvise(start, bytes, MADV_POPULATE_WRITE))
			err(1, "filling a mapping");
	}
	for (uint64_t number = 0; number < pages_each; number++)
		page_at(number)->number = number;
}

static uint64_t count_on_fast(struct page **hot, int *nodes)
{
	uint64_t count = 0;

	if (syscall(SYS_move_pages, 0, hot_each, hot, NULL, nodes, 0))
		err(1, "move_pages");
	for (uint64_t i = 0; i < hot_each; i++)
		count += nodes[i] == FAST_NODE;
	return count;
}

static uint64_t visit_until_done(uint64_t process, struct page **hot)
{
	uint64_t period_ms = MAX(MIN_PERIOD_MS, processes / WAKE_UPS_PER_MS);
	int *nodes = map(hot_each * sizeof(*nodes), MAP_PRIVATE);
	uint64_t rounds = 0, next_count_ns = 0;

	for (; board->stage != DONE; rounds++) {
		for (uint64_t i = 0; i < hot_each; i++)
			hot[i]->visits++;
		if (clock_now_ns() >= next_count_ns) {
			board->hot_on_fast[process] = count_on_fast(hot, nodes);
			next_count_ns = clock_now_ns() + NS_PER_S;
		}
		if (!rounds)
			board->filled++;
		clock_sleep_ms(board->stage == FILLING ? 1000 : period_ms);
	}
	return rounds;
}

static void verify_arena(uint64_t visits)
{
	uint64_t counted = 0;

	for (uint64_t number = 0; number < pages_each; number++) {
		if (page_at(number)->number != number)
			errx(1, "page %" PRIu64 " is corrupt", number);
		counted += page_at(number)->visits;
	}
	if (counted != visits)
		errx(1, "memory holds %" PRIu64 " of %" PRIu64 " writes", counted, visits);
}

static void *probe_while_running(void *unused)
{
	while (board->stage == FILLING)
		clock_sleep_ms(100);
	while (board->stage == RUNNING)
		latency_probe_sample();
	latency_probe_print();
	return NULL;
}

static void work(uint64_t process)
{
	struct page **hot = map(hot_each * sizeof(*hot), MAP_PRIVATE);
	pthread_t probe;
	uint64_t rounds;

	prctl(PR_SET_PDEATHSIG, SIGKILL);
	fill_arena();
	for (uint64_t rank = 0; rank < hot_each; rank++)
		hot[rank] = page_at(scatter(rank, pages_each));
	if (!process && pthread_create(&probe, NULL, probe_while_running, NULL))
		errx(1, "cannot start the latency probe");
	rounds = visit_until_done(process, hot);
	if (!process)
		pthread_join(probe, NULL);
	verify_arena(rounds * hot_each);
	exit(0);
}

static void start_workers(void)
{
	for (uint64_t process = 0; process < processes; process++) {
		pid_t pid = fork();

		if (pid < 0)
			err(1, "fork");
		if (!pid)
			work(process);
	}
	while (board->filled < processes) {
		if (waitpid(-1, NULL, WNOHANG) > 0)
			errx(1, "a worker died while filling memory");
		clock_sleep_ms(100);
	}
}

static void report_placement(void)
{
	uint64_t began_ns = clock_now_ns();

	for (uint64_t second = 0; second <= seconds; second++) {
		uint64_t on_fast = 0;

		clock_sleep_until(began_ns + second * NS_PER_S);
		for (uint64_t process = 0; process < processes; process++)
			on_fast += board->hot_on_fast[process];
		printf("hot %llu %" PRIu64 " %" PRIu64 "\n",
		       (clock_now_ns() - began_ns) / NS_PER_MS, on_fast, hot_each * processes);
	}
}

static void reap_workers(void)
{
	int status;

	while (wait(&status) > 0) {
		if (status)
			errx(1, "a worker failed");
	}
	puts("intact");
}

static void read_options(void)
{
	uint64_t pages = options_number("mib", NULL, 1, UINT32_MAX) * PAGES_PER_MIB;
	uint64_t mappings;

	processes = options_number("processes", NULL, 1, MIN(pages, MAX_PROCESSES));
	mappings = options_number("mappings", NULL, processes, pages);
	mappings_each = mappings / processes;
	mapping_pages = pages / mappings;
	pages_each = mappings_each * mapping_pages;
	hot_each = pages_each / options_number("hot_one_in", NULL, 1, pages_each);
	seconds = options_number("seconds", NULL, 1, UINT32_MAX);
	options_finish();
}

int main(int argc, char **argv)
{
	options_init(argc, argv);
	read_options();
	setvbuf(stdout, NULL, _IOLBF, 0);
	board = map(sizeof(*board), MAP_SHARED);

	start_workers();
	puts("ready");
	getchar();
	board->stage = RUNNING;
	report_placement();
	board->stage = DONE;
	reap_workers();
	return 0;
}
