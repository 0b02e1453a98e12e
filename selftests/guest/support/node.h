/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_GUEST_NODE_H
#define HOTLIFT_GUEST_NODE_H

/* The nodes of the runner's cxl and nvm topologies. */
#define FAST_NODE 0
#define SLOW_NODE 1
#define ANY_NODE (-1)

long meminfo_kib(const char *label);
long vmstat(const char *label);

long node_total_pages(int node);
/* Free pages above the high watermarks: what a program can take without waking kswapd. */
long node_room_pages(int node);
/* Free pages that the per-CPU lists hold, which MemFree leaves out. */
long node_per_cpu_free_pages(void);

/* Binds the calling task's allocations, or with ANY_NODE stops doing so. */
void node_bind_task(int node);

/*
 * Fills the node with unmapped memory until about room_mib is left, so that a
 * small, quick workload meets a full node. Closing the descriptor undoes it.
 */
int node_squeeze(int node, long room_mib);

/* Turns up to the wanted number of the node's memory blocks movable; returns how many. */
int node_make_movable(int node, int *blocks, int wanted);
/* Returns 0 or a negative errno: -EINTR if some page never lets go. */
int block_offline(int block);
void block_online(int block);

#endif /* HOTLIFT_GUEST_NODE_H */
