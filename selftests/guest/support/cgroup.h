/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_GUEST_CGROUP_H
#define HOTLIFT_GUEST_CGROUP_H

#include <sys/types.h>

#define CGROUP_ROOT "/sys/fs/cgroup"

/* Paths start with a slash and lie below the root. */
void cgroup_create(const char *path);
void cgroup_enter(const char *path, pid_t pid);
void cgroups_prepare(void);
/* Removes the cgroups that tests made. They must be empty. */
void cgroups_remove(void);

#endif /* HOTLIFT_GUEST_CGROUP_H */
