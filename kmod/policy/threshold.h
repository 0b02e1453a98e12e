/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_THRESHOLD_H
#define _HOTLIFT_POLICY_THRESHOLD_H

#include "plan.h"

#define HL_THRESHOLD_STEP 8
/* One access alone never reaches the floor. */
#define HL_THRESHOLD_FLOOR 96
/* Climbing stops at five slots of reads in a row. Only throttling goes higher. */
#define HL_THRESHOLD_CLIMB_LIMIT 176
/* Ten slots of reads in a row still pass. */
#define HL_THRESHOLD_CEILING 240

/* HSCC-Dyn's fetching threshold, in units of heat. */
struct hl_threshold {
	u32 value;
	u32 start;
	u32 starved_slots; /* in a row */
	bool rose; /* in the previous slot */
	u64 hotness; /* of the previous slot */
	s64 carried_benefit_ns;
};

/* What a slot showed. */
struct hl_threshold_input {
	u64 hotness; /* average access rate of the fast pages */
	s64 benefit_ns;
	u32 utilisation_percent;
	u32 utilisation_threshold;
	u32 write_heat;
	bool evicted;
	bool idle; /* the slot before moved nothing */
	bool starved; /* the threshold held back most of what was worth fetching */
};

void hl_threshold_init(struct hl_threshold *threshold, u32 value);
void hl_threshold_forget(struct hl_threshold *threshold);
bool hl_threshold_add_benefit(struct hl_threshold_input *slot, s64 benefit_ns, u64 moved_pages);
void hl_threshold_carry_benefit(struct hl_threshold *threshold, struct hl_threshold_input *slot);
bool hl_threshold_starves(const struct hl_threshold *threshold, const struct hl_claim *claim);
void hl_threshold_adjust(struct hl_threshold *threshold, const struct hl_threshold_input *slot);

#endif /* _HOTLIFT_POLICY_THRESHOLD_H */
