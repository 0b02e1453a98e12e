/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HOST_NODE_H
#define _HOTLIFT_HOST_NODE_H

#include <linux/types.h>

u64 hl_node_total_pages(int nid);
u64 hl_node_free_pages(int nid);
u64 hl_node_unmapped_cache_pages(int nid);
u64 hl_node_spare_pages(int nid);
s64 hl_node_room(int nid, u32 reserve_mib);

#endif /* _HOTLIFT_HOST_NODE_H */
