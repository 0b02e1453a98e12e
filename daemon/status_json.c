// SPDX-License-Identifier: GPL-2.0
/* Scripts depend on these keys: add to them, and never rename or remove one. */
#include <unistd.h>

#include "json.h"
#include "status.h"

/* A key is the name of the library's field. */
#define PUT(type, object, record, field) json_put_##type(object, #field, (*(record)).field)

static void put_u64_unless(struct json_object *object, const char *key, uint64_t value,
			   uint64_t absent)
{
	if (value == absent)
		json_put_null(object, key);
	else
		json_put_u64(object, key, value);
}

static void put_node(struct json_object *object, const struct hotlift_node *node)
{
	PUT(u64, object, node, id);
	PUT(u64, object, node, cpu_count);
	PUT(u64, object, node, total_bytes);
	PUT(u64, object, node, free_bytes);
	PUT(u64, object, node, read_ns);
	PUT(u64, object, node, write_ns);
	PUT(u64, object, node, bandwidth_mbps);
}

static void put_pair(struct json_object *object, const struct hotlift_pair *pair)
{
	struct json_object *slow_nodes;

	put_node(json_put_object(object, "fast_node"), pair->fast_node);
	slow_nodes = json_put_array(object, "slow_nodes");
	for (struct hotlift_node **node = pair->slow_nodes; *node; node++)
		put_node(json_append_object(slow_nodes), *node);
	PUT(text, object, pair, source);
	PUT(u64, object, pair, clean_pages);
	PUT(u64, object, pair, dirty_pages);
	PUT(u64, object, pair, victim_pages);
	PUT(u64, object, pair, threshold);
	PUT(s64, object, pair, benefit_ns);
	PUT(u64, object, pair, hotness);
	PUT(u64, object, pair, utilisation_percent);
	PUT(u64, object, pair, write_weight_percent);
}

static void put_scan(struct json_object *object, const struct hotlift_scan *scan)
{
	PUT(u64, object, scan, slots);
	PUT(bool, object, scan, settled);
	PUT(u64, object, scan, exposure_us);
	PUT(u64, object, scan, cpu_ns);
	PUT(u64, object, scan, uptime_ns);
	PUT(u64, object, scan, entries);
	PUT(u64, object, scan, tables_skipped);
	PUT(u64, object, scan, managed_bytes);
	PUT(u64, object, scan, metadata_bytes);
}

static void put_moves(struct json_object *object, const struct hotlift_moves *moves)
{
	PUT(u64, object, moves, promoted_pages);
	PUT(u64, object, moves, demoted_pages);
	PUT(u64, object, moves, rescued_pages);
	PUT(u64, object, moves, huge_moved);
	PUT(u64, object, moves, huge_surveyed);
	PUT(u64, object, moves, huge_split);
	PUT(u64, object, moves, cpu_ns);
}

static void put_skips(struct json_object *object, const struct hotlift_skips *skips)
{
	PUT(u64, object, skips, cpuset);
	PUT(u64, object, skips, mempolicy);
	PUT(u64, object, skips, locked);
	PUT(u64, object, skips, pinned);
	PUT(u64, object, skips, unmanaged);
	PUT(u64, object, skips, busy);
	PUT(u64, object, skips, gone);
	PUT(u64, object, skips, no_room);
	PUT(u64, object, skips, mixed);
	PUT(u64, object, skips, hinted);
}

static void put_shadows(struct json_object *object, const struct hotlift_shadows *shadows)
{
	PUT(u64, object, shadows, held_pages);
	PUT(u64, object, shadows, clean_evictions);
	PUT(u64, object, shadows, dirty_evictions);
	PUT(u64, object, shadows, plain_evictions);
	PUT(u64, object, shadows, written_bytes);
	PUT(u64, object, shadows, avoided_bytes);
	PUT(u64, object, shadows, released_pages);
}

static void put_hints(struct json_object *object, const struct hotlift_hints *hints)
{
	PUT(u64, object, hints, processes);
	PUT(u64, object, hints, fast_bytes);
	PUT(u64, object, hints, pinned_bytes);
	PUT(u64, object, hints, tasks);
	PUT(u64, object, hints, hit_bytes);
	PUT(u64, object, hints, miss_free_bytes);
	PUT(u64, object, hints, miss_replace_bytes);
	PUT(u64, object, hints, miss_full_bytes);
	PUT(u64, object, hints, bypass_bytes);
	PUT(u64, object, hints, prefetched_bytes);
	PUT(u64, object, hints, evicted_clean_bytes);
	PUT(u64, object, hints, evicted_dirty_bytes);
	PUT(u64, object, hints, helped_bytes);
	PUT(u64, object, hints, refused);
}

static void put_dry_run(struct json_object *object, const struct hotlift_dry_run *dry_run)
{
	PUT(bool, object, dry_run, enabled);
	PUT(u64, object, dry_run, promote_pages);
	PUT(u64, object, dry_run, demote_pages);
}

static void put_band(struct json_object *object, const struct hotlift_band *band)
{
	PUT(u64, object, band, bytes);
	PUT(u64, object, band, huge_bytes);
	PUT(u64, object, band, accesses);
}

static void put_what_if(struct json_object *list, const struct what_if *what_if)
{
	for (size_t i = 0; i < what_if->count; i++) {
		struct json_object *object = json_append_object(list);

		json_put_u64(object, "fast_bytes", what_if->fast_bytes[i]);
		json_put_u64(object, "fast_accesses", what_if->accesses[i]);
		json_put_u64(object, "slow_accesses", what_if->all.accesses - what_if->accesses[i]);
	}
}

static void put_workload(struct json_object *object, const struct hotlift_workload *workload)
{
	put_u64_unless(object, "pid", workload->pid, 0);
	if (*workload->cgroup)
		PUT(text, object, workload, cgroup);
	else
		json_put_null(object, "cgroup");
	PUT(text, object, workload, name);
	put_u64_unless(object, "uid", workload->uid, HOTLIFT_NO_UID);
	PUT(bool, object, workload, enrolled);
	PUT(u64, object, workload, processes);
	put_u64_unless(object, "fast_limit_bytes", workload->fast_limit_bytes, HOTLIFT_UNLIMITED);
	PUT(bool, object, workload, fast_auto);
	PUT(u64, object, workload, fast_min_bytes);
	PUT(u64, object, workload, priority);
	PUT(u64, object, workload, fast_bytes);
	PUT(u64, object, workload, slow_bytes);
	PUT(u64, object, workload, fast_accesses);
	PUT(u64, object, workload, slow_accesses);
	PUT(u64, object, workload, promoted_pages);
	PUT(u64, object, workload, demoted_pages);
}

void status_print_json(const struct hotlift_status *status, const struct what_if *what_if,
		       struct hotlift_workload **workloads)
{
	struct json_object *root = json_new_object();
	struct json_object *list;

	PUT(text, root, status, version);
	PUT(text, root, status, policy);
	PUT(text, root, status, manage);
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
