/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_PRELOAD_H
#define HOTLIFT_PRELOAD_H

/* Has every program run from here on load the adapters. Returns an exit status. */
int preload_adapters(void);

#endif /* HOTLIFT_PRELOAD_H */
