// SPDX-License-Identifier: MIT
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "summary.h"
#include "symbols.h"

#define SHARDS 64

static const char *const reasons[FATES] = {
	[FATE_NO_DEPENDENCES] = "have no depend clause that names their data",
	[FATE_TOO_SMALL] = "name under 16 KiB, or data whose size cannot be told",
	[FATE_FAILED] = "came while hints could not be given",
};

/* So that threads seldom share a cache line. */
static struct {
	_Alignas(64) atomic_ulong tasks[FATES];
} shards[SHARDS];

static atomic_uint threads;
static pid_t speaker; /* not its forked children, which have a copy of the counts */
static bool always;

void summary_count(enum fate fate)
{
	static __thread unsigned int thread;

	thread = thread ?: ++threads;
	atomic_fetch_add_explicit(&shards[thread % SHARDS].tasks[fate], 1, memory_order_relaxed);
}

__attribute__((constructor)) static void read_wish(void)
{
	const char *wish = getenv("HOTLIFT_TASKS_SUMMARY") ?: "";

	always = !strcmp(wish, "always");
	if (always || !strcmp(wish, "few"))
		speaker = getpid();
}

/* A shell or a tool that the program runs has no runtime, and says nothing. */
__attribute__((destructor)) static void speak(void)
{
	unsigned long tasks[FATES] = {}, all = 0;
	enum fate most = FATE_NO_DEPENDENCES;

	if (speaker != getpid())
		return;
	for (enum fate fate = 0; fate < FATES; fate++) {
		for (int i = 0; i < SHARDS; i++)
			tasks[fate] += shards[i].tasks[fate];
		all += tasks[fate];
		most = fate != FATE_HINTED && tasks[fate] > tasks[most] ? fate : most;
	}
	if (!all && symbol_is_loaded("GOMP_task"))
		fprintf(stderr, "hotlift: no hints, since the program ran no tasks; "
				"its parallel loops are served by the scanner\n");
	else if (all && (always || tasks[FATE_HINTED] < all - tasks[FATE_HINTED]))
		fprintf(stderr, "hotlift: %lu of %lu tasks were hinted%s%s\n", tasks[FATE_HINTED],
			all, tasks[most] ? "; most others " : "", tasks[most] ? reasons[most] : "");
}
