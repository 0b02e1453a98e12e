/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_TRACE_H
#define _HOTLIFT_MM_TRACE_H

#include "batch.h"
#include "tracepoints.h"

void hl_trace_folio(const struct hl_batch *batch, const struct hl_move *move,
		    enum hotlift_skip_attr verdict);
void hl_trace_fixed(struct mm_struct *mm, unsigned long address, unsigned long pfn, u32 pages,
		    enum hl_tier tier, enum hotlift_skip_attr verdict);

#endif /* _HOTLIFT_MM_TRACE_H */
