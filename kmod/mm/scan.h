/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_SCAN_H
#define _HOTLIFT_MM_SCAN_H

#include "host/space.h"
#include "policy/state.h"
#include "policy/tally.h"
#include "secondary.h"
#include "snapshot.h"

#define HL_SCAN_MAX_HELD 4096

/* One worker's means of sampling page tables. */
struct hl_scan {
	struct hl_worker *worker;
	bool overrides_policy;

	/* Of the walk under way. */
	struct hl_account *account;
	struct hl_slice *slice;
	u64 began_ns, progress_ns;
	struct hl_space *space;
	struct hl_space_part *part;
	bool secondary; /* another MMU maps this address space too */
	bool pooled; /* the mapping at hand is of hugetlbfs */
	bool cleared; /* some bit, since the latest flush */
	u32 flushes;
	u64 entries;
	struct hl_neighbour neighbour;
	struct hl_fixed fixed; /* under the PMD at hand */
	struct hl_secondary_flush secondary_flush;
	struct hl_snapshot snapshot;
	struct cpumask sharers; /* of the table that is armed */

	/* Folios that stay locked until the TLB has forgotten that they were dirty. */
	u32 held_count;
	struct folio *held[HL_SCAN_MAX_HELD];
};

void hl_scan_arm(struct hl_scan *scan, struct hl_account *account, struct hl_slice *slice);
void hl_scan_read(struct hl_scan *scan, struct hl_account *account, struct hl_slice *slice);
bool hl_scan_huge(struct hl_scan *scan, struct hl_account *account, struct hl_slice *slice,
		  struct hl_space *space, unsigned long *address);

#endif /* _HOTLIFT_MM_SCAN_H */
