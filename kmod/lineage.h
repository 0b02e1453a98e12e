/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_LINEAGE_H
#define _HOTLIFT_LINEAGE_H

#include <linux/sched.h>

#define HL_NO_MARK (-1)

int hl_lineage_init(void);
void hl_lineage_uninit(void);
int hl_lineage_mark(struct pid *root, int mark, bool replace_all);
void hl_lineage_remark(int from, int to);
int hl_lineage_mark_of(struct task_struct *task);
void hl_lineage_reap(unsigned long *marks_in_use);

#endif /* _HOTLIFT_LINEAGE_H */
