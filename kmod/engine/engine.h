/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_ENGINE_ENGINE_H
#define _HOTLIFT_ENGINE_ENGINE_H

#include <linux/types.h>

int hl_engine_start(void);
void hl_engine_stop(void);
void hl_engine_notify(void);
bool hl_engine_begin_moves(void);
void hl_engine_end_moves(void);
u64 hl_engine_uptime_ns(void);

#endif /* _HOTLIFT_ENGINE_ENGINE_H */
