/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_ENGINE_OOM_RELIEF_H
#define _HOTLIFT_ENGINE_OOM_RELIEF_H

#include <linux/sched.h>

#include "host/tunables.h"

void hl_relief_init(struct task_struct *engine_thread);
void hl_relief_uninit(void);
bool hl_relief_is_wanted(void);
bool hl_relief_give(const struct hl_tunables *tunables);

#endif /* _HOTLIFT_ENGINE_OOM_RELIEF_H */
