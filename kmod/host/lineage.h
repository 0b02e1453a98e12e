/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HOST_LINEAGE_H
#define _HOTLIFT_HOST_LINEAGE_H

#include <linux/sched.h>

#include "hotlift_genl.h"

#define HL_MARKS (HOTLIFT_MAX_WORKLOADS + 2)
#define HL_NO_MARK (-1)

int hl_lineage_init(void);
void hl_lineage_uninit(void);
int hl_lineage_mark(struct pid *root, int mark, bool (*yields)(int mark), u32 generations);
void hl_lineage_remark(int from, int to);
int hl_lineage_mark_of(struct task_struct *task);
bool hl_lineage_is_in_use(int mark);
void hl_lineage_reap(void);

#endif /* _HOTLIFT_HOST_LINEAGE_H */
