/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_GUEST_DISK_H
#define HOTLIFT_GUEST_DISK_H

#define DISK_DIR "/tmp/disk"

/* The suite gives the guest two scratch drives. A RAM disk would take up the fast node. */
void disk_mount(void);
void disk_swap_on(void);
void disk_swap_off(void);

#endif /* HOTLIFT_GUEST_DISK_H */
