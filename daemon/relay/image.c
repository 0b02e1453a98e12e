// SPDX-License-Identifier: GPL-2.0
/* An open /proc/PID/maps stays with the address space that it was opened on. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "image.h"

bool image_lives(int image)
{
	char byte;

	return pread(image, &byte, 1, 0) == 1;
}

/* It lives on after the owner was read, so that owner is its own. */
static int open_in(int folder, uid_t uid)
{
	int image = openat(folder, "maps", O_RDONLY | O_CLOEXEC);
	int err = image < 0 ? -errno : 0;
	struct stat status;

	if (!fstat(folder, &status) && status.st_uid != uid)
		err = -EPERM;
	if (image < 0)
		return err;
	if (!image_lives(image))
		err = -ESRCH;
	if (err)
		close(image);
	return err ?: image;
}

int image_open(pid_t pid, uid_t uid, struct refusal *refusal)
{
	int folder, image;
	char path[32];

	snprintf(path, sizeof(path), "/proc/%d", pid);
	folder = open(path, O_PATH | O_CLOEXEC);
	image = folder < 0 ? -errno : open_in(folder, uid);
	if (folder >= 0)
		close(folder);
	if (image == -ENOENT || image == -ESRCH)
		return hint_refuse(refusal, -ESRCH, "there is no process %d", pid);
	if (image == -EPERM)
		return hint_refuse(refusal, image, "process %d is another user's", pid);
	if (image < 0)
		return hint_refuse(refusal, image, "cannot look at process %d: %s", pid,
				   strerror(-image));
	return image;
}

bool image_shares_pids(pid_t pid)
{
	struct stat ours, theirs;
	char path[32];

	snprintf(path, sizeof(path), "/proc/%d/ns/pid", pid);
	return !stat("/proc/self/ns/pid", &ours) && !stat(path, &theirs) &&
	       ours.st_ino == theirs.st_ino;
}
