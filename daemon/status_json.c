// SPDX-License-Identifier: GPL-2.0
/* Scripts depend on these keys: add to them, and never rename or remove one. */
#include <unistd.h>

#include "json.h"
#include "status.h"

static void put_node(struct json_object *object, const struct hotlift_node *node)
{
	JSON_PUT(u64, object, node, id);
	JSON_PUT(u64, object, node, cpu_count);
	JSON_PUT(u64, object, node, total_bytes);
	JSON_PUT(u64, object, node, free_bytes);
	JSON_PUT(u64, object, node, read_ns);
	JSON_PUT(u64, object, node, write_ns);
	JSON_PUT(u64, object, node, bandwidth_mbps);
}

static void put_nodes(struct json_object *array, struct hotlift_node **node)
{
	for (; *node; node++)
		put_node(json_append_object(array), *node);
}

static void put_pair(struct json_object *object, const struct hotlift_pair *pair)
{
	put_node(json_put_object(object, "fast_node"), pair->fast_node);
	put_nodes(json_put_array(object, "other_fast_nodes"), pair->other_fast_nodes);
	put_nodes(json_put_array(object, "slow_nodes"), pair->slow_nodes);
	JSON_PUT(text, object, pair, source);
	JSON_PUT(u64, object, pair, clean_pages);
	JSON_PUT(u64, object, pair, dirty_pages);
	JSON_PUT(u64, object, pair, victim_pages);
	JSON_PUT(u64, object, pair, threshold);
	JSON_PUT(s64, object, pair, benefit_ns);
	JSON_PUT(u64, object, pair, hotness);
	JSON_PUT(u64, object, pair, utilisation_percent);
	JSON_PUT(u64, object, pair, write_weight_percent);
}

static void put_scan(struct json_object *object, const struct hotlift_scan *scan)
{
	JSON_PUT(u64, object, scan, slots);
	JSON_PUT(bool, object, scan, settled);
	JSON_PUT(u64, object, scan, exposure_us);
	JSON_PUT(u64, object, scan, cpu_ns);
	JSON_PUT(u64, object, scan, uptime_ns);
	JSON_PUT(u64, object, scan, entries);
	JSON_PUT(u64, object, scan, tables_skipped);
	JSON_PUT(u64, object, scan, managed_bytes);
	JSON_PUT(u64, object, scan, metadata_bytes);
	JSON_PUT(u64, object, scan, mempolicy_bytes);
	JSON_PUT(u64, object, scan, isolated_bytes);
	JSON_PUT(u64, object, scan, cache_fast_bytes);
	JSON_PUT(u64, object, scan, cache_slow_bytes);
}

static void put_moves(struct json_object *object, const struct hotlift_moves *moves)
{
	JSON_PUT(u64, object, moves, promoted_pages);
	JSON_PUT(u64, object, moves, demoted_pages);
	JSON_PUT(u64, object, moves, rescued_pages);
	JSON_PUT(u64, object, moves, huge_moved);
	JSON_PUT(u64, object, moves, huge_surveyed);
	JSON_PUT(u64, object, moves, huge_split);
	JSON_PUT(u64, object, moves, cpu_ns);
}

static void put_skips(struct json_object *object, const struct hotlift_skips *skips)
{
	JSON_PUT(u64, object, skips, cpuset);
	JSON_PUT(u64, object, skips, mempolicy);
	JSON_PUT(u64, object, skips, locked);
	JSON_PUT(u64, object, skips, pinned);
	JSON_PUT(u64, object, skips, unmanaged);
	JSON_PUT(u64, object, skips, busy);
	JSON_PUT(u64, object, skips, gone);
	JSON_PUT(u64, object, skips, no_room);
	JSON_PUT(u64, object, skips, mixed);
	JSON_PUT(u64, object, skips, hinted);
}

static void put_shadows(struct json_object *object, const struct hotlift_shadows *shadows)
{
	JSON_PUT(u64, object, shadows, held_pages);
	JSON_PUT(u64, object, shadows, clean_evictions);
	JSON_PUT(u64, object, shadows, dirty_evictions);
	JSON_PUT(u64, object, shadows, plain_evictions);
	JSON_PUT(u64, object, shadows, written_bytes);
	JSON_PUT(u64, object, shadows, avoided_bytes);
	JSON_PUT(u64, object, shadows, released_pages);
}

static void put_hints(struct json_object *object, const struct hotlift_hints *hints)
{
	JSON_PUT(u64, object, hints, processes);
	JSON_PUT(u64, object, hints, fast_bytes);
	JSON_PUT(u64, object, hints, pinned_bytes);
	JSON_PUT(u64, object, hints, tasks);
	JSON_PUT(u64, object, hints, hit_bytes);
	JSON_PUT(u64, object, hints, miss_free_bytes);
	JSON_PUT(u64, object, hints, miss_replace_bytes);
	JSON_PUT(u64, object, hints, miss_full_bytes);
	JSON_PUT(u64, object, hints, bypass_bytes);
	JSON_PUT(u64, object, hints, prefetched_bytes);
	JSON_PUT(u64, object, hints, evicted_clean_bytes);
	JSON_PUT(u64, object, hints, evicted_dirty_bytes);
	JSON_PUT(u64, object, hints, helped_bytes);
	JSON_PUT(u64, object, hints, refused);
}

static void put_dry_run(struct json_object *object, const struct hotlift_dry_run *dry_run)
{
	JSON_PUT(bool, object, dry_run, enabled);
	JSON_PUT(u64, object, dry_run, promote_pages);
	JSON_PUT(u64, object, dry_run, demote_pages);
}

static void put_band(struct json_object *object, const struct hotlift_band *band)
{
	JSON_PUT(u64, object, band, bytes);
	JSON_PUT(u64, object, band, huge_bytes);
	JSON_PUT(u64, object, band, accesses);
	JSON_PUT(u64, object, band, saturated_accesses);
}

static void put_what_if(struct json_object *list, const struct what_if *what_if)
{
	for (size_t i = 0; i < what_if->count; i++) {
		struct json_object *object = json_append_object(list);

		json_put_u64(object, "fast_bytes", what_if->fast_bytes[i]);
		json_put_u64(object, "fast_accesses", what_if->accesses[i]);
		json_put_u64(object, "slow_accesses", what_if->all.accesses - what_if->accesses[i]);
		JSON_PUT(bool, object, what_if, at_least);
	}
}

static void put_workload(struct json_object *object, const struct hotlift_workload *workload)
{
	json_put_u64_if(object, "pid", workload->pid, workload->pid);
	JSON_PUT(text_if_any, object, workload, cgroup);
	JSON_PUT(text_if_any, object, workload, group);
	JSON_PUT(text, object, workload, name);
	json_put_u64_if(object, "uid", workload->uid != HOTLIFT_NO_UID, workload->uid);
	JSON_PUT(bool, object, workload, enrolled);
	JSON_PUT(bool, object, workload, by_user);
	JSON_PUT(u64, object, workload, processes);
	json_put_u64_if(object, "fast_limit_bytes", workload->fast_limit_bytes != HOTLIFT_UNLIMITED,
			workload->fast_limit_bytes);
	JSON_PUT(bool, object, workload, fast_auto);
	JSON_PUT(u64, object, workload, fast_min_bytes);
	JSON_PUT(u64, object, workload, priority);
	JSON_PUT(u64, object, workload, fast_bytes);
	JSON_PUT(u64, object, workload, slow_bytes);
	JSON_PUT(u64, object, workload, fast_accesses);
	JSON_PUT(u64, object, workload, slow_accesses);
	JSON_PUT(u64, object, workload, promoted_pages);
	JSON_PUT(u64, object, workload, demoted_pages);
}

void status_print_json(const struct hotlift_status *status, const struct what_if *what_if,
		       struct hotlift_workload **workloads)
{
	struct json_object *root = json_new_object();
	struct json_object *list;

	JSON_PUT(text, root, status, version);
	JSON_PUT(text, root, status, policy);
	JSON_PUT(text, root, status, manage);
	json_put_u64(root, "page_bytes", sysconf(_SC_PAGESIZE));
	list = json_put_array(root, "pairs");
	for (struct hotlift_pair **pair = status->pairs; *pair; pair++)
		put_pair(json_append_object(list), *pair);
	put_scan(json_put_object(root, "scan"), status->scan);
	put_moves(json_put_object(root, "moves"), status->moves);
	put_skips(json_put_object(root, "skips"), status->skips);
	put_shadows(json_put_object(root, "shadows"), status->shadows);
	put_hints(json_put_object(root, "hints"), status->hints);
	put_dry_run(json_put_object(root, "dry_run"), status->dry_run);
	list = json_put_array(root, "bands");
	for (struct hotlift_band **band = status->bands; *band; band++)
		put_band(json_append_object(list), *band);
	put_what_if(json_put_array(root, "what_if"), what_if);
	list = json_put_array(root, "workloads");
	for (; *workloads; workloads++)
		put_workload(json_append_object(list), *workloads);
	json_print_and_free(root);
}
