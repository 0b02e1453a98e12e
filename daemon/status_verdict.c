// SPDX-License-Identifier: GPL-2.0
/* The first lines of the status: what an operator asks first. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "service/balancing.h"
#include "service/files.h"
#include "status.h"
#include "text.h"
#include "units.h"
#include "workloads.h"

/* Of the accesses, or of the managed memory: less is not worth anyone's attention. */
#define NOTABLE_DIVISOR 10
#define FULL_PERCENT 90
#define NAME_COLUMNS 20

static const char *state_of(const struct hotlift_status *status)
{
	if (status->pairs[0] && !status->pairs[0]->slow_nodes[0])
		return "this host has one tier of memory, so Hotlift only measures";
	if (status->dry_run->enabled)
		return "a dry run; 'hotlift set dry_run=off' lets pages move";
	if (!status->scan->managed_bytes)
		return strcmp(status->manage, "enrolled") ?
			       "starting; no memory has been counted yet" :
			       "idle; enrol a workload with 'hotlift run' or 'hotlift add'";
	return status->scan->settled ? "working; placement has settled" :
				       "working; still looking for hot pages";
}

static __attribute__((format(printf, 3, 4))) void obstacle(int *count, const char *remedy,
							   const char *format, ...)
{
	va_list args;

	printf("%-11s", (*count)++ ? "" : "In the way");
	va_start(args, format);
	vprintf(format, args);
	va_end(args);
	printf("\n%-11s  try: %s\n", "", remedy);
}

static bool is_balancing(void)
{
	char mode[16];

	return !files_read_line(BALANCING_SYSCTL, mode, sizeof(mode)) && strcmp(mode, "0") != 0;
}

static bool misses_much(uint64_t fast_accesses, uint64_t slow_accesses)
{
	return slow_accesses > (fast_accesses + slow_accesses) / NOTABLE_DIVISOR;
}

/* Of the workloads that their limits hold back, the one with most slow accesses. */
static const struct hotlift_workload *most_limited(struct hotlift_workload **workloads)
{
	const struct hotlift_workload *worst = NULL, *each;

	while ((each = *workloads++))
		if (each->enrolled && !each->fast_auto &&
		    each->fast_bytes >= each->fast_limit_bytes / 100 * FULL_PERCENT &&
		    misses_much(each->fast_accesses, each->slow_accesses) &&
		    (!worst || each->slow_accesses > worst->slow_accesses))
			worst = each;
	return worst;
}

static bool has_full_fast_tier(const struct hotlift_status *status)
{
	for (struct hotlift_pair **pair = status->pairs; *pair; pair++)
		if ((*pair)->slow_nodes[0] && (*pair)->utilisation_percent >= FULL_PERCENT)
			return true;
	return false;
}

static void print_obstacles(const struct hotlift_status *status,
			    struct hotlift_workload **workloads, bool is_slow)
{
	const struct hotlift_workload *limited = most_limited(workloads);
	const struct hotlift_scan *scan = status->scan;
	uint64_t notable_bytes = scan->managed_bytes / NOTABLE_DIVISOR;
	int count = 0;

	if (is_balancing())
		obstacle(&count, "systemctl start hotlift, which keeps it off",
			 "kernel.numa_balancing is on, and undoes moves");
	if (scan->mempolicy_bytes > notable_bytes)
		obstacle(&count, "hotlift set mempolicy=override",
			 "memory policies keep %s in place",
			 units_size(scan->mempolicy_bytes).text);
	if (scan->isolated_bytes > notable_bytes)
		obstacle(&count, "hotlift add --pid N, if the program can bear interrupts",
			 "processes on isolated CPUs keep %s in place",
			 units_size(scan->isolated_bytes).text);
	if (limited) {
		char *name = text_for_column(workload_label(limited), NAME_COLUMNS);

		obstacle(&count, "a higher --fast-limit", "at its limit: %s", name);
		free(name);
	}
	if (!count && is_slow && scan->settled && has_full_fast_tier(status))
		obstacle(&count, "more fast memory; see \"What if\" below",
			 "the fast tier is full, and no slow page would gain enough");
	if (!count)
		puts("In the way nothing that shows here; 'hotlift doctor' checks the host");
}

void status_print_verdict(const struct hotlift_status *status, struct hotlift_workload **workloads)
{
	uint64_t fast = 0, slow = 0;

	for (struct hotlift_workload **workload = workloads; *workload; workload++) {
		fast += (*workload)->fast_accesses;
		slow += (*workload)->slow_accesses;
	}
	printf("State      %s\n", state_of(status));
	if (fast || slow)
		printf("Fast share %s of the listed workloads' accesses\n",
		       units_share(fast, slow).text);
	if (!status->dry_run->enabled)
		print_obstacles(status, workloads, misses_much(fast, slow));
}
