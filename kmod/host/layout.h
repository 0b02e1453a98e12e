/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HOST_LAYOUT_H
#define _HOTLIFT_HOST_LAYOUT_H

#include <linux/nodemask.h>

#include "policy/tiers.h"

struct hl_node {
	int nid;
	int cpu_nid; /* the node whose CPUs are closest to it */
	struct hl_figures figures; /* as seen from there */
	u32 rank; /* among the slow nodes of its pair */
	nodemask_t near; /* @cpu_nid, and the nodes whose CPUs are just as close */
};

struct hl_layout {
	nodemask_t fast;
	nodemask_t slow; /* empty on a host with one tier */
	const char *source; /* what said so */
	struct hl_node nodes[]; /* by id */
};

struct hl_layout *hl_layout_find(void);
void hl_layout_refresh(struct hl_layout *layout);
bool hl_node_is_quicker(const struct hl_node *a, const struct hl_node *b);

#endif /* _HOTLIFT_HOST_LAYOUT_H */
