/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_ENGINE_ENGINE_H
#define _HOTLIFT_ENGINE_ENGINE_H

#include <linux/types.h>

int hl_engine_start(void);
void hl_engine_stop(void);
void hl_engine_notify_workloads(void);
void hl_engine_notify_user_limit(void);
void hl_engine_notify_tunables(void);
u64 hl_engine_uptime_ns(void);

#endif /* _HOTLIFT_ENGINE_ENGINE_H */
