// SPDX-License-Identifier: GPL-2.0
/* Chooses the node that a folio goes to: the best that has room, or else the best of all. */
#include <linux/mm.h>

#include "host/node.h"
#include "host/space.h"
#include "host/topology.h"
#include "pool.h"
#include "shadow.h"
#include "target.h"

#define FULL BIT(16)

static bool rules_out_node_only(enum hotlift_skip_attr verdict)
{
	return verdict == HOTLIFT_SKIP_A_CPUSET || verdict == HOTLIFT_SKIP_A_MEMPOLICY;
}

/* A hint comes from the thread that is about to use the page. */
static int node_of_user(const struct hl_mapping *mapping)
{
	return mapping->space ? mapping->space->cpu_nid : numa_node_id();
}

/* Return: the fast node that is nearest to those who use a page. */
int hl_target_nearest(const struct hl_pair *pair, const struct hl_mapping *mapping)
{
	const struct hl_node *node, *best = pair->fast;
	int user = node_of_user(mapping);

	hl_for_each_fast_node(node, pair)
		if (node_distance(user, node->nid) < node_distance(user, best->nid))
			best = node;
	return best->nid;
}

static s64 room_on(const struct hl_batch *batch, int nid)
{
	if (batch->pooled)
		return hl_pool_free_pages(nid);
	if (hl_batch_fills_fast_tier(batch))
		return hl_node_room(nid, batch->reserve_mib);
	return hl_node_spare_pages(nid) + hl_shadow_pages(nid);
}

/* Lower is better. */
static u32 score(const struct hl_batch *batch, const struct hl_move *move,
		 const struct hl_node *node)
{
	u32 full = room_on(batch, node->nid) < move->pages ? FULL : 0;

	if (hl_batch_fills_fast_tier(batch))
		return node_distance(node_of_user(&move->mapping), node->nid) + full;
	return node - batch->pair->slow + full;
}

/* Return: the best of @count @nodes that is not @refused, or NULL. */
static const struct hl_node *best_of(const struct hl_batch *batch, const struct hl_move *move,
				     const struct hl_node *nodes, u32 count,
				     const nodemask_t *refused)
{
	const struct hl_node *node, *best = NULL;

	for (node = nodes; node < nodes + count; node++)
		if (node_state(node->nid, N_MEMORY) && !node_isset(node->nid, *refused) &&
		    (!batch->ranks || (batch->ranks & BIT(node->rank))) &&
		    (!best || score(batch, move, node) < score(batch, move, best)))
			best = node;
	return best;
}

/* Return: the reason to stay, or HL_MAY_MOVE with the node to go to in @nid. */
enum hotlift_skip_attr hl_target_choose(const struct hl_batch *batch, struct hl_move *move,
					hl_vet_fn *vet, void *arg, int *nid)
{
	const bool up = hl_batch_fills_fast_tier(batch);
	const struct hl_node *node, *nodes = up ? batch->pair->fast : batch->pair->slow;
	u32 count = up ? hl_fast_count(batch->pair) : hl_slow_count(batch->pair);
	enum hotlift_skip_attr verdict = HOTLIFT_SKIP_A_NO_ROOM;
	nodemask_t refused = NODE_MASK_NONE;

	/* Only a first question tells who uses the folio. */
	if (up && count > 1)
		vet(batch, move, nodes->nid, arg);
	while ((node = best_of(batch, move, nodes, count, &refused))) {
		*nid = node->nid;
		verdict = vet(batch, move, *nid, arg);
		if (!rules_out_node_only(verdict))
			break;
		node_set(*nid, refused);
	}
	return verdict;
}
