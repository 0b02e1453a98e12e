/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_EFFORT_H
#define _HOTLIFT_POLICY_EFFORT_H

#include <linux/types.h>

#include "constants.h"

#define HL_FULL_EFFORT 1000

/* How hard one account is sampled. It starts as zeros. */
struct hl_effort {
	u32 permille; /* of the scan budget; 0 once settled */
	u32 search_passes; /* that are left at full effort */
	bool found; /* a gain, by the latest pass */
	u64 pass_cost_ns; /* so far */
	u64 last_pass_cost_ns;
	u64 wasted_ns; /* on searches that moved nothing, and not yet forgiven */
	u64 owed_ns; /* work since the latest slice was armed */
	u64 slice_cost_ns; /* a running average of that */
	u64 next_ns; /* when the next slice is due */
};

struct hl_effort_input {
	u64 gain; /* of the plan, as a value */
	u64 slow_value;
	u64 worth_ns; /* what that gain would save within the payback time */
	u64 forgiven_ns;
	bool moved; /* during the pass */
	bool unfinished; /* something other than a gain needs the next pass soon */
};

bool hl_effort_search(struct hl_effort *effort, u64 now_ns);
void hl_effort_charge(struct hl_effort *effort, u64 cost_ns);
void hl_effort_pace(struct hl_effort *effort, u64 now_ns, u64 share_ppm, u64 least_gap_ns);
void hl_effort_end_pass(struct hl_effort *effort, const struct hl_effort_input *pass);

#endif /* _HOTLIFT_POLICY_EFFORT_H */
