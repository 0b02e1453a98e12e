/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_PRESENCE_H
#define HOTLIFT_PRESENCE_H

#include <stdint.h>

#define MODULE_FOLDER "/sys/module/hotlift"

/*
 * A number that differs for each load of the module, or 0 while there is none.
 * Asking over netlink instead would have the kernel run modprobe every time.
 */
uint64_t presence_of_module(void);

#endif /* HOTLIFT_PRESENCE_H */
