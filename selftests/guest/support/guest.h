/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_GUEST_GUEST_H
#define HOTLIFT_GUEST_GUEST_H

#include <stdbool.h>

#define THP_DIR "/sys/kernel/mm/transparent_hugepage"

/* Stops the test unless it runs in a guest. */
void guest_require(void);
/* Makes the settings that patch the kernel's code. */
void guest_prepare(void);
/* Undoes whatever an earlier test left behind, and stops the kernel from moving pages itself. */
void guest_begin_test(void);
/* Takes anew the counts that the test's end is compared with. */
void guest_count_pages_in_use(void);
/*
 * Unloads the module, checks every byte of every workload and stops it, and
 * looks for leaked pages. Returns whether all is well, and says what is not.
 */
bool guest_end_test(bool failed);

/* Leaves the fast node room for about that much of a workload, until the test ends. */
void guest_leave_fast_room(long mib);
void guest_release_fast_node(void);

#endif /* HOTLIFT_GUEST_GUEST_H */
