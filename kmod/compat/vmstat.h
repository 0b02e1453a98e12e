/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_COMPAT_VMSTAT_H
#define _HOTLIFT_COMPAT_VMSTAT_H

/* The counters of the kernel's own tiering. */
#include <linux/vmstat.h>

#include "imports.h"

/* For node @nid and, where the kernel has that, for @memcg if it is not NULL. */
static inline void hl_count_for_node(struct mem_cgroup *memcg, int nid, enum node_stat_item item,
				     u32 pages)
{
#if HL_HAVE_DEMOTION_STATS
	struct lruvec *lruvec = memcg ? &memcg->nodeinfo[nid]->lruvec : NULL;
	unsigned long flags;

	/* It learns its node when a folio first joins it. */
	if (lruvec && READ_ONCE(lruvec->pgdat) == NODE_DATA(nid)) {
		local_irq_save(flags);
		hl_kernel(HL_MOD_LRUVEC_STATE)(lruvec, item, pages);
		local_irq_restore(flags);
		return;
	}
#endif
	mod_node_page_state(NODE_DATA(nid), item, pages);
}

static inline void hl_count_promotion(struct mem_cgroup *memcg, int to_nid, u32 pages)
{
#ifdef CONFIG_NUMA_BALANCING
	hl_count_for_node(memcg, to_nid, PGPROMOTE_SUCCESS, pages);
#endif
}

/* As kswapd's, since no program waits for it. */
static inline void hl_count_demotion(struct mem_cgroup *memcg, int from_nid, u32 pages)
{
#if HL_HAVE_DEMOTION_STATS
	hl_count_for_node(memcg, from_nid, PGDEMOTE_KSWAPD, pages);
#else
	count_vm_events(PGDEMOTE_KSWAPD, pages);
#endif
}

#endif /* _HOTLIFT_COMPAT_VMSTAT_H */
