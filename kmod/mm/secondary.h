/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_SECONDARY_H
#define _HOTLIFT_MM_SECONDARY_H

#include <linux/mm_types.h>

/* What is to be unmapped from the secondary MMUs, for the flush that this brings. */
struct hl_secondary_flush {
	unsigned long start, end;
	u32 pair; /* whose pages are being armed */
	bool has_peers; /* which arm the other pages of the same tables */
};

bool hl_secondary_arm_table(struct hl_secondary_flush *flush, struct mm_struct *mm, pmd_t *pmd,
			    unsigned long start, unsigned long end);
bool hl_secondary_clear_huge(struct hl_secondary_flush *flush, struct mm_struct *mm, pmd_t pmd,
			     unsigned long address);
void hl_secondary_flush(const struct hl_secondary_flush *flush, struct mm_struct *mm);

#endif /* _HOTLIFT_MM_SECONDARY_H */
