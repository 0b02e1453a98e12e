/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_CACHE_H
#define _HOTLIFT_MM_CACHE_H

#include <linux/mm.h>
#include <linux/xarray.h>

#include "policy/state.h"

/* One worker's means of sampling unmapped page cache. */
struct hl_cache {
	struct hl_worker *worker;
	bool manage_all;
	nodemask_t nodes; /* that are sampled */
	u64 pages; /* of it on those, or as many as take as long as walking all their frames */
	struct xarray leaves; /* where it lies, by the index of the leaf */
	u64 leaf_count;
};

/* What the passes of one account have found of it. */
struct hl_cache_usage {
	u64 counted[HL_TIERS]; /* by the pass under way */
	u64 pages[HL_TIERS];
};

void hl_cache_choose_nodes(struct hl_cache *cache, bool enabled);
void hl_cache_arm(struct hl_cache *cache, struct hl_account *account, struct hl_slice *slice);
void hl_cache_read(struct hl_cache *cache, struct hl_account *account, struct hl_slice *slice,
		   struct hl_cache_usage *usage);
bool hl_cache_let_go(struct hl_cache *cache, struct folio *folio, u8 owner);
u64 hl_cache_metadata_bytes(const struct hl_cache *cache);
void hl_cache_forget(struct hl_cache *cache);

#endif /* _HOTLIFT_MM_CACHE_H */
