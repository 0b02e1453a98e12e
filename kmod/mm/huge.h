/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_HUGE_H
#define _HOTLIFT_MM_HUGE_H

#include "vet.h"

bool hl_huge_open(struct mm_struct *mm, unsigned long address);
unsigned long hl_huge_rejoin(struct mm_struct *mm, unsigned long address, unsigned long pfn);
bool hl_huge_split(struct folio *folio, const struct hl_mapping *mapping);
bool hl_huge_split_for_good(struct folio *folio, const struct hl_mapping *mapping);

#endif /* _HOTLIFT_MM_HUGE_H */
