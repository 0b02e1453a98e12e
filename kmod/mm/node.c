// SPDX-License-Identifier: GPL-2.0
/* How much memory a node has, and frames from it. */
#include <linux/gfp.h>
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

/* The pages that promotion may still take. It can be negative. */
s64 hl_node_room(int nid, u32 reserve_mib)
{
	u64 reserve = (u64)reserve_mib * (SZ_1M / PAGE_SIZE);

	return hl_node_spare_pages(nid) - min(reserve, hl_node_total_pages(nid));
}

/* A move is never worth reclaim, but a huge page is worth one try at compaction. */
struct folio *hl_node_alloc(int nid, unsigned int order)
{
	gfp_t gfp = (GFP_HIGHUSER_MOVABLE & ~__GFP_RECLAIM) | __GFP_THISNODE | __GFP_NOMEMALLOC |
		    __GFP_NOWARN | __GFP_NORETRY;
	/* Not __folio_alloc_node(), which warns if the node has just gone offline. */
	struct folio *folio = __folio_alloc(gfp, order, nid, NULL);

	if (folio || order <= PAGE_ALLOC_COSTLY_ORDER || hl_node_spare_pages(nid) < 2UL << order)
		return folio;
	return __folio_alloc(gfp | __GFP_DIRECT_RECLAIM, order, nid, NULL);
}
