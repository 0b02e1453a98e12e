// SPDX-License-Identifier: MIT
#include <limits.h>
#include <mntent.h>
#include <stdio.h>
#include <string.h>

#include "cgroup.h"

const char *cgroup_strip_mount(const char *path, const char *mount_table)
{
	FILE *mounts = setmntent(mount_table, "re");
	struct mntent mount;
	char line[PATH_MAX];
	size_t longest = 0;

	if (!mounts)
		return path;
	while (getmntent_r(mounts, &mount, line, sizeof(line))) {
		size_t length = strlen(mount.mnt_dir);

		if (!strcmp(mount.mnt_type, "cgroup2") && length > longest &&
		    !strncmp(path, mount.mnt_dir, length) && (!path[length] || path[length] == '/'))
			longest = length;
	}
	endmntent(mounts);
	return longest && !path[longest] ? "/" : path + longest;
}
