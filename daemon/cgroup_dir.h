/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_CGROUP_DIR_H
#define HOTLIFT_CGROUP_DIR_H

/*
 * The directory of the cgroup that --cgroup names, with or without the mount point.
 * The caller frees it. Returns NULL after reporting that there is none.
 */
char *cgroup_dir_find(const char *path);

#endif /* HOTLIFT_CGROUP_DIR_H */
