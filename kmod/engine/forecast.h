/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_ENGINE_FORECAST_H
#define _HOTLIFT_ENGINE_FORECAST_H

#include "policy/curve.h"
#include "slot.h"

/* What the latest slot expects of moves that were not made, and of memory that is not there. */
struct hl_forecast {
	u64 would_move_pages[HL_TIERS]; /* to that tier, but for the dry run */
	struct hl_curve curve;
};

bool hl_forecast_make(const struct hl_slot *slot);
void hl_forecast_get(struct hl_forecast *copy);

#endif /* _HOTLIFT_ENGINE_FORECAST_H */
