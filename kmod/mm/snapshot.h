/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_SNAPSHOT_H
#define _HOTLIFT_MM_SNAPSHOT_H

#include <linux/hrtimer.h>
#include <linux/pgtable.h>
#include <linux/smp.h>

enum hl_moment {
	HL_AT_START,
	HL_AT_EARLY,
	HL_AT_LATE,
	HL_MOMENTS
};

/* The accessed and dirty bits of part of one PMD table, at set times. It starts as zeros. */
struct hl_snapshot {
	call_single_data_t call;
	struct hrtimer timer;
	struct mm_struct *mm;
	unsigned long start;
	unsigned long end; /* 0 while it covers nothing */
	DECLARE_BITMAP(covered, PTRS_PER_PMD);
	u64 delay_ns;
	u64 started_ns;
	bool answered; /* by the CPU that was asked to start the timer */
	u64 taken_ns[HL_MOMENTS]; /* or 0 */
	u8 flags[HL_MOMENTS][PTRS_PER_PMD]; /* the low byte of each entry */
};

void hl_snapshot_cover(struct hl_snapshot *snapshot, unsigned long address);
void hl_snapshot_prepare(struct hl_snapshot *snapshot, struct mm_struct *mm, u64 delay_ns);
void hl_snapshot_start(struct hl_snapshot *snapshot);
void hl_snapshot_finish(struct hl_snapshot *snapshot);
u32 hl_snapshot_hits(const struct hl_snapshot *snapshot, enum hl_moment moment);

#endif /* _HOTLIFT_MM_SNAPSHOT_H */
