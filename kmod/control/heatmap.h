/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_CONTROL_HEATMAP_H
#define _HOTLIFT_CONTROL_HEATMAP_H

#include <net/genetlink.h>

#include "mm/cells.h"

extern const struct nla_policy hl_heatmap_policy[HOTLIFT_HEATMAP_A_START + 1];

struct hl_cells *hl_heatmap_take(struct genl_info *info, bool privileged);

#endif /* _HOTLIFT_CONTROL_HEATMAP_H */
