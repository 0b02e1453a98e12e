// SPDX-License-Identifier: GPL-2.0
/* Tells the fast nodes from the slow ones. */
#include <linux/moduleparam.h>
#include <linux/slab.h>
#include <linux/topology.h>

#include "compat/imports.h"
#include "hmat.h"
#include "layout.h"
#include "tunables.h"

static char *fast_nodes;
module_param(fast_nodes, charp, 0444);
MODULE_PARM_DESC(fast_nodes, "Nodes of the fast tier, such as 0-1 (default: detect)");
static char *slow_nodes;
module_param(slow_nodes, charp, 0444);
MODULE_PARM_DESC(slow_nodes, "Nodes of the slow tier, such as 2,3 (default: detect)");

/* An unknown latency counts as the longest. */
static u32 latency_rank(const struct hl_figures *figures)
{
	return figures->read_ns ?: U32_MAX;
}

bool hl_node_is_quicker(const struct hl_node *a, const struct hl_node *b)
{
	return latency_rank(&a->figures) < latency_rank(&b->figures);
}

/* The clusters of one socket all reach its expander alike. */
static void find_near(struct hl_node *node)
{
	struct hl_figures figures;
	int cpu_nid;

	node_set(node->cpu_nid, node->near);
	if (node_state(node->nid, N_CPU))
		return;
	for_each_node_state(cpu_nid, N_CPU) {
		hl_hmat_figures(cpu_nid, node->nid, &figures);
		if (node_distance(cpu_nid, node->nid) == node_distance(node->cpu_nid, node->nid) &&
		    !figures.read_ns == !node->figures.read_ns &&
		    hl_tiers_compare(&figures, &node->figures) == HL_ALIKE)
			node_set(cpu_nid, node->near);
	}
}

/* Firmware's latency decides, and the distance table where it gives none. */
static void describe(struct hl_node *node, int nid)
{
	u64 best = U64_MAX;
	int cpu_nid;

	*node = (struct hl_node){ .nid = nid, .cpu_nid = nid };
	for_each_node_state(cpu_nid, N_CPU) {
		struct hl_figures figures;
		u64 distance;

		if (node_state(nid, N_CPU) && cpu_nid != nid)
			continue;
		hl_hmat_figures(cpu_nid, nid, &figures);
		distance = (u64)latency_rank(&figures) << 8 | node_distance(cpu_nid, nid);
		if (distance < best) {
			best = distance;
			node->cpu_nid = cpu_nid;
			node->figures = figures;
		}
	}
	find_near(node);
}

/* Its own memory, or else the quickest near it. */
static const struct hl_node *reference_node(const struct hl_layout *layout, int cpu_nid)
{
	const struct hl_node *reference = NULL;
	int nid;

	if (node_state(cpu_nid, N_MEMORY))
		return &layout->nodes[cpu_nid];
	for_each_node_state(nid, N_MEMORY) {
		const struct hl_node *node = &layout->nodes[nid];

		if (node->cpu_nid == cpu_nid && (!reference || hl_node_is_quicker(node, reference)))
			reference = node;
	}
	return reference;
}

static enum hl_speed compare(struct hl_layout *layout, const struct hl_node *node,
			     const struct hl_node *reference)
{
	enum hl_speed speed = hl_tiers_compare(&node->figures, &reference->figures);

	if (speed != HL_ALIKE || hl_kernel(node_is_toptier)(node->nid) ||
	    !hl_kernel(node_is_toptier)(reference->nid))
		return speed;
	layout->source = "kernel";
	return HL_SLOWER;
}

/* Of three tiers, the best is fast and the other two are slow. */
static void detect_near(struct hl_layout *layout, int cpu_nid)
{
	const struct hl_node *reference = reference_node(layout, cpu_nid);
	bool any_faster = false, any_slower = false;
	int nid;

	if (!reference)
		return;
	for_each_node_state(nid, N_MEMORY) {
		const struct hl_node *node = &layout->nodes[nid];
		enum hl_speed speed;

		if (!node_isset(cpu_nid, node->near) || node == reference)
			continue;
		speed = compare(layout, node, reference);
		any_faster |= speed == HL_FASTER;
		any_slower |= speed == HL_SLOWER;
		if (speed != HL_ALIKE)
			node_set(nid, *(speed == HL_FASTER ? &layout->fast : &layout->slow));
	}
	if (any_faster || any_slower)
		node_set(reference->nid, *(any_faster ? &layout->slow : &layout->fast));
}

static void detect(struct hl_layout *layout)
{
	int cpu_nid;

	layout->source = "firmware";
	for_each_node_state(cpu_nid, N_CPU)
		detect_near(layout, cpu_nid);
}

static int settle_for_one_tier(struct hl_layout *layout)
{
	if (hl_tunables_hold_dry_run()) {
		pr_info("found only one tier of memory, so this stays a dry run\n");
		layout->source = "none";
		layout->fast = node_states[N_MEMORY];
		return 0;
	}
	pr_err("found only one tier of memory; bring the other online, name the tiers with fast_nodes= and slow_nodes=, or only measure with dry_run=on\n");
	return -ENODEV;
}

static int parse_nodes(const char *name, const char *text, nodemask_t *nodes)
{
	int nid, err;

	if (!text)
		return 0;
	err = nodelist_parse(text, *nodes);
	if (err == -ERANGE || err == -EOVERFLOW) {
		pr_err("%s= names a node that does not exist; choose from %*pbl\n", name,
		       nodemask_pr_args(&node_states[N_MEMORY]));
		return -ENODEV;
	}
	if (err || nodes_empty(*nodes)) {
		pr_err("%s= is not a list of nodes; write it like 0,2-3\n", name);
		return -EINVAL;
	}
	for_each_node_mask(nid, *nodes) {
		if (node_state(nid, N_MEMORY))
			continue;
		pr_err("node %d in %s= %s; choose from %*pbl\n", nid, name,
		       node_online(nid) ? "has no memory" : "does not exist",
		       nodemask_pr_args(&node_states[N_MEMORY]));
		return -ENODEV;
	}
	return 0;
}

/* A list that is left out holds the other nodes. */
static int take_parameters(struct hl_layout *layout)
{
	int nid, err = parse_nodes("fast_nodes", fast_nodes, &layout->fast) ?:
			       parse_nodes("slow_nodes", slow_nodes, &layout->slow);

	if (err)
		return err;
	layout->source = "parameters";
	if (!fast_nodes)
		nodes_andnot(layout->fast, node_states[N_MEMORY], layout->slow);
	if (!slow_nodes)
		nodes_andnot(layout->slow, node_states[N_MEMORY], layout->fast);
	for_each_node_mask(nid, layout->fast) {
		if (!node_isset(nid, layout->slow))
			continue;
		pr_err("node %d is in both fast_nodes= and slow_nodes=; take it out of one\n", nid);
		return -EINVAL;
	}
	if (nodes_empty(layout->fast) || nodes_empty(layout->slow)) {
		pr_err("that leaves only one tier; fast_nodes= and slow_nodes= each need a node with memory\n");
		return -ENODEV;
	}
	return 0;
}

static void describe_all(struct hl_layout *layout)
{
	int nid;

	for_each_node(nid)
		describe(&layout->nodes[nid], nid);
}

/* Return: a layout to be freed with kfree(), or an error that has been explained in the log. */
struct hl_layout *hl_layout_find(void)
{
	struct hl_layout *layout = kzalloc(struct_size(layout, nodes, nr_node_ids), GFP_KERNEL);
	int err;

	if (!layout)
		return ERR_PTR(-ENOMEM);
	describe_all(layout);
	if (fast_nodes || slow_nodes) {
		err = take_parameters(layout);
	} else {
		detect(layout);
		err = nodes_empty(layout->fast) ? settle_for_one_tier(layout) : 0;
	}
	if (!err)
		return layout;
	kfree(layout);
	return ERR_PTR(err);
}

/* After nodes have come or gone. A list that was given stays as it is. */
void hl_layout_refresh(struct hl_layout *layout)
{
	describe_all(layout);
	if (slow_nodes)
		return;
	if (fast_nodes) {
		nodes_andnot(layout->slow, node_states[N_MEMORY], layout->fast);
		return;
	}
	nodes_clear(layout->fast);
	nodes_clear(layout->slow);
	detect(layout);
}
