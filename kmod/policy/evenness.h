/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_EVENNESS_H
#define _HOTLIFT_POLICY_EVENNESS_H

#include "state.h"

bool hl_has_hot_minority(const struct hl_frame *frames, u32 count);
u64 hl_mean_rate(const struct hl_worker *worker, const struct hl_frame *frames, u32 count,
		 enum hl_tier tier);

#endif /* _HOTLIFT_POLICY_EVENNESS_H */
