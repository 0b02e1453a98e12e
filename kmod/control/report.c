// SPDX-License-Identifier: GPL-2.0
/* Writes the module's state as netlink attributes. */
#include <linux/cred.h>
#include <net/netlink.h>

#include "engine/engine.h"
#include "engine/figures.h"
#include "hints/directory.h"
#include "host/node.h"
#include "host/stats.h"
#include "host/topology.h"
#include "hotlift_version.h"
#include "mm/shadow.h"
#include "report.h"

/* Every set of attributes with 64-bit values has its padding here, and its first value next. */
#define PAD 1
#define FIRST_VALUE 2

static int put_u64(struct sk_buff *skb, int type, u64 value)
{
	return nla_put_u64_64bit(skb, type, value, PAD);
}

static int put_values(struct sk_buff *skb, const u64 *values, int first, int count)
{
	int type;

	for (type = first; type < count; type++)
		if (put_u64(skb, type, READ_ONCE(values[type])))
			return -EMSGSIZE;
	return 0;
}

static int put_nest(struct sk_buff *skb, int type, const u64 *values, int count)
{
	struct nlattr *nest = nla_nest_start(skb, type);

	if (!nest || put_values(skb, values, FIRST_VALUE, count))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

static int put_node(struct sk_buff *skb, int type, const struct hl_node *node)
{
	const u64 values[__HOTLIFT_NODE_A_COUNT] = {
		[HOTLIFT_NODE_A_ID] = node->nid,
		[HOTLIFT_NODE_A_TOTAL_BYTES] = hl_node_total_pages(node->nid) * PAGE_SIZE,
		[HOTLIFT_NODE_A_FREE_BYTES] = hl_node_free_pages(node->nid) * PAGE_SIZE,
		[HOTLIFT_NODE_A_READ_NS] = node->figures.read_ns,
		[HOTLIFT_NODE_A_WRITE_NS] = node->figures.write_ns,
		[HOTLIFT_NODE_A_BANDWIDTH_MBPS] = node->figures.bandwidth_mbps,
	};

	return put_nest(skb, type, values, ARRAY_SIZE(values));
}

static int put_pair(struct sk_buff *skb, const struct hl_pair *pair)
{
	struct nlattr *nest = nla_nest_start(skb, HOTLIFT_STATUS_A_PAIR);
	const struct hl_node *node;

	if (!nest)
		return -EMSGSIZE;
	hl_for_each_fast_node(node, pair)
		if (put_node(skb,
			     node == pair->fast ? HOTLIFT_PAIR_A_FAST_NODE :
						  HOTLIFT_PAIR_A_OTHER_FAST_NODE,
			     node))
			return -EMSGSIZE;
	hl_for_each_slow_node(node, pair)
		if (put_node(skb, HOTLIFT_PAIR_A_SLOW_NODE, node))
			return -EMSGSIZE;
	if (nla_put_string(skb, HOTLIFT_PAIR_A_SOURCE, pair->source) ||
	    put_values(skb, hl_figures_of_pair(pair->index), HOTLIFT_PAIR_A_CLEAN_PAGES,
		       HOTLIFT_PAIR_A_OTHER_FAST_NODE))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

static int put_value_of(struct sk_buff *skb, int type, const struct hl_tunable *tunable)
{
	char value[HOTLIFT_MAX_WORD_LEN + 1];

	hl_tunable_format(tunable, value, sizeof(value));
	return nla_put_string(skb, type, value);
}

static int put_hints(struct sk_buff *skb, u64 *values)
{
	struct hl_directory_totals totals;

	hl_directories_totals(&totals);
	values[HOTLIFT_HINTS_A_PROCESSES] = totals.directories;
	values[HOTLIFT_HINTS_A_FAST_BYTES] = totals.pages[HL_FAST] * PAGE_SIZE;
	values[HOTLIFT_HINTS_A_PINNED_BYTES] = totals.pinned_pages * PAGE_SIZE;
	return put_nest(skb, HOTLIFT_STATUS_A_HINTS, values, __HOTLIFT_HINTS_A_COUNT);
}

static int put_counters(struct sk_buff *skb)
{
	/* Each counter is read whole, and they need not agree with each other. */
	struct hl_stats stats = data_race(hl_stats);

	stats.scan[HOTLIFT_SCAN_A_UPTIME_NS] = hl_engine_uptime_ns();
	hl_shadow_totals(&stats.shadows[HOTLIFT_SHADOWS_A_HELD_PAGES],
			 &stats.shadows[HOTLIFT_SHADOWS_A_RELEASED_PAGES]);
	if (put_nest(skb, HOTLIFT_STATUS_A_SCAN, stats.scan, ARRAY_SIZE(stats.scan)) ||
	    put_nest(skb, HOTLIFT_STATUS_A_MOVES, stats.moves, ARRAY_SIZE(stats.moves)) ||
	    put_nest(skb, HOTLIFT_STATUS_A_SKIPS, stats.skips, ARRAY_SIZE(stats.skips)) ||
	    put_hints(skb, stats.hints))
		return -EMSGSIZE;
	return put_nest(skb, HOTLIFT_STATUS_A_SHADOWS, stats.shadows, ARRAY_SIZE(stats.shadows));
}

static int put_band(struct sk_buff *skb, const struct hl_band *band)
{
	const u64 values[__HOTLIFT_BAND_A_COUNT] = {
		[HOTLIFT_BAND_A_BYTES] = band->pages * PAGE_SIZE,
		[HOTLIFT_BAND_A_HUGE_BYTES] = band->huge_pages * PAGE_SIZE,
		[HOTLIFT_BAND_A_ACCESSES] = band->rate / HL_RATE_ONE,
		[HOTLIFT_BAND_A_SATURATED_ACCESSES] = band->saturated_rate / HL_RATE_ONE,
	};

	return band->pages ? put_nest(skb, HOTLIFT_STATUS_A_BAND, values, ARRAY_SIZE(values)) : 0;
}

static int put_dry_run(struct sk_buff *skb, const struct hl_forecast *forecast)
{
	u64 values[__HOTLIFT_DRY_RUN_A_COUNT] = {};
	struct hl_tunables tunables;

	hl_tunables_get(&tunables);
	if (tunables.dry_run) {
		values[HOTLIFT_DRY_RUN_A_ENABLED] = 1;
		values[HOTLIFT_DRY_RUN_A_PROMOTE_PAGES] = forecast->would_move_pages[HL_FAST];
		values[HOTLIFT_DRY_RUN_A_DEMOTE_PAGES] = forecast->would_move_pages[HL_SLOW];
	}
	return put_nest(skb, HOTLIFT_STATUS_A_DRY_RUN, values, ARRAY_SIZE(values));
}

static int put_forecast(struct sk_buff *skb)
{
	struct hl_forecast *forecast = kmalloc(sizeof(*forecast), GFP_KERNEL);
	int band = HL_BANDS, err;

	if (!forecast)
		return -ENOMEM;
	hl_figures_get_forecast(forecast);
	err = put_dry_run(skb, forecast);
	while (!err && band--)
		err = put_band(skb, &forecast->curve.bands[band]);
	kfree(forecast);
	return err;
}

int hl_report_status(struct sk_buff *skb)
{
	const struct hl_pair *pair;

	if (nla_put_string(skb, HOTLIFT_STATUS_A_VERSION, HOTLIFT_VERSION) ||
	    put_value_of(skb, HOTLIFT_STATUS_A_POLICY, hl_tunable_find("policy")) ||
	    put_value_of(skb, HOTLIFT_STATUS_A_MANAGE, hl_tunable_find("manage")))
		return -EMSGSIZE;
	hl_for_each_pair(pair)
		if (put_pair(skb, pair))
			return -EMSGSIZE;
	return put_counters(skb) ?: put_forecast(skb);
}

/* An upper bound: no attribute but the few strings is larger than a padded u64. */
size_t hl_report_status_size(void)
{
	size_t attributes = sizeof(struct hl_stats) / sizeof(u64) + 4 * __HOTLIFT_STATUS_A_COUNT;

	attributes += __HOTLIFT_DRY_RUN_A_COUNT + HL_BANDS * __HOTLIFT_BAND_A_COUNT;
	attributes += hl_topology.most_pairs * __HOTLIFT_PAIR_A_COUNT;
	attributes += num_possible_nodes() * __HOTLIFT_NODE_A_COUNT;
	return attributes * nla_total_size_64bit(sizeof(u64));
}

int hl_report_cells(struct sk_buff *skb, const struct hl_cells *cells)
{
	u32 i;

	for (i = 0; i < cells->count; i++)
		if (put_nest(skb, HOTLIFT_HEATMAP_A_CELL, cells->values[i], __HOTLIFT_CELL_A_COUNT))
			return -EMSGSIZE;
	if (cells->address >= TASK_SIZE_MAX)
		return 0;
	return put_u64(skb, HOTLIFT_HEATMAP_A_START, cells->address);
}

size_t hl_report_cells_size(const struct hl_cells *cells)
{
	return (cells->count * __HOTLIFT_CELL_A_COUNT + 1) * nla_total_size_64bit(sizeof(u64));
}

static int put_budget(struct sk_buff *skb, const struct hl_budget *budget)
{
	u64 limit = budget->limit_pages == U64_MAX ? HOTLIFT_NO_LIMIT :
						     budget->limit_pages * PAGE_SIZE;

	if (budget->sizes_itself && nla_put_flag(skb, HOTLIFT_WORKLOAD_A_FAST_AUTO))
		return -EMSGSIZE;
	return put_u64(skb, HOTLIFT_WORKLOAD_A_FAST_LIMIT, limit)				?:
		       put_u64(skb, HOTLIFT_WORKLOAD_A_FAST_MIN, budget->min_pages * PAGE_SIZE) ?:
		       nla_put_u32(skb, HOTLIFT_WORKLOAD_A_PRIORITY, budget->priority);
}

static int put_usage(struct sk_buff *skb, const struct hl_usage *usage)
{
	const u64 values[] = {
		[HOTLIFT_WORKLOAD_A_FAST_BYTES] = usage->pages[HL_FAST] * PAGE_SIZE,
		[HOTLIFT_WORKLOAD_A_SLOW_BYTES] = usage->pages[HL_SLOW] * PAGE_SIZE,
		[HOTLIFT_WORKLOAD_A_FAST_ACCESSES] = usage->accesses[HL_FAST],
		[HOTLIFT_WORKLOAD_A_SLOW_ACCESSES] = usage->accesses[HL_SLOW],
		[HOTLIFT_WORKLOAD_A_PROMOTED_PAGES] = usage->moved_pages[HL_FAST],
		[HOTLIFT_WORKLOAD_A_DEMOTED_PAGES] = usage->moved_pages[HL_SLOW],
	};

	return put_values(skb, values, HOTLIFT_WORKLOAD_A_FAST_BYTES, ARRAY_SIZE(values));
}

int hl_report_workload(struct sk_buff *skb, const struct hl_listing_entry *entry)
{
	if (entry->cgroup_path ?
		    nla_put_string(skb, HOTLIFT_WORKLOAD_A_CGROUP, entry->cgroup_path) :
		    nla_put_u32(skb, HOTLIFT_WORKLOAD_A_PID, entry->pid))
		return -EMSGSIZE;
	if (entry->enrolled && nla_put_flag(skb, HOTLIFT_WORKLOAD_A_ENROLLED))
		return -EMSGSIZE;
	if (entry->by_user && nla_put_flag(skb, HOTLIFT_WORKLOAD_A_BY_USER))
		return -EMSGSIZE;
	if (*entry->group && nla_put_string(skb, HOTLIFT_WORKLOAD_A_GROUP, entry->group))
		return -EMSGSIZE;
	if (entry->processes && nla_put_u32(skb, HOTLIFT_WORKLOAD_A_UID,
					    from_kuid_munged(current_user_ns(), entry->uid)))
		return -EMSGSIZE;
	return nla_put_string(skb, HOTLIFT_WORKLOAD_A_NAME, entry->name)		?:
		       nla_put_u32(skb, HOTLIFT_WORKLOAD_A_PROCESSES, entry->processes) ?:
		       put_budget(skb, &entry->budget)					?:
		       put_usage(skb, &entry->usage);
}

int hl_report_tunable(struct sk_buff *skb, const struct hl_tunable *tunable)
{
	return nla_put_string(skb, HOTLIFT_TUNABLE_A_NAME, tunable->name)		?:
		       put_value_of(skb, HOTLIFT_TUNABLE_A_VALUE, tunable)		?:
		       nla_put_string(skb, HOTLIFT_TUNABLE_A_ACCEPTS, tunable->accepts) ?:
		       nla_put_string(skb, HOTLIFT_TUNABLE_A_HELP, tunable->help);
}
