/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_TIERS_H
#define _HOTLIFT_POLICY_TIERS_H

#include <linux/types.h>

#include "cost.h"
#include "speed.h"

void hl_tiers_costs(struct hl_costs *costs, const struct hl_figures *fast,
		    const struct hl_figures *slow, u32 write_weight_percent);

#endif /* _HOTLIFT_POLICY_TIERS_H */
