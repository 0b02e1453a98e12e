/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_HINTED_H
#define _HOTLIFT_MM_HINTED_H

#include <linux/mm_types.h>

/* How mm/ learns which pages the directories of hints keep for themselves. */
struct hl_hinted_ops {
	bool (*has_any)(const struct mm_struct *mm);
	/* Return: whether the table of @address has any. If so, @pages gets their bits. */
	bool (*in_table)(const struct mm_struct *mm, unsigned long address, unsigned long *pages);
};

/* It is set before the engine starts. */
extern const struct hl_hinted_ops *hl_hinted;

bool hl_hinted_within(const struct mm_struct *mm, unsigned long address, unsigned long pages);

#endif /* _HOTLIFT_MM_HINTED_H */
