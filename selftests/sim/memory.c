// SPDX-License-Identifier: GPL-2.0
/* The nodes of a modelled machine, and their frames. Frame 0 is on none. */
#include <math.h>
#include <stdlib.h>

#include "memory.h"

static void node_init(struct memory *memory, u32 socket, enum node_kind kind, u32 pages)
{
	struct node *node = &memory->nodes[socket][kind];
	bool behind = kind == SLOW_NODE && memory->nodes[socket][MIDDLE_NODE].pages;
	u32 first = memory->frames.leaf_count,
	    leaves = (pages + HL_LEAF_FRAMES - 1) / HL_LEAF_FRAMES;

	node->pages = pages;
	node->free_leaves.items = allocate(leaves, sizeof(u32));
	node->free_pages.items = allocate(pages, sizeof(u32));
	memory->frames.leaf_count += leaves;
	for (u32 leaf = first; leaf < first + leaves; leaf++)
		memory->frames.leaves[leaf] = (struct hl_leaf){
			.pair = socket, .tier = kind < MIDDLE_NODE, .rank = behind, .node = kind
		};
	for (u32 i = pages / HL_LEAF_FRAMES; i--;)
		node_release(node, (first + i) * HL_LEAF_FRAMES, true);
	for (u32 i = pages - pages % HL_LEAF_FRAMES; i < pages; i++)
		node_release(node, first * HL_LEAF_FRAMES + i, false);
}

/* Of all sockets together. */
double node_bytes(const struct machine_spec *machine, enum node_kind kind)
{
	if (kind >= MIDDLE_NODE)
		return kind == MIDDLE_NODE ? machine->middle : machine->slow;
	return kind < machine->clusters ? machine->fast / machine->clusters : 0;
}

void memory_init(struct memory *memory, const struct machine_spec *machine)
{
	u32 leaves = (machine->fast + machine->middle + machine->slow) / machine->frame /
			     HL_LEAF_FRAMES +
		     NODE_KINDS * MAX_SOCKETS + 1;

	*memory = (struct memory){ .frames.leaf_count = 1 };
	memory->frames.leaves = allocate(leaves, sizeof(*memory->frames.leaves));
	memory->occupants = allocate((size_t)leaves * HL_LEAF_FRAMES, sizeof(*memory->occupants));
	for (u32 socket = 0; socket < machine->sockets; socket++)
		for (enum node_kind kind = 0; kind < NODE_KINDS; kind++)
			node_init(memory, socket, kind,
				  node_bytes(machine, kind) / machine->sockets / machine->frame);
}

void memory_free(struct memory *memory)
{
	for (int socket = 0; socket < MAX_SOCKETS; socket++) {
		for (int kind = 0; kind < NODE_KINDS; kind++) {
			free(memory->nodes[socket][kind].free_leaves.items);
			free(memory->nodes[socket][kind].free_pages.items);
		}
	}
	for (unsigned long leaf = 0; leaf < memory->frames.leaf_count; leaf++)
		free(memory->frames.leaves[leaf].frames);
	free(memory->frames.leaves);
	free(memory->occupants);
}

/* From 0 for the fast node of @cluster to 1 for the slow one. */
double node_slowness(const struct machine_spec *machine, enum node_kind kind, u32 cluster)
{
	double ns = kind == MIDDLE_NODE ? machine->middle_ns : machine->remote_ns;

	if (kind == SLOW_NODE || kind == cluster)
		return kind == SLOW_NODE;
	return (ns - machine->fast_ns) / (machine->slow_ns - machine->fast_ns);
}

u32 node_free_pages(const struct node *node)
{
	return node->free_leaves.count * HL_LEAF_FRAMES + node->free_pages.count;
}

u32 memory_fast_pages(const struct memory *memory, u32 socket, bool free)
{
	const struct node *nodes = memory->nodes[socket];
	u32 pages = 0;

	for (const struct node *node = nodes; node < nodes + MIDDLE_NODE; node++)
		pages += free ? node_free_pages(node) : node->pages;
	return pages;
}

/* Return: the frame, or 0. */
u32 node_allocate(struct node *node, bool huge)
{
	if (huge)
		return node->free_leaves.count ?
			       node->free_leaves.items[--node->free_leaves.count] :
			       0;
	if (!node->free_pages.count && node->free_leaves.count) {
		u32 pfn = node_allocate(node, true);

		for (u32 i = HL_LEAF_FRAMES; i--;)
			node_release(node, pfn + i, false);
	}
	return node->free_pages.count ? node->free_pages.items[--node->free_pages.count] : 0;
}

void node_release(struct node *node, u32 pfn, bool huge)
{
	struct stack *stack = huge ? &node->free_leaves : &node->free_pages;

	stack->items[stack->count++] = pfn;
}

struct hl_frame *memory_record(struct memory *memory, u32 pfn)
{
	struct hl_leaf *leaf = memory_leaf(memory, pfn);

	if (!leaf->frames)
		leaf->frames = allocate(HL_LEAF_FRAMES, sizeof(*leaf->frames));
	return hl_leaf_frame(leaf, pfn);
}
