/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_EXCHANGE_H
#define _HOTLIFT_MM_EXCHANGE_H

#include "batch.h"

void hl_exchange(struct hl_batch *batch);

#endif /* _HOTLIFT_MM_EXCHANGE_H */
