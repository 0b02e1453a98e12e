/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_MOVE_H
#define _HOTLIFT_MM_MOVE_H

#include "batch.h"
#include "cache.h"

void hl_move_begin(struct hl_batch *batch);
void hl_move_add(struct hl_batch *batch, const struct hl_worker *worker, struct hl_cache *cache,
		 unsigned long pfn);
void hl_move_run(struct hl_batch *batch);

#endif /* _HOTLIFT_MM_MOVE_H */
