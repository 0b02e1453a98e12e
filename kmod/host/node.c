// SPDX-License-Identifier: GPL-2.0
/* How much memory a node has. */
#include <linux/mm.h>
#include <linux/sizes.h>
#include <linux/vmstat.h>

#include "node.h"

#define for_each_node_zone(zone, nid)                                                             \
	for (zone = NODE_DATA(nid)->node_zones; zone < NODE_DATA(nid)->node_zones + MAX_NR_ZONES; \
	     zone++)

u64 hl_node_total_pages(int nid)
{
	struct zone *zone;
	u64 pages = 0;

	for_each_node_zone(zone, nid)
		pages += zone_managed_pages(zone);
	return pages;
}

u64 hl_node_free_pages(int nid)
{
	struct zone *zone;
	u64 pages = 0;

	for_each_node_zone(zone, nid)
		pages += zone_page_state(zone, NR_FREE_PAGES);
	return pages;
}

/* An upper bound. The count of mapped pages takes in shared memory, which may all be mapped. */
u64 hl_node_unmapped_cache_pages(int nid)
{
	atomic_long_t *stats = NODE_DATA(nid)->vm_stat;

	return max(atomic_long_read(&stats[NR_INACTIVE_FILE]) +
			   atomic_long_read(&stats[NR_ACTIVE_FILE]) -
			   max(atomic_long_read(&stats[NR_FILE_MAPPED]) -
				       atomic_long_read(&stats[NR_SHMEM]),
			       0L),
		   0L);
}

/* What can be allocated without giving kswapd anything to do. */
u64 hl_node_spare_pages(int nid)
{
	struct zone *zone;
	u64 pages = 0;

	for_each_node_zone(zone, nid) {
		u64 free = zone_page_state(zone, NR_FREE_PAGES);
		u64 kept = high_wmark_pages(zone) + zone->lowmem_reserve[ZONE_MOVABLE] +
			   zone->nr_reserved_highatomic;

		pages += free - min(free, kept);
	}
	return pages;
}

/* What is spare beyond the reserve. It can be negative. */
s64 hl_node_room(int nid, u32 reserve_mib)
{
	u64 reserve = (u64)reserve_mib * (SZ_1M / PAGE_SIZE);

	return hl_node_spare_pages(nid) - min(reserve, hl_node_total_pages(nid));
}
