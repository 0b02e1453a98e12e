/* SPDX-License-Identifier: MIT */
#ifndef HOTLIFT_LIB_CGROUP_H
#define HOTLIFT_LIB_CGROUP_H

/*
 * Returns the part of @path below the deepest cgroup2 mount in @mount_table,
 * or all of @path if it lies under none.
 */
const char *cgroup_strip_mount(const char *path, const char *mount_table);

#endif /* HOTLIFT_LIB_CGROUP_H */
