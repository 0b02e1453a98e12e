/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HINTS_HINTS_H
#define _HOTLIFT_HINTS_HINTS_H

#include <linux/types.h>

struct mm_struct;

bool hl_hints_have_directory(const struct mm_struct *mm);
bool hl_hints_owned(const struct mm_struct *mm, unsigned long address, unsigned long *pages);
bool hl_hints_next_kept(const struct mm_struct *mm, unsigned long *address, bool in_use_too,
			u64 *chunks);
bool hl_hints_own_any(const struct mm_struct *mm, unsigned long address, unsigned long pages);
void hl_hints_begin_moves(int *gate);
void hl_hints_end_moves(int gate);
void hl_hints_notify(void);

#endif /* _HOTLIFT_HINTS_HINTS_H */
