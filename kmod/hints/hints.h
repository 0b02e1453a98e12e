/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HINTS_HINTS_H
#define _HOTLIFT_HINTS_HINTS_H

#include "mm/hinted.h"

extern const struct hl_hinted_ops hl_hints_ops;

bool hl_hints_next_kept(const struct mm_struct *mm, unsigned long *address, bool in_use_too,
			u64 *chunks);
void hl_hints_begin_moves(int *gate);
void hl_hints_end_moves(int gate);
void hl_hints_notify(void);

#endif /* _HOTLIFT_HINTS_HINTS_H */
