/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_FENCE_H
#define _HOTLIFT_MM_FENCE_H

#include <linux/mm_types.h>

void hl_fence_raise(struct mm_struct *mm, unsigned long address);
void hl_fence_open(struct mm_struct *mm, unsigned long address);
bool hl_fence_covers(struct mm_struct *mm, unsigned long address);
void hl_fence_remove_unwanted(bool splitting);

#endif /* _HOTLIFT_MM_FENCE_H */
