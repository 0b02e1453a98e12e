/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HINTS_EVICT_H
#define _HOTLIFT_HINTS_EVICT_H

#include "porter.h"
#include "ticket.h"

u32 hl_evict_oldest(struct hl_porter *porter, u32 pair, u32 pages);
int hl_evict_piece(struct hl_porter *porter, const struct hl_piece *piece);

#endif /* _HOTLIFT_HINTS_EVICT_H */
