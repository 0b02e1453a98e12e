/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_CELLS_H
#define _HOTLIFT_MM_CELLS_H

#include <linux/mm_types.h>

#include "hotlift_genl.h"

#define HL_MAX_CELLS 128

/* The tier and the heat of a stretch of one address space. */
struct hl_cells {
	unsigned long cell_bytes; /* a power of two */
	bool privileged; /* may see the heat of pages that other users can map */
	unsigned long address; /* where to start, and afterwards where to go on */
	u32 count;
	u64 values[HL_MAX_CELLS][__HOTLIFT_CELL_A_COUNT];
};

bool hl_cells_read(struct hl_cells *cells, struct mm_struct *mm);

#endif /* _HOTLIFT_MM_CELLS_H */
