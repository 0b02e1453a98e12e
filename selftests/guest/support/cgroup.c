// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cgroup.h"
#include "util.h"

#define KEEPER CGROUP_ROOT "/keeper"

/*
 * The first cpuset and the end of the last one patch the page allocator's code, so one
 * stays. ../prepare.c says why, and makes it sooner for a suite.
 */
void cgroups_prepare(void)
{
	file_write("+cpuset +memory", CGROUP_ROOT "/cgroup.subtree_control");
	must(!mkdir(KEEPER, 0755) || errno == EEXIST, KEEPER);
}

void cgroup_create(const char *path)
{
	char directory[PATH_MAX];

	snprintf(directory, sizeof(directory), CGROUP_ROOT "%s", path);
	must(!mkdir(directory, 0755), directory);
}

void cgroup_enter(const char *path, pid_t pid)
{
	char text[16];

	snprintf(text, sizeof(text), "%d", pid);
	file_write(text, CGROUP_ROOT "%s/cgroup.procs", path);
}

static int remove_group(const char *path, const struct stat *stat, int kind, struct FTW *walk)
{
	if (kind == FTW_DP && walk->level && strcmp(path, KEEPER))
		must(EVENTUALLY(!rmdir(path)), path);
	return 0;
}

void cgroups_remove(void)
{
	must(!nftw(CGROUP_ROOT, remove_group, 8, FTW_DEPTH | FTW_PHYS), CGROUP_ROOT);
}
