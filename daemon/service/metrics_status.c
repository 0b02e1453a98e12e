// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdlib.h>

#include "exposition.h"
#include "metrics.h"
#include "report.h"

#define AT(type, field, field_unit) \
	.offset = offsetof(struct hotlift_##type, field), .unit = UNIT_##field_unit
#define LABEL(name, value) .label = #name "=\"" #value "\""

static const struct series node_series[] = {
	{ "node_size_bytes", "A node's memory", AT(node, total_bytes, PLAIN) },
	{ "node_free_bytes", "A node's free memory", AT(node, free_bytes, PLAIN) },
	{ "node_latency_seconds", "Firmware's latency, or 0", LABEL(access, read),
	  AT(node, read_ns, NS) },
	{ LABEL(access, write), AT(node, write_ns, NS) },
	{ "node_bandwidth_bytes_per_second", "Firmware's bandwidth, or 0",
	  AT(node, bandwidth_mbps, MEGA) },
	{}
};

static const struct series pair_series[] = {
	{ "pair_list_bytes", "Fast memory on each list", LABEL(list, clean),
	  AT(pair, clean_pages, PAGES) },
	{ LABEL(list, dirty), AT(pair, dirty_pages, PAGES) },
	{ LABEL(list, victim), AT(pair, victim_pages, PAGES) },
	{ "pair_threshold", "Level needed for promotion", AT(pair, threshold, PLAIN) },
	{ "pair_benefit_seconds", "What the latest moves save, less their cost",
	  AT(pair, benefit_ns, NS) },
	{ "pair_page_accesses_per_second", "Accesses to the average fast page",
	  AT(pair, hotness, MILLI) },
	{ "pair_utilisation_ratio", "Use of the fast node",
	  AT(pair, utilisation_percent, PERCENT) },
	{}
};

static const struct series scan_series[] = {
	{ "module_uptime_seconds", "Time since the module was loaded", AT(scan, uptime_ns, NS) },
	{ "managed_bytes", "Memory that is managed", AT(scan, managed_bytes, PLAIN) },
	{ "metadata_bytes", "The module's own memory for that", AT(scan, metadata_bytes, PLAIN) },
	{ "mempolicy_bytes", "Memory that memory policies keep where it is",
	  AT(scan, mempolicy_bytes, PLAIN) },
	{ "isolated_bytes", "Memory of processes that are left alone on isolated CPUs",
	  AT(scan, isolated_bytes, PLAIN) },
	{ "page_cache_bytes", "Managed page cache that no process maps", LABEL(tier, fast),
	  AT(scan, cache_fast_bytes, PLAIN) },
	{ LABEL(tier, slow), AT(scan, cache_slow_bytes, PLAIN) },
	{ "scan_settled", "Whether scanning has backed off", AT(scan, settled, FLAG) },
	{ "scan_exposure_seconds", "The exposure of processes that are not enrolled",
	  AT(scan, exposure_us, US) },
	{ "scan_slots_total", "Rounds of sampling completed", AT(scan, slots, PLAIN) },
	{ "scan_entries_total", "Page-table entries read", AT(scan, entries, PLAIN) },
	{ "scan_cpu_seconds_total", "CPU time spent on all but moving", AT(scan, cpu_ns, NS) },
	{}
};

static const struct series moves_series[] = {
	{ "moved_bytes_total", "Memory moved to a tier", LABEL(to, fast),
	  AT(moves, promoted_pages, PAGES) },
	{ LABEL(to, slow), AT(moves, demoted_pages, PAGES) },
	{ "rescued_bytes_total", "Victims that turned hot", AT(moves, rescued_pages, PAGES) },
	{ "huge_pages_total", "Huge pages handled", LABEL(action, moved),
	  AT(moves, huge_moved, PLAIN) },
	{ LABEL(action, surveyed), AT(moves, huge_surveyed, PLAIN) },
	{ LABEL(action, split), AT(moves, huge_split, PLAIN) },
	{ "move_cpu_seconds_total", "CPU time spent moving", AT(moves, cpu_ns, NS) },
	{}
};

#define SKIP(field) LABEL(reason, field), AT(skips, field, PAGES)

static const struct series skips_series[] = {
	{ "skipped_bytes_total", "Memory that was chosen to move and stayed", SKIP(cpuset) },
	{ SKIP(mempolicy) },
	{ SKIP(locked) },
	{ SKIP(pinned) },
	{ SKIP(unmanaged) },
	{ SKIP(busy) },
	{ SKIP(gone) },
	{ SKIP(no_room) },
	{ SKIP(mixed) },
	{ SKIP(hinted) },
	{}
};

static const struct series shadows_series[] = {
	{ "shadow_bytes", "Slow frames kept for promoted pages", AT(shadows, held_pages, PAGES) },
	{ "shadow_released_bytes_total", "Shadows given up unused",
	  AT(shadows, released_pages, PAGES) },
	{ "evicted_bytes_total", "Demoted memory, by its shadow", LABEL(shadow, clean),
	  AT(shadows, clean_evictions, PAGES) },
	{ LABEL(shadow, dirty), AT(shadows, dirty_evictions, PAGES) },
	{ LABEL(shadow, none), AT(shadows, plain_evictions, PAGES) },
	{ "eviction_written_bytes_total", "What evictions wrote to the slow tier",
	  AT(shadows, written_bytes, PLAIN) },
	{ "eviction_avoided_bytes_total", "The writes that shadows spared it",
	  AT(shadows, avoided_bytes, PLAIN) },
	{}
};

static const struct series dry_run_series[] = {
	{ "dry_run", "Whether moves are only counted", AT(dry_run, enabled, FLAG) },
	{ "dry_run_bytes", "Memory that a dry run finds worth moving to a tier", LABEL(to, fast),
	  AT(dry_run, promote_pages, PAGES) },
	{ LABEL(to, slow), AT(dry_run, demote_pages, PAGES) },
	{}
};

#define OUTCOME(name) LABEL(outcome, name), AT(hints, name##_bytes, PLAIN)

static const struct series hints_series[] = {
	{ "hint_processes", "Processes that have sent hints", AT(hints, processes, PLAIN) },
	{ "hint_fast_bytes", "Fast memory that hints hold", AT(hints, fast_bytes, PLAIN) },
	{ "hint_pinned_bytes", "Memory that hints have pinned", AT(hints, pinned_bytes, PLAIN) },
	{ "hint_tasks_total", "Tasks begun", AT(hints, tasks, PLAIN) },
	{ "hint_task_bytes_total", "Resident memory that tasks began with", OUTCOME(hit) },
	{ OUTCOME(miss_free) },
	{ OUTCOME(miss_replace) },
	{ OUTCOME(miss_full) },
	{ OUTCOME(bypass) },
	{ "hint_prefetched_bytes_total", "Fetched for ready tasks, and by advice",
	  AT(hints, prefetched_bytes, PLAIN) },
	{ "hint_evicted_bytes_total", "Hinted memory that was evicted", LABEL(state, clean),
	  AT(hints, evicted_clean_bytes, PLAIN) },
	{ LABEL(state, dirty), AT(hints, evicted_dirty_bytes, PLAIN) },
	{ "hint_helped_bytes_total", "Fetched by a thread other than the one that asked",
	  AT(hints, helped_bytes, PLAIN) },
	{ "hint_refusals_total", "Hints that the module refused", AT(hints, refused, PLAIN) },
	{}
};

struct records {
	struct labelled *list;
	size_t count;
};

/* Adds @node, or without one the pair itself. */
static void add_record(struct records *records, const struct hotlift_pair *pair,
		       const struct hotlift_node *node, const char *tier)
{
	char *labels;
	int length = node ? asprintf(&labels,
				     "pair=\"%" PRIu64 "\",node=\"%" PRIu64 "\",tier=\"%s\"",
				     pair->fast_node->id, node->id, tier) :
			    asprintf(&labels, "pair=\"%" PRIu64 "\"", pair->fast_node->id);

	records->list = report_if_null(
		reallocarray(records->list, records->count + 1, sizeof(*records->list)));
	records->list[records->count].record = node ?: (const void *)pair;
	records->list[records->count++].labels = report_if_null(length < 0 ? NULL : labels);
}

static void write_and_free(FILE *out, const struct series *table, struct records *records)
{
	exposition_write(out, table, records->list, records->count);
	for (size_t i = 0; i < records->count; i++)
		free((char *)records->list[i].labels);
	free(records->list);
}

static void write_pairs(FILE *out, struct hotlift_pair **pair)
{
	struct records pairs = {}, nodes = {};

	for (; *pair; pair++) {
		add_record(&pairs, *pair, NULL, NULL);
		add_record(&nodes, *pair, (*pair)->fast_node, "fast");
		for (struct hotlift_node **node = (*pair)->other_fast_nodes; *node; node++)
			add_record(&nodes, *pair, *node, "fast");
		for (struct hotlift_node **node = (*pair)->slow_nodes; *node; node++)
			add_record(&nodes, *pair, *node, "slow");
	}
	write_and_free(out, node_series, &nodes);
	write_and_free(out, pair_series, &pairs);
}

static void write_record(FILE *out, const struct series *table, const void *record)
{
	exposition_write(out, table, &(struct labelled){ .record = record }, 1);
}

void metrics_write_status(FILE *out, const struct hotlift_status *status)
{
	write_pairs(out, status->pairs);
	write_record(out, scan_series, status->scan);
	write_record(out, moves_series, status->moves);
	write_record(out, skips_series, status->skips);
	write_record(out, shadows_series, status->shadows);
	write_record(out, dry_run_series, status->dry_run);
	write_record(out, hints_series, status->hints);
}
