/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_PARK_H
#define _HOTLIFT_MM_PARK_H

#include "batch.h"

void hl_park(const struct hl_move *moves, u32 count);
void hl_unpark(const struct hl_move *move);

#endif /* _HOTLIFT_MM_PARK_H */
