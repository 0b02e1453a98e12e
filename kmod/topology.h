/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_TOPOLOGY_H
#define _HOTLIFT_TOPOLOGY_H

#include "policy/tiers.h"

struct hl_node {
	int nid;
	int cpu_nid; /* the node whose CPUs are closest to it */
	struct hl_figures figures; /* as seen from there */
};

/* A fast node and the slow nodes behind it, nearest first. Fixed from load to unload. */
struct hl_pair {
	int index;
	const char *source; /* what said so */
	struct hl_node fast;
	struct hl_node *slow; /* and one more, whose figures are unknown */
	u32 slow_count; /* 0 on a host with one tier, where all is a dry run */
};

extern struct hl_pair *hl_pairs;
extern u32 hl_pair_count;

#define hl_for_each_pair(pair) for (pair = hl_pairs; pair < hl_pairs + hl_pair_count; pair++)

int hl_topology_init(void);
void hl_topology_uninit(void);
int hl_topology_pair_of(int nid, enum hl_tier *tier);
u64 hl_topology_fast_pages(void);

#endif /* _HOTLIFT_TOPOLOGY_H */
