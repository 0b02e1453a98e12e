/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HOST_TOPOLOGY_H
#define _HOTLIFT_HOST_TOPOLOGY_H

#include "layout.h"
#include "policy/frame.h"

/*
 * Slow nodes, and the fast ones that are nearest to them. The engine adds pairs and
 * nodes between steps, but never changes or removes one, so readers need no lock.
 */
struct hl_pair {
	int index;
	const char *source; /* what said so */
	struct hl_node *fast; /* several, where they share a slow node */
	u32 fast_count;
	struct hl_node *slow; /* nearest first, and then in the order in which they came */
	u32 slow_count; /* 0 on a host with one tier, where all is a dry run */
};

struct hl_topology {
	u32 pair_count;
	u32 most_pairs; /* what an array by pair must hold */
};

extern struct hl_pair *hl_pairs;
extern struct hl_topology hl_topology;

static inline u32 hl_pair_count(void)
{
	/* Pairs with the release in fill_pair(). */
	return smp_load_acquire(&hl_topology.pair_count);
}

static inline u32 hl_slow_count(const struct hl_pair *pair)
{
	/* Pairs with the release in add_slow_node(). */
	return smp_load_acquire(&pair->slow_count);
}

static inline u32 hl_fast_count(const struct hl_pair *pair)
{
	/* Pairs with the release in add_fast_node(). */
	return smp_load_acquire(&pair->fast_count);
}

#define hl_for_each_fast_node(node, pair) \
	for (node = (pair)->fast; node < (pair)->fast + hl_fast_count(pair); node++)
#define hl_for_each_slow_node(node, pair) \
	for (node = (pair)->slow; node < (pair)->slow + hl_slow_count(pair); node++)
#define hl_for_each_pair(pair) for (pair = hl_pairs; pair < hl_pairs + hl_pair_count(); pair++)

int hl_topology_init(void);
void hl_topology_uninit(void);
bool hl_topology_follow_nodes(void);
int hl_topology_pair_of(int nid, enum hl_tier *tier);
u64 hl_topology_fast_pages(void);
u64 hl_pair_sum_fast(const struct hl_pair *pair, u64 (*pages_of)(int nid));
const struct hl_node *hl_pair_rank(const struct hl_pair *pair, u32 rank);
u32 hl_pair_rank_of(const struct hl_pair *pair, int nid);
s64 hl_pair_room(const struct hl_pair *pair, u32 reserve_mib);

#endif /* _HOTLIFT_HOST_TOPOLOGY_H */
