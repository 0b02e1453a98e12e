// SPDX-License-Identifier: MIT
#include <numa.h>

#include "record.h"

static const struct field node_fields[] = {
	[HOTLIFT_NODE_A_ID] = FIELD(U64, hotlift_node, id),
	[HOTLIFT_NODE_A_TOTAL_BYTES] = FIELD(U64, hotlift_node, total_bytes),
	[HOTLIFT_NODE_A_FREE_BYTES] = FIELD(U64, hotlift_node, free_bytes),
	[HOTLIFT_NODE_A_READ_NS] = FIELD(U64, hotlift_node, read_ns),
	[HOTLIFT_NODE_A_WRITE_NS] = FIELD(U64, hotlift_node, write_ns),
	[HOTLIFT_NODE_A_BANDWIDTH_MBPS] = FIELD(U64, hotlift_node, bandwidth_mbps),
};

static const struct record_type node_type = { RECORD_OF(hotlift_node, node_fields) };

static const struct field pair_fields[] = {
	[HOTLIFT_PAIR_A_FAST_NODE] = NESTED(RECORD, hotlift_pair, fast_node, node_type),
	[HOTLIFT_PAIR_A_SLOW_NODE] = NESTED(LIST, hotlift_pair, slow_nodes, node_type),
	[HOTLIFT_PAIR_A_SOURCE] = FIELD(STRING, hotlift_pair, source),
	[HOTLIFT_PAIR_A_CLEAN_PAGES] = FIELD(U64, hotlift_pair, clean_pages),
	[HOTLIFT_PAIR_A_DIRTY_PAGES] = FIELD(U64, hotlift_pair, dirty_pages),
	[HOTLIFT_PAIR_A_VICTIM_PAGES] = FIELD(U64, hotlift_pair, victim_pages),
	[HOTLIFT_PAIR_A_THRESHOLD] = FIELD(U64, hotlift_pair, threshold),
	[HOTLIFT_PAIR_A_BENEFIT_NS] = FIELD(U64, hotlift_pair, benefit_ns),
	[HOTLIFT_PAIR_A_HOTNESS] = FIELD(U64, hotlift_pair, hotness),
	[HOTLIFT_PAIR_A_UTILISATION_PERCENT] = FIELD(U64, hotlift_pair, utilisation_percent),
	[HOTLIFT_PAIR_A_WRITE_WEIGHT_PERCENT] = FIELD(U64, hotlift_pair, write_weight_percent),
	[HOTLIFT_PAIR_A_OTHER_FAST_NODE] = NESTED(LIST, hotlift_pair, other_fast_nodes, node_type),
};

static const struct record_type pair_type = { RECORD_OF(hotlift_pair, pair_fields) };

static const struct field scan_fields[] = {
	[HOTLIFT_SCAN_A_SLOTS] = FIELD(U64, hotlift_scan, slots),
	[HOTLIFT_SCAN_A_SETTLED] = FIELD(NONZERO, hotlift_scan, settled),
	[HOTLIFT_SCAN_A_EXPOSURE_US] = FIELD(U64, hotlift_scan, exposure_us),
	[HOTLIFT_SCAN_A_CPU_NS] = FIELD(U64, hotlift_scan, cpu_ns),
	[HOTLIFT_SCAN_A_UPTIME_NS] = FIELD(U64, hotlift_scan, uptime_ns),
	[HOTLIFT_SCAN_A_ENTRIES] = FIELD(U64, hotlift_scan, entries),
	[HOTLIFT_SCAN_A_TABLES_SKIPPED] = FIELD(U64, hotlift_scan, tables_skipped),
	[HOTLIFT_SCAN_A_MANAGED_BYTES] = FIELD(U64, hotlift_scan, managed_bytes),
	[HOTLIFT_SCAN_A_METADATA_BYTES] = FIELD(U64, hotlift_scan, metadata_bytes),
	[HOTLIFT_SCAN_A_MEMPOLICY_BYTES] = FIELD(U64, hotlift_scan, mempolicy_bytes),
	[HOTLIFT_SCAN_A_ISOLATED_BYTES] = FIELD(U64, hotlift_scan, isolated_bytes),
	[HOTLIFT_SCAN_A_CACHE_FAST_BYTES] = FIELD(U64, hotlift_scan, cache_fast_bytes),
	[HOTLIFT_SCAN_A_CACHE_SLOW_BYTES] = FIELD(U64, hotlift_scan, cache_slow_bytes),
};

static const struct record_type scan_type = { RECORD_OF(hotlift_scan, scan_fields) };

static const struct field moves_fields[] = {
	[HOTLIFT_MOVES_A_PROMOTED_PAGES] = FIELD(U64, hotlift_moves, promoted_pages),
	[HOTLIFT_MOVES_A_DEMOTED_PAGES] = FIELD(U64, hotlift_moves, demoted_pages),
	[HOTLIFT_MOVES_A_RESCUED_PAGES] = FIELD(U64, hotlift_moves, rescued_pages),
	[HOTLIFT_MOVES_A_HUGE_MOVED] = FIELD(U64, hotlift_moves, huge_moved),
	[HOTLIFT_MOVES_A_HUGE_SURVEYED] = FIELD(U64, hotlift_moves, huge_surveyed),
	[HOTLIFT_MOVES_A_HUGE_SPLIT] = FIELD(U64, hotlift_moves, huge_split),
	[HOTLIFT_MOVES_A_CPU_NS] = FIELD(U64, hotlift_moves, cpu_ns),
};

static const struct record_type moves_type = { RECORD_OF(hotlift_moves, moves_fields) };

static const struct field skips_fields[] = {
	[HOTLIFT_SKIP_A_CPUSET] = FIELD(U64, hotlift_skips, cpuset),
	[HOTLIFT_SKIP_A_MEMPOLICY] = FIELD(U64, hotlift_skips, mempolicy),
	[HOTLIFT_SKIP_A_LOCKED] = FIELD(U64, hotlift_skips, locked),
	[HOTLIFT_SKIP_A_PINNED] = FIELD(U64, hotlift_skips, pinned),
	[HOTLIFT_SKIP_A_UNMANAGED] = FIELD(U64, hotlift_skips, unmanaged),
	[HOTLIFT_SKIP_A_BUSY] = FIELD(U64, hotlift_skips, busy),
	[HOTLIFT_SKIP_A_GONE] = FIELD(U64, hotlift_skips, gone),
	[HOTLIFT_SKIP_A_NO_ROOM] = FIELD(U64, hotlift_skips, no_room),
	[HOTLIFT_SKIP_A_MIXED] = FIELD(U64, hotlift_skips, mixed),
	[HOTLIFT_SKIP_A_HINTED] = FIELD(U64, hotlift_skips, hinted),
};

static const struct record_type skips_type = { RECORD_OF(hotlift_skips, skips_fields) };

static const struct field shadows_fields[] = {
	[HOTLIFT_SHADOWS_A_HELD_PAGES] = FIELD(U64, hotlift_shadows, held_pages),
	[HOTLIFT_SHADOWS_A_CLEAN_EVICTIONS] = FIELD(U64, hotlift_shadows, clean_evictions),
	[HOTLIFT_SHADOWS_A_DIRTY_EVICTIONS] = FIELD(U64, hotlift_shadows, dirty_evictions),
	[HOTLIFT_SHADOWS_A_PLAIN_EVICTIONS] = FIELD(U64, hotlift_shadows, plain_evictions),
	[HOTLIFT_SHADOWS_A_WRITTEN_BYTES] = FIELD(U64, hotlift_shadows, written_bytes),
	[HOTLIFT_SHADOWS_A_AVOIDED_BYTES] = FIELD(U64, hotlift_shadows, avoided_bytes),
	[HOTLIFT_SHADOWS_A_RELEASED_PAGES] = FIELD(U64, hotlift_shadows, released_pages),
};

static const struct record_type shadows_type = { RECORD_OF(hotlift_shadows, shadows_fields) };

static const struct field hints_fields[] = {
	[HOTLIFT_HINTS_A_PROCESSES] = FIELD(U64, hotlift_hints, processes),
	[HOTLIFT_HINTS_A_FAST_BYTES] = FIELD(U64, hotlift_hints, fast_bytes),
	[HOTLIFT_HINTS_A_PINNED_BYTES] = FIELD(U64, hotlift_hints, pinned_bytes),
	[HOTLIFT_HINTS_A_TASKS] = FIELD(U64, hotlift_hints, tasks),
	[HOTLIFT_HINTS_A_HIT_BYTES] = FIELD(U64, hotlift_hints, hit_bytes),
	[HOTLIFT_HINTS_A_MISS_FREE_BYTES] = FIELD(U64, hotlift_hints, miss_free_bytes),
	[HOTLIFT_HINTS_A_MISS_REPLACE_BYTES] = FIELD(U64, hotlift_hints, miss_replace_bytes),
	[HOTLIFT_HINTS_A_MISS_FULL_BYTES] = FIELD(U64, hotlift_hints, miss_full_bytes),
	[HOTLIFT_HINTS_A_BYPASS_BYTES] = FIELD(U64, hotlift_hints, bypass_bytes),
	[HOTLIFT_HINTS_A_PREFETCHED_BYTES] = FIELD(U64, hotlift_hints, prefetched_bytes),
	[HOTLIFT_HINTS_A_EVICTED_CLEAN_BYTES] = FIELD(U64, hotlift_hints, evicted_clean_bytes),
	[HOTLIFT_HINTS_A_EVICTED_DIRTY_BYTES] = FIELD(U64, hotlift_hints, evicted_dirty_bytes),
	[HOTLIFT_HINTS_A_HELPED_BYTES] = FIELD(U64, hotlift_hints, helped_bytes),
	[HOTLIFT_HINTS_A_REFUSED] = FIELD(U64, hotlift_hints, refused),
};

static const struct record_type hints_type = { RECORD_OF(hotlift_hints, hints_fields) };

static const struct field dry_run_fields[] = {
	[HOTLIFT_DRY_RUN_A_ENABLED] = FIELD(NONZERO, hotlift_dry_run, enabled),
	[HOTLIFT_DRY_RUN_A_PROMOTE_PAGES] = FIELD(U64, hotlift_dry_run, promote_pages),
	[HOTLIFT_DRY_RUN_A_DEMOTE_PAGES] = FIELD(U64, hotlift_dry_run, demote_pages),
};

static const struct record_type dry_run_type = { RECORD_OF(hotlift_dry_run, dry_run_fields) };

static const struct field band_fields[] = {
	[HOTLIFT_BAND_A_BYTES] = FIELD(U64, hotlift_band, bytes),
	[HOTLIFT_BAND_A_HUGE_BYTES] = FIELD(U64, hotlift_band, huge_bytes),
	[HOTLIFT_BAND_A_ACCESSES] = FIELD(U64, hotlift_band, accesses),
	[HOTLIFT_BAND_A_SATURATED_ACCESSES] = FIELD(U64, hotlift_band, saturated_accesses),
};

static const struct record_type band_type = { RECORD_OF(hotlift_band, band_fields) };

static const struct field status_fields[] = {
	[HOTLIFT_STATUS_A_VERSION] = FIELD(STRING, hotlift_status, version),
	[HOTLIFT_STATUS_A_POLICY] = FIELD(STRING, hotlift_status, policy),
	[HOTLIFT_STATUS_A_MANAGE] = FIELD(STRING, hotlift_status, manage),
	[HOTLIFT_STATUS_A_PAIR] = NESTED(LIST, hotlift_status, pairs, pair_type),
	[HOTLIFT_STATUS_A_SCAN] = NESTED(RECORD, hotlift_status, scan, scan_type),
	[HOTLIFT_STATUS_A_MOVES] = NESTED(RECORD, hotlift_status, moves, moves_type),
	[HOTLIFT_STATUS_A_SKIPS] = NESTED(RECORD, hotlift_status, skips, skips_type),
	[HOTLIFT_STATUS_A_SHADOWS] = NESTED(RECORD, hotlift_status, shadows, shadows_type),
	[HOTLIFT_STATUS_A_HINTS] = NESTED(RECORD, hotlift_status, hints, hints_type),
	[HOTLIFT_STATUS_A_DRY_RUN] = NESTED(RECORD, hotlift_status, dry_run, dry_run_type),
	[HOTLIFT_STATUS_A_BAND] = NESTED(LIST, hotlift_status, bands, band_type),
};

static const struct record_type status_type = { RECORD_OF(hotlift_status, status_fields) };

static void count_cpus(struct hotlift_node *node)
{
	struct bitmask *cpus;

	if (numa_available() < 0 || node->id > (uint64_t)numa_max_node())
		return;
	cpus = numa_allocate_cpumask();
	if (!numa_node_to_cpus((int)node->id, cpus))
		node->cpu_count = numa_bitmask_weight(cpus);
	numa_free_cpumask(cpus);
}

int hotlift_get_status(struct hotlift *hl, struct hotlift_status **status)
{
	int err = record_get(hl, HOTLIFT_CMD_GET_STATUS, &status_type, (void **)status);

	if (err)
		return err;
	for (struct hotlift_pair **pair = (*status)->pairs; *pair; pair++) {
		count_cpus((*pair)->fast_node);
		for (struct hotlift_node **node = (*pair)->other_fast_nodes; *node; node++)
			count_cpus(*node);
		for (struct hotlift_node **node = (*pair)->slow_nodes; *node; node++)
			count_cpus(*node);
	}
	return 0;
}

void hotlift_free_status(struct hotlift_status *status)
{
	record_free(&status_type, status);
}
