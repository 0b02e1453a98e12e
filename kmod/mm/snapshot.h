/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_SNAPSHOT_H
#define _HOTLIFT_MM_SNAPSHOT_H

#include <linux/hrtimer.h>
#include <linux/pgtable.h>
#include <linux/smp.h>

/* The accessed and dirty bits of part of one PMD table, at a set time. It starts as zeros. */
struct hl_snapshot {
	call_single_data_t call;
	struct hrtimer timer;
	struct mm_struct *mm;
	unsigned long start;
	unsigned long end; /* 0 while it covers nothing */
	u64 delay_ns;
	u64 started_ns;
	u64 taken_ns;
	bool started;
	u8 flags[PTRS_PER_PMD]; /* the low byte of each entry */
};

bool hl_snapshot_can_cover(const struct hl_snapshot *snapshot, unsigned long address);
void hl_snapshot_cover(struct hl_snapshot *snapshot, unsigned long address);
void hl_snapshot_start(struct hl_snapshot *snapshot, struct mm_struct *mm, u64 delay_ns);
u64 hl_snapshot_finish(struct hl_snapshot *snapshot);

#endif /* _HOTLIFT_MM_SNAPSHOT_H */
