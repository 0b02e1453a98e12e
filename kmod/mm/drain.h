/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_DRAIN_H
#define _HOTLIFT_MM_DRAIN_H

void hl_drain_init(void);
void hl_drain_uninit(void);
void hl_drain_soon(void);
void hl_drain_and_wait(void);

#endif /* _HOTLIFT_MM_DRAIN_H */
