// SPDX-License-Identifier: GPL-2.0
/* Puts each slow node behind a fast one, at load and when memory comes online. */
#include <linux/memory.h>
#include <linux/slab.h>
#include <linux/topology.h>

#include "node.h"
#include "topology.h"

struct hl_pair *hl_pairs;
struct hl_topology hl_topology;

static struct hl_layout *layout;
static nodemask_t nodes_seen;
static bool nodes_changed;
/* By the first fast node of a pair: all nodes that belong to it. */
static nodemask_t *members;

static bool is_on_tier(int nid, enum hl_tier wanted)
{
	enum hl_tier tier;

	return hl_topology_pair_of(nid, &tier) >= 0 && tier == wanted;
}

static bool is_on_no_tier(int nid)
{
	enum hl_tier tier;

	return hl_topology_pair_of(nid, &tier) < 0;
}

/* The same CPUs come first, and then the distance. */
static void find_nearest_fast_nodes(const struct hl_node *slow, nodemask_t *nearest)
{
	u64 best = U64_MAX;
	int nid;

	nodes_clear(*nearest);
	for_each_node_mask(nid, layout->fast) {
		u64 distance = (u64)!node_isset(layout->nodes[nid].cpu_nid, slow->near) << 32 |
			       node_distance(nid, slow->nid);

		if (distance > best || is_on_tier(nid, HL_SLOW))
			continue;
		if (distance < best)
			nodes_clear(*nearest);
		best = distance;
		node_set(nid, *nearest);
	}
}

/* It joins the first pair that one of its nearest fast nodes is in, and brings the free ones. */
static void assign_slow_node(int slow_nid)
{
	int nid, first = NUMA_NO_NODE;
	nodemask_t nearest;

	find_nearest_fast_nodes(&layout->nodes[slow_nid], &nearest);
	if (nodes_empty(nearest))
		return;
	for_each_node(nid) {
		if (first == NUMA_NO_NODE && nodes_intersects(members[nid], nearest))
			first = nid;
		nodes_andnot(nearest, nearest, members[nid]);
	}
	if (first == NUMA_NO_NODE)
		first = first_node(nearest);
	nodes_or(members[first], members[first], nearest);
	node_set(slow_nid, members[first]);
}

/* Return: NULL once all slow nodes that belong with @fast_nid are there. */
static const struct hl_node *quickest_newcomer(int fast_nid)
{
	const struct hl_node *quickest = NULL;
	int nid;

	for_each_node_mask(nid, members[fast_nid])
		if (node_isset(nid, layout->slow) && is_on_no_tier(nid) &&
		    (!quickest || hl_node_is_quicker(&layout->nodes[nid], quickest)))
			quickest = &layout->nodes[nid];
	return quickest;
}

static void add_fast_node(struct hl_pair *pair, int nid)
{
	pair->fast[pair->fast_count] = layout->nodes[nid];
	/* Pairs with hl_fast_count(). */
	smp_store_release(&pair->fast_count, pair->fast_count + 1);
}

static void add_slow_node(struct hl_pair *pair, const struct hl_node *node)
{
	struct hl_node *added = &pair->slow[pair->slow_count];
	const struct hl_node *other;

	*added = *node;
	hl_for_each_slow_node(other, pair)
		if (hl_tiers_compare(&node->figures, &other->figures) == HL_SLOWER)
			added->rank = clamp_t(u32, other->rank + 1, added->rank, HL_RANKS - 1);
	/* Pairs with hl_slow_count(). */
	smp_store_release(&pair->slow_count, pair->slow_count + 1);
}

/* Makes the pair of @fast_nid if need be, and gives it its new nodes. */
static void fill_pair(int fast_nid)
{
	const struct hl_node *node = quickest_newcomer(fast_nid);
	enum hl_tier tier;
	int nid, index = hl_topology_pair_of(fast_nid, &tier);

	if (index < 0) {
		index = hl_topology.pair_count;
		if (index == hl_topology.most_pairs)
			return;
		hl_pairs[index].source = layout->source;
		add_fast_node(&hl_pairs[index], fast_nid);
		if (node)
			add_slow_node(&hl_pairs[index], node);
		/* Pairs with hl_pair_count(). */
		smp_store_release(&hl_topology.pair_count, index + 1);
	}
	while ((node = quickest_newcomer(fast_nid)))
		add_slow_node(&hl_pairs[index], node);
	for_each_node_mask(nid, members[fast_nid])
		if (node_isset(nid, layout->fast) && is_on_no_tier(nid))
			add_fast_node(&hl_pairs[index], nid);
}

static void make_pairs(void)
{
	int nid;

	for_each_node_mask(nid, layout->slow)
		if (is_on_no_tier(nid))
			assign_slow_node(nid);
	for_each_node_mask(nid, layout->fast)
		if (quickest_newcomer(nid))
			fill_pair(nid);
}

/* The kernel gives a node its tier only after it has shown up, and before this is called. */
static int on_memory_change(struct notifier_block *unused, unsigned long action, void *arg)
{
	if (action == MEM_ONLINE || action == MEM_OFFLINE)
		WRITE_ONCE(nodes_changed, true);
	return NOTIFY_OK;
}

static struct notifier_block memory_notifier = { .notifier_call = on_memory_change };

static int allocate_pairs(void)
{
	u32 i;

	hl_topology.most_pairs = max(nodes_weight(layout->fast), num_node_state(N_CPU));
	members = kcalloc(nr_node_ids, sizeof(*members), GFP_KERNEL);
	hl_pairs = kcalloc(hl_topology.most_pairs, sizeof(*hl_pairs), GFP_KERNEL);
	if (!members || !hl_pairs)
		return -ENOMEM;
	for (i = 0; i < hl_topology.most_pairs; i++) {
		hl_pairs[i].index = i;
		hl_pairs[i].fast = kcalloc(nr_node_ids, sizeof(*hl_pairs[i].fast), GFP_KERNEL);
		hl_pairs[i].slow = kcalloc(nr_node_ids, sizeof(*hl_pairs[i].slow), GFP_KERNEL);
		if (!hl_pairs[i].fast || !hl_pairs[i].slow)
			return -ENOMEM;
	}
	return 0;
}

int hl_topology_init(void)
{
	int nid, err;

	nodes_seen = node_states[N_MEMORY];
	layout = hl_layout_find();
	if (IS_ERR(layout))
		return PTR_ERR(layout);
	err = allocate_pairs() ?: register_memory_notifier(&memory_notifier);
	if (err) {
		hl_topology_uninit();
		return err;
	}
	/* A node may have come while nobody listened. */
	WRITE_ONCE(nodes_changed, true);
	make_pairs();
	for_each_node_mask(nid, layout->fast) {
		if (nodes_empty(layout->slow))
			fill_pair(nid);
		else if (!is_on_tier(nid, HL_FAST))
			pr_info("fast node %d has no slow node of its own and is left alone\n",
				nid);
	}
	return 0;
}

void hl_topology_uninit(void)
{
	u32 i;

	unregister_memory_notifier(&memory_notifier);
	for (i = 0; hl_pairs && i < hl_topology.most_pairs; i++) {
		kfree(hl_pairs[i].fast);
		kfree(hl_pairs[i].slow);
	}
	kfree(hl_pairs);
	kfree(members);
	kfree(layout);
}

static void announce_arrival(int nid)
{
	enum hl_tier tier;
	int pair = hl_topology_pair_of(nid, &tier);

	if (pair < 0)
		pr_info("node %d came online and is on no tier; reload to find the tiers afresh\n",
			nid);
	else if (tier == HL_SLOW)
		pr_info("node %d came online behind node %d\n", nid, hl_pairs[pair].fast->nid);
}

static u32 count_slow_nodes(void)
{
	const struct hl_pair *pair;
	u32 count = 0;

	hl_for_each_pair(pair)
		count += pair->slow_count;
	return count;
}

/*
 * For the engine. It looks after each event, since the look before may have met
 * a node that had no tier yet.
 *
 * Return: whether a node has joined a pair, gained its first memory or lost its last.
 */
bool hl_topology_follow_nodes(void)
{
	u32 slow_nodes = count_slow_nodes();
	nodemask_t now;
	int nid;

	if (!xchg(&nodes_changed, false))
		return false;
	now = node_states[N_MEMORY];
	/* A module that found one tier stays a dry run. */
	if (slow_nodes) {
		hl_layout_refresh(layout);
		make_pairs();
	}
	if (nodes_equal(now, nodes_seen) && slow_nodes == count_slow_nodes())
		return false;
	for_each_node_mask(nid, now)
		if (!node_isset(nid, nodes_seen))
			announce_arrival(nid);
	nodes_seen = now;
	return true;
}

/* Return: the index of the node's pair, or -1. */
int hl_topology_pair_of(int nid, enum hl_tier *tier)
{
	const struct hl_node *node;
	const struct hl_pair *pair;

	hl_for_each_pair(pair) {
		*tier = HL_FAST;
		hl_for_each_fast_node(node, pair)
			if (node->nid == nid)
				return pair->index;
		*tier = HL_SLOW;
		hl_for_each_slow_node(node, pair)
			if (node->nid == nid)
				return pair->index;
	}
	return -1;
}

u64 hl_pair_sum_fast(const struct hl_pair *pair, u64 (*pages_of)(int nid))
{
	const struct hl_node *node;
	u64 pages = 0;

	hl_for_each_fast_node(node, pair)
		pages += pages_of(node->nid);
	return pages;
}

/* The fast pages that promotion may still take. It can be negative. */
s64 hl_pair_room(const struct hl_pair *pair, u32 reserve_mib)
{
	const struct hl_node *node;
	s64 pages = 0;

	hl_for_each_fast_node(node, pair)
		pages += hl_node_room(node->nid, reserve_mib);
	return pages;
}

/* Return: the first slow node of that rank, or NULL. */
const struct hl_node *hl_pair_rank(const struct hl_pair *pair, u32 rank)
{
	const struct hl_node *node;

	hl_for_each_slow_node(node, pair)
		if (node->rank == rank)
			return node;
	return NULL;
}

/* Return: 0 for a node that is not slow. */
u32 hl_pair_rank_of(const struct hl_pair *pair, int nid)
{
	const struct hl_node *node;

	hl_for_each_slow_node(node, pair)
		if (node->nid == nid)
			return node->rank;
	return 0;
}

u64 hl_topology_fast_pages(void)
{
	const struct hl_pair *pair;
	u64 pages = 0;

	hl_for_each_pair(pair)
		pages += hl_pair_sum_fast(pair, hl_node_total_pages);
	return pages;
}
