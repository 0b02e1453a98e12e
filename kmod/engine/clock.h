/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_ENGINE_CLOCK_H
#define _HOTLIFT_ENGINE_CLOCK_H

#include <linux/ktime.h>

/* Spreads work out so that it takes a given share of a CPU. */
struct hl_pace {
	u32 budget_permille;
	u64 not_before_ns;
};

bool hl_called_away(void);
bool hl_sleep_until(u64 deadline_ns);
void hl_pace_charge(struct hl_pace *pace, u64 start_ns, u64 work_ns);
u64 hl_cpu_time_ns(void);

#endif /* _HOTLIFT_ENGINE_CLOCK_H */
