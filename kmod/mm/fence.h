/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_FENCE_H
#define _HOTLIFT_MM_FENCE_H

#include <linux/mm_types.h>

bool hl_fence_covers(const struct vm_area_struct *vma);
void hl_fence_raise(struct mm_struct *mm, unsigned long address);
bool hl_fence_open(struct mm_struct *mm, unsigned long address);
bool hl_fence_remove_unwanted(bool splitting);
void hl_fence_uninit(void);

#endif /* _HOTLIFT_MM_FENCE_H */
