/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_SIM_MEMORY_H
#define HOTLIFT_SIM_MEMORY_H

#include "policy/frame.h"
#include "workload.h"

#define MAX_SOCKETS 8

enum node_kind {
	FAST_NODE, /* of the first cluster */
	MIDDLE_NODE = MAX_CLUSTERS,
	SLOW_NODE,
	NODE_KINDS
};

struct stack {
	u32 *items;
	u32 count;
};

/* A leaf that was broken up for base pages is never whole again. */
struct node {
	u32 pages;
	struct stack free_leaves;
	struct stack free_pages;
};

struct occupant {
	u32 page;
	u8 workload;
	bool huge; /* mapped as a huge page, of which this is part */
	bool opened; /* part of a huge page that is mapped by base pages */
};

struct memory {
	struct node nodes[MAX_SOCKETS][NODE_KINDS];
	struct occupant *occupants; /* by frame */
	struct hl_frames frames;
};

void memory_init(struct memory *memory, const struct machine_spec *machine);
void memory_free(struct memory *memory);
double node_bytes(const struct machine_spec *machine, enum node_kind kind);
double node_slowness(const struct machine_spec *machine, enum node_kind kind, u32 cluster);
u32 memory_fast_pages(const struct memory *memory, u32 socket, bool free);
u32 node_free_pages(const struct node *node);
u32 node_allocate(struct node *node, bool huge);
void node_release(struct node *node, u32 pfn, bool huge);
struct hl_frame *memory_record(struct memory *memory, u32 pfn);

static inline struct hl_leaf *memory_leaf(const struct memory *memory, u32 pfn)
{
	return &memory->frames.leaves[pfn / HL_LEAF_FRAMES];
}

#endif /* HOTLIFT_SIM_MEMORY_H */
