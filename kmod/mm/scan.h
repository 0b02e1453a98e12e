/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_SCAN_H
#define _HOTLIFT_MM_SCAN_H

#include <linux/mm_types.h>

#include "host/confinement.h"
#include "policy/watch.h"
#include "snapshot.h"

/* A sample takes this many entries from each page table that it picks. */
#define HL_STRIP_ENTRIES 64
#define HL_SCAN_MAX_HELD 4096

/* What one pass over the page tables looks at. */
struct hl_scan {
	bool huge; /* huge PMDs, not PTEs */
	bool full; /* read even the page tables that were not touched */
	bool hits_only; /* pass over the entries that were not accessed */
	bool overrides_policy;
	bool dry_run; /* nothing can move, and everything is sampled */
	/* If not 0, one in so many page tables is sampled and no heat changes. */
	u32 sample_stride;
	u32 sample_salt;
	bool locked_out; /* of some address space, since the slot began */
	u32 lockouts; /* slots in a row like that */
	u64 pages_fixed_by_policy; /* met since the slot began */

	/* Folios that stay locked until the TLB has forgotten that they were dirty. */
	u32 held_count;
	struct folio *held[HL_SCAN_MAX_HELD];
};

/* Of the base pages that were found accessed. */
struct hl_hits {
	u64 first; /* those not met before */
	u64 slow;
	u64 slow_runs; /* of adjacent ones among those */
};

/* A range of one address space whose bits are cleared together and read together. */
struct hl_chunk {
	struct mm_struct *mm;
	unsigned long start;
	unsigned long end; /* set by arming */
	u32 entries; /* about how many to take; arming sets how many it took */
	u64 exposure_ns; /* as wanted, and once collected, as it turned out */
	u64 armed_ns;
	struct hl_snapshot snapshot; /* of huge PMDs */
	u8 account;
	const struct hl_fixed *fixed; /* by the process's threads */
	struct hl_signature *signature; /* takes a tally of what is read */
	struct hl_hits hits;
	bool met_huge;
	bool skipped_tables;
};

bool hl_scan_arm(struct hl_scan *scan, struct hl_chunk *chunk);
void hl_scan_collect(struct hl_scan *scan, struct hl_chunk *chunk);
void hl_scan_abandon(struct hl_chunk *chunk);

#endif /* _HOTLIFT_MM_SCAN_H */
