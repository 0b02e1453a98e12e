/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_EXPOSURE_H
#define _HOTLIFT_POLICY_EXPOSURE_H

#include "census.h"

#define HL_EXPOSURE_MIN_US 1000
#define HL_EXPOSURE_MAX_US 2000000
/* The geometric middle of the range. */
#define HL_EXPOSURE_START_US 45000
/* No timer does much better. */
#define HL_EXPOSURE_HUGE_MIN_US 40

#define HL_EXPOSURE_STRETCH 3

/* Fewer hits than this in a slot may be no more than a process's code and stack. */
#define HL_EXPOSURE_TELLING_HITS 512

/* How long an accessed bit stays clear before it is read, for each page size. */
struct hl_exposure {
	u32 us[HL_SIZES];
	bool stretched; /* the base pages' is HL_EXPOSURE_STRETCH times what their pace asks for */
	u32 blind_slots; /* in a row, that all but missed a busy workload */
	u32 floor_us; /* for base pages, learnt from such slots */
	u32 decisive_us; /* the latest that found the bulk of a hot set, or 0 */
	u64 seen_rate; /* in the latest slot that was not blind */
};

struct hl_exposure_input {
	const struct hl_totals *totals;
	u64 capacity_pages; /* the fast memory that the account could have */
	u32 longest_us;
	bool hold; /* neither exposure may grow */
	bool unstretched; /* end a stretch, and begin none */
	bool faint; /* the pages worth promoting are missed by most samples */
	bool decisive; /* the slot found the bulk of a hot set */
	u32 saturation; /* to be kept low, or 0 */
};

void hl_exposure_set(struct hl_exposure *exposure, u32 base_us);
void hl_exposure_observe(struct hl_exposure *exposure, const struct hl_totals *totals);
bool hl_exposure_adapt(struct hl_exposure *exposure, const struct hl_exposure_input *slot);
u32 hl_exposure_longest_us(const struct hl_census *census);
void hl_exposure_restart(struct hl_exposure *exposure);
u32 hl_exposure_saturation(const struct hl_census *census);

#endif /* _HOTLIFT_POLICY_EXPOSURE_H */
