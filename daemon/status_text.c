// SPDX-License-Identifier: GPL-2.0
/* The status for people, within 80 columns. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>

#include "status.h"
#include "text.h"
#include "workloads.h"

#define NAME_COLUMNS 20
/* A server has hundreds of small processes. Enrolled workloads are always shown. */
#define MAX_UNENROLLED_ROWS 10

#define WHAT_IFS_PER_ROW 8

#define NODE_ROW "%-6s %4s %5s %6s %6s %8s %8s %12s\n"
#define WORKLOAD_ROW "%s %7s %5s %5s %5s %5s %5s %6s %5s %4s\n"

static struct figure duration(uint64_t ns)
{
	return units_duration((int64_t)ns);
}

static void print_node(const char *tier, const struct hotlift_node *node)
{
	printf(NODE_ROW, tier, units_count(node->id).text, units_count(node->cpu_count).text,
	       units_size(node->total_bytes).text, units_size(node->free_bytes).text,
	       units_if_known(node->read_ns, " ns").text,
	       units_if_known(node->write_ns, " ns").text,
	       units_if_known(node->bandwidth_mbps, " MB/s").text);
}

static void print_pair(const struct hotlift_pair *pair, bool verbose)
{
	printf("\n" NODE_ROW, "TIER", "NODE", "CPUS", "SIZE", "FREE", "READ", "WRITE", "BANDWIDTH");
	print_node("fast", pair->fast_node);
	for (struct hotlift_node **node = pair->other_fast_nodes; *node; node++)
		print_node("fast", *node);
	for (struct hotlift_node **node = pair->slow_nodes; *node; node++)
		print_node("slow", *node);
	if (!verbose || !*pair->slow_nodes)
		return;
	printf("Paired by  %s; a write weighs %s%% of a read\n", pair->source,
	       units_count(pair->write_weight_percent).text);
	printf("Lists      %s clean, %s dirty, %s victim; utilisation %s%%\n",
	       units_pages(pair->clean_pages).text, units_pages(pair->dirty_pages).text,
	       units_pages(pair->victim_pages).text, units_count(pair->utilisation_percent).text);
	printf("Policy     threshold %s, hotness %s, benefit %s\n",
	       units_count(pair->threshold).text, units_count(pair->hotness).text,
	       units_duration(pair->benefit_ns).text);
}

static void print_scan(const struct hotlift_scan *scan)
{
	double load = scan->uptime_ns ? (double)scan->cpu_ns / (double)scan->uptime_ns : 0;

	printf("Scan       %s; %s slots, exposure %s, %.1f%% of a CPU\n",
	       scan->settled ? "settled" : "active", units_count(scan->slots).text,
	       duration(scan->exposure_us * 1000).text, 100 * load);
	printf("           %s of metadata\n", units_size(scan->metadata_bytes).text);
}

static void print_memory(const struct hotlift_scan *scan, const struct hotlift_moves *moves)
{
	printf("Memory     %s managed; %s promoted and %s demoted so far\n",
	       units_size(scan->managed_bytes).text, units_pages(moves->promoted_pages).text,
	       units_pages(moves->demoted_pages).text);
	if (scan->cache_fast_bytes || scan->cache_slow_bytes)
		printf("           unmapped page cache: %s fast, %s slow\n",
		       units_size(scan->cache_fast_bytes).text,
		       units_size(scan->cache_slow_bytes).text);
}

static void print_moves(const struct hotlift_moves *moves)
{
	printf("Moves      %s of CPU; %s of victims rescued\n", duration(moves->cpu_ns).text,
	       units_pages(moves->rescued_pages).text);
	printf("           huge pages: %s moved, %s surveyed, %s split\n",
	       units_count(moves->huge_moved).text, units_count(moves->huge_surveyed).text,
	       units_count(moves->huge_split).text);
}

static void print_skips(const struct hotlift_skips *skips)
{
	printf("Skipped    pages: %s cpuset, %s mempolicy, %s locked, %s pinned,\n",
	       units_count(skips->cpuset).text, units_count(skips->mempolicy).text,
	       units_count(skips->locked).text, units_count(skips->pinned).text);
	printf("           %s unmanaged, %s busy, %s gone, %s no room, %s mixed,\n",
	       units_count(skips->unmanaged).text, units_count(skips->busy).text,
	       units_count(skips->gone).text, units_count(skips->no_room).text,
	       units_count(skips->mixed).text);
	printf("           %s hinted\n", units_count(skips->hinted).text);
}

static void print_shadows(const struct hotlift_shadows *shadows)
{
	printf("Shadows    %s held, %s released unused\n", units_pages(shadows->held_pages).text,
	       units_pages(shadows->released_pages).text);
	printf("Evictions  pages: %s clean, %s dirty, %s without a shadow\n",
	       units_count(shadows->clean_evictions).text,
	       units_count(shadows->dirty_evictions).text,
	       units_count(shadows->plain_evictions).text);
	printf("           %s written to the slow tier, %s avoided\n",
	       units_size(shadows->written_bytes).text, units_size(shadows->avoided_bytes).text);
}

/* Most hosts run no task runtime, and are spared these lines. */
static void print_hints(const struct hotlift_hints *hints)
{
	if (!hints->processes && !hints->tasks && !hints->prefetched_bytes && !hints->refused)
		return;
	printf("Hints      %s processes hold %s fast, %s pinned; %s refused\n",
	       units_count(hints->processes).text, units_size(hints->fast_bytes).text,
	       units_size(hints->pinned_bytes).text, units_count(hints->refused).text);
	printf("           %s tasks: %s hit, %s bypassed\n", units_count(hints->tasks).text,
	       units_size(hints->hit_bytes).text, units_size(hints->bypass_bytes).text);
	printf("           missed: %s into free room, %s replacing, %s left slow\n",
	       units_size(hints->miss_free_bytes).text, units_size(hints->miss_replace_bytes).text,
	       units_size(hints->miss_full_bytes).text);
	printf("           %s prefetched, %s fetched by helpers\n",
	       units_size(hints->prefetched_bytes).text, units_size(hints->helped_bytes).text);
	printf("           evicted: %s clean, %s dirty\n",
	       units_size(hints->evicted_clean_bytes).text,
	       units_size(hints->evicted_dirty_bytes).text);
}

static void print_dry_run(const struct hotlift_dry_run *dry_run)
{
	if (dry_run->enabled)
		printf("Dry run    nothing moves; it would promote %s and demote %s\n",
		       units_pages(dry_run->promote_pages).text,
		       units_pages(dry_run->demote_pages).text);
}

static void print_what_if_row(const struct what_if *what_if, size_t first, size_t end)
{
	printf("%-11s%-14s", first ? "" : "What if", "fast memory");
	for (size_t i = first; i < end; i++)
		printf(" %5s", units_size(what_if->fast_bytes[i]).text);
	printf("\n%-11s%-14s", "", "would serve");
	for (size_t i = first; i < end; i++)
		printf(" %5s", units_share(what_if->accesses[i],
					   what_if->all.accesses - what_if->accesses[i])
				       .text);
	putchar('\n');
}

static void print_what_if(const struct what_if *what_if, bool settled)
{
	if (!what_if->count) {
		puts("What if    no accesses have been sampled yet");
		return;
	}
	for (size_t first = 0; first < what_if->count; first += WHAT_IFS_PER_ROW)
		print_what_if_row(what_if, first, MIN(first + WHAT_IFS_PER_ROW, what_if->count));
	printf("           of the accesses to %s%s\n", units_size(what_if->all.bytes).text,
	       settled ? "" : "; too low until the scan has settled");
	if (what_if->at_least)
		puts("           at least: the hottest pages are too hot to count");
	if (what_if->all.huge_bytes > what_if->all.bytes / 8)
		printf("           %s is in huge pages, whose hot parts may need less\n",
		       units_size(what_if->all.huge_bytes).text);
}

static void print_workload(const struct hotlift_workload *workload)
{
	char *name = text_for_column(workload_label(workload), NAME_COLUMNS);
	bool enrolled = workload->enrolled;

	printf(WORKLOAD_ROW, name, units_if_known(workload->pid, "").text,
	       units_count(workload->processes).text, units_size(workload->fast_bytes).text,
	       units_size(workload->slow_bytes).text,
	       units_share(workload->fast_bytes, workload->slow_bytes).text,
	       units_share(workload->fast_accesses, workload->slow_accesses).text,
	       workload_limit(workload).text,
	       enrolled ? units_size(workload->fast_min_bytes).text : "-",
	       enrolled ? units_count(workload->priority).text : "-");
	free(name);
}

static void print_workloads(struct hotlift_workload **workloads)
{
	char heading[NAME_COLUMNS + 1];
	size_t unenrolled = 0;

	if (!*workloads) {
		puts("No workloads to show.");
		return;
	}
	snprintf(heading, sizeof(heading), "%-*s", NAME_COLUMNS, "WORKLOAD");
	printf(WORKLOAD_ROW, heading, "PID", "PROCS", "FAST", "SLOW", "FAST%", "HIT%", "LIMIT",
	       "MIN", "PRIO");
	for (; *workloads; workloads++) {
		if ((*workloads)->enrolled || ++unenrolled <= MAX_UNENROLLED_ROWS)
			print_workload(*workloads);
	}
	if (unenrolled > MAX_UNENROLLED_ROWS)
		printf("and %zu smaller, which --json lists\n", unenrolled - MAX_UNENROLLED_ROWS);
}

void status_print_text(const struct hotlift_status *status, const struct what_if *what_if,
		       struct hotlift_workload **workloads, bool verbose)
{
	printf("hotlift %s: policy=%s manage=%s\n", status->version, status->policy,
	       status->manage);
	status_print_verdict(status, workloads);
	for (struct hotlift_pair **pair = status->pairs; *pair; pair++)
		print_pair(*pair, verbose);
	putchar('\n');
	print_memory(status->scan, status->moves);
	print_dry_run(status->dry_run);
	if (verbose) {
		print_scan(status->scan);
		print_moves(status->moves);
		print_skips(status->skips);
		print_shadows(status->shadows);
	}
	print_hints(status->hints);
	print_what_if(what_if, status->scan->settled);
	putchar('\n');
	print_workloads(workloads);
}
