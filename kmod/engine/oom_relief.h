/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_ENGINE_OOM_RELIEF_H
#define _HOTLIFT_ENGINE_OOM_RELIEF_H

#include <linux/types.h>

void hl_oom_relief_init(bool (*ask)(void));
void hl_oom_relief_uninit(void);
void hl_oom_relief_give(u64 pause_ns);

#endif /* _HOTLIFT_ENGINE_OOM_RELIEF_H */
