/* SPDX-License-Identifier: GPL-2.0 */
/* The NUMA nodes as sysfs shows them, and the tiers that the module would make of them. */
#ifndef HOTLIFT_DOCTOR_NODES_H
#define HOTLIFT_DOCTOR_NODES_H

#include "hotlift.h"
#include "../../kmod/policy/speed.h"

#define NODE_DIR "sys/devices/system/node/node%d"
#define NO_KERNEL_TIER (-1)

enum tier {
	TIER_NONE,
	TIER_FAST,
	TIER_SLOW,
};

struct node {
	int id;
	uint64_t cpu_count;
	uint64_t total_bytes;
	struct hl_figures figures;
	int kernel_tier; /* lower is faster */
	const struct node *cpus; /* the nearest node that has some */
	enum tier evident; /* by the figures and the kernel's tiers */
	enum tier tier; /* the module's word if it is loaded, or else the same */
};

struct nodes {
	struct node *all;
	size_t count;
	const char *source; /* as in struct hotlift_pair */
};

#define for_each_node(each, nodes) \
	for (struct node * (each) = (nodes)->all; (each) != (nodes)->all + (nodes)->count; (each)++)

/* @status is NULL if the module is not loaded. The caller frees nodes->all. */
void nodes_read(struct nodes *nodes, const struct hotlift_status *status);

/* A figure of the node's meminfo, such as "Mapped:". */
uint64_t node_bytes(const struct node *node, const char *label);

/* "fast", "slow" or "none". */
const char *tier_name(enum tier tier);

#endif /* HOTLIFT_DOCTOR_NODES_H */
