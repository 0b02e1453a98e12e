/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HOST_HMAT_H
#define _HOTLIFT_HOST_HMAT_H

#include "policy/tiers.h"

void hl_hmat_figures(int initiator_nid, int target_nid, struct hl_figures *figures);

#endif /* _HOTLIFT_HOST_HMAT_H */
