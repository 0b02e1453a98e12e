/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_ENGINE_FIGURES_H
#define _HOTLIFT_ENGINE_FIGURES_H

#include "hotlift_genl.h"
#include "policy/curve.h"

/* What the latest passes expect of moves that were not made, and of memory that is not there. */
struct hl_forecast {
	u64 would_move_pages[HL_TIERS]; /* to that tier, but for the dry run */
	struct hl_curve curve;
};

int hl_figures_init(void);
void hl_figures_uninit(void);
void hl_figures_publish(void);
const u64 *hl_figures_of_pair(u32 pair);
void hl_figures_get_forecast(struct hl_forecast *copy);

#endif /* _HOTLIFT_ENGINE_FIGURES_H */
