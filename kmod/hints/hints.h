/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HINTS_HINTS_H
#define _HOTLIFT_HINTS_HINTS_H

#include <linux/types.h>

struct mm_struct;

/* What the scanner has to hear of. */
enum hl_hint_news {
	HL_NEWS_OWNERS, /* pages have passed between it and a directory */
	HL_NEWS_SHORTAGE /* a directory has found its fast node full for the first time */
};

void hl_hints_tell_scanner(enum hl_hint_news news);
bool hl_hints_take_news(enum hl_hint_news news);
bool hl_hints_have_directory(const struct mm_struct *mm);
bool hl_hints_owned(const struct mm_struct *mm, unsigned long address, unsigned long *pages);
bool hl_hints_next_kept(const struct mm_struct *mm, unsigned long *address, bool in_use_too,
			u64 *chunks);
bool hl_hints_own_any(const struct mm_struct *mm, unsigned long address, unsigned long pages);
void hl_hints_begin_moves(int *gate);
void hl_hints_end_moves(int gate);
void hl_hints_notify(void);

#endif /* _HOTLIFT_HINTS_HINTS_H */
