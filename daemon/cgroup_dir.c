// SPDX-License-Identifier: GPL-2.0
#include <linux/magic.h>
#include <mntent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/vfs.h>

#include "cgroup_dir.h"
#include "report.h"

static char *join_if_cgroup(const char *mount, const char *path)
{
	struct statfs system;
	struct stat file;
	char *dir;

	if (asprintf(&dir, "%s/%s", mount, path) < 0)
		return report_if_null(NULL);
	if (!statfs(dir, &system) && system.f_type == CGROUP2_SUPER_MAGIC && !stat(dir, &file) &&
	    S_ISDIR(file.st_mode))
		return dir;
	free(dir);
	return NULL;
}

char *cgroup_dir_find(const char *path)
{
	FILE *mounts = setmntent("/proc/self/mounts", "re");
	char *dir = join_if_cgroup("", path);
	const struct mntent *mount;

	while (mounts && !dir && (mount = getmntent(mounts)))
		if (!strcmp(mount->mnt_type, "cgroup2"))
			dir = join_if_cgroup(mount->mnt_dir, path);
	if (mounts)
		endmntent(mounts);
	if (!dir)
		report_failure("there is no cgroup '%s' in the cgroup2 hierarchy", path);
	return dir;
}
