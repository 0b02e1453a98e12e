// SPDX-License-Identifier: GPL-2.0
/* The judging follows kmod/host/topology.c, and the guest tests hold each against the other. */
#include <stdlib.h>
#include <string.h>

#include "host.h"
#include "nodes.h"
#include "report.h"

#define OTHER_SOCKET_DISTANCE 20
#define ACCESS_DIR NODE_DIR "/access%d/initiators"

const char *tier_name(enum tier tier)
{
	return tier == TIER_FAST ? "fast" : tier == TIER_SLOW ? "slow" : "none";
}

uint64_t node_bytes(const struct node *node, const char *label)
{
	return number_after(host_text(NODE_DIR "/meminfo", node->id), label) * 1024;
}

/* Class 1 is as seen from CPUs, and class 0 from any device. */
static int access_class(int id)
{
	return host_has(ACCESS_DIR, id, 1);
}

static int kernel_tier_of(int id)
{
	glob_t tiers = host_glob("sys/devices/virtual/memory_tiering/memory_tier*");
	int found = NO_KERNEL_TIER;

	for_each_match(tier, tiers)
		if (list_has(host_text("%s/nodelist", *tier), id))
			found = number_at_end(*tier);
	globfree(&tiers);
	return found;
}

static void read_node(struct node *node, int id)
{
	int class = access_class(id);

	node->id = id;
	node->cpu_count = list_count_below(host_text(NODE_DIR "/cpulist", id), UINT32_MAX);
	node->total_bytes = node_bytes(node, "MemTotal:");
	node->figures.read_ns = host_number(ACCESS_DIR "/read_latency", id, class);
	node->figures.write_ns = host_number(ACCESS_DIR "/write_latency", id, class);
	node->figures.bandwidth_mbps = host_number(ACCESS_DIR "/read_bandwidth", id, class);
	node->kernel_tier = kernel_tier_of(id);
}

static int by_id(const void *left, const void *right)
{
	return ((const struct node *)left)->id - ((const struct node *)right)->id;
}

static unsigned long distance_between(const struct nodes *nodes, const struct node *from,
				      const struct node *to)
{
	char *distances = (char *)host_text(NODE_DIR "/distance", from->id);
	unsigned long distance = 0;

	for (const struct node *other = nodes->all; other <= to; other++)
		distance = strtoul(distances, &distances, 10);
	return distance;
}

/* Firmware's choice, or else the distance table's, which has a column for each node. */
static const struct node *nearest_cpus(const struct nodes *nodes, const struct node *node)
{
	unsigned long least = ~0UL;
	const struct node *nearest = NULL;

	if (node->cpu_count)
		return node;
	for_each_node(other, nodes) {
		unsigned long distance = distance_between(nodes, node, other);

		if (host_has(ACCESS_DIR "/node%d", node->id, access_class(node->id), other->id))
			distance = 0;
		if (other->cpu_count && distance < least) {
			least = distance;
			nearest = other;
		}
	}
	return nearest;
}

/* The CPUs' own memory, or else the quickest near them. An unknown latency is the longest. */
static struct node *reference_for(const struct nodes *nodes, struct node *cpus)
{
	struct node *quickest = NULL;

	if (cpus->total_bytes)
		return cpus;
	for_each_node(node, nodes)
		if (node->cpus == cpus && node->total_bytes &&
		    (!quickest || node->figures.read_ns - 1 < quickest->figures.read_ns - 1))
			quickest = node;
	return quickest;
}

/* The kernel's top tier reaches down to the slowest memory that has CPUs. */
static bool is_in_top_tier(const struct nodes *nodes, const struct node *node)
{
	for_each_node(other, nodes)
		if (other->cpu_count && other->kernel_tier >= node->kernel_tier)
			return true;
	return false;
}

static enum hl_speed compare(struct nodes *nodes, const struct node *node,
			     const struct node *reference)
{
	enum hl_speed speed = hl_tiers_compare(&node->figures, &reference->figures);

	if (speed != HL_ALIKE || is_in_top_tier(nodes, node) || !is_in_top_tier(nodes, reference))
		return speed;
	nodes->source = "kernel";
	return HL_SLOWER;
}

/* The clusters of one socket share its expander. */
static bool is_near(const struct nodes *nodes, const struct node *node, const struct node *cpus)
{
	if (node->cpu_count || !cpus->cpu_count || !node->cpus || node->cpus == cpus)
		return node->cpus == cpus;
	return distance_between(nodes, node->cpus, cpus) < OTHER_SOCKET_DISTANCE &&
	       distance_between(nodes, node, cpus) == distance_between(nodes, node, node->cpus);
}

static void judge_near(struct nodes *nodes, struct node *cpus)
{
	struct node *reference = reference_for(nodes, cpus);

	for_each_node(node, nodes) {
		enum hl_speed speed;

		if (!is_near(nodes, node, cpus) || node == reference || !node->total_bytes)
			continue;
		speed = compare(nodes, node, reference);
		if (speed == HL_ALIKE)
			continue;
		node->evident = speed == HL_FASTER ? TIER_FAST : TIER_SLOW;
		if (reference->evident != TIER_SLOW)
			reference->evident = speed == HL_FASTER ? TIER_SLOW : TIER_FAST;
		if (!strcmp(nodes->source, "none"))
			nodes->source = "firmware";
	}
}

static enum tier tier_in(const struct hotlift_status *status, uint64_t id)
{
	for (struct hotlift_pair **pair = status->pairs; *pair; pair++) {
		if ((*pair)->fast_node->id == id && *(*pair)->slow_nodes)
			return TIER_FAST;
		for (struct hotlift_node **node = (*pair)->other_fast_nodes; *node; node++)
			if ((*node)->id == id)
				return TIER_FAST;
		for (struct hotlift_node **node = (*pair)->slow_nodes; *node; node++)
			if ((*node)->id == id)
				return TIER_SLOW;
	}
	return TIER_NONE;
}

void nodes_read(struct nodes *nodes, const struct hotlift_status *status)
{
	glob_t folders = host_glob("sys/devices/system/node/node[0-9]*");

	*nodes = (struct nodes){ .source = "none" };
	nodes->all = report_if_null(calloc(folders.gl_pathc + 1, sizeof(*nodes->all)));
	for_each_match(folder, folders)
		read_node(&nodes->all[nodes->count++], number_at_end(*folder));
	globfree(&folders);
	qsort(nodes->all, nodes->count, sizeof(*nodes->all), by_id);

	for_each_node(node, nodes)
		node->cpus = nearest_cpus(nodes, node);
	for_each_node(node, nodes)
		judge_near(nodes, node);
	for_each_node(node, nodes)
		node->tier = status ? tier_in(status, node->id) : node->evident;
	if (status && *status->pairs)
		nodes->source = (*status->pairs)->source;
}
