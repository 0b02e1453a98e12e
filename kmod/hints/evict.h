/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HINTS_EVICT_H
#define _HOTLIFT_HINTS_EVICT_H

#include "mover.h"
#include "job.h"

u32 hl_evict_oldest(struct hl_mover *mover, u32 pair, u32 pages);
int hl_evict_piece(struct hl_mover *mover, const struct hl_piece *piece);

#endif /* _HOTLIFT_HINTS_EVICT_H */
