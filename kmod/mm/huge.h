/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_HUGE_H
#define _HOTLIFT_MM_HUGE_H

#include <linux/mm_types.h>

bool hl_huge_open(struct mm_struct *mm, unsigned long address);
int hl_huge_rejoin(struct mm_struct *mm, unsigned long address, unsigned long pfn);

#endif /* _HOTLIFT_MM_HUGE_H */
