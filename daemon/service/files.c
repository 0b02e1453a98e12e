// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "files.h"

int files_read_line(const char *path, char *text, size_t size)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	ssize_t length;

	*text = '\0';
	if (fd < 0)
		return -errno;
	length = read(fd, text, size - 1);
	if (length < 0)
		length = -errno;
	else
		text[length - (length && text[length - 1] == '\n')] = '\0';
	close(fd);
	return length < 0 ? (int)length : 0;
}

static int write_with(const char *path, const char *text, int flags)
{
	int fd = open(path, O_WRONLY | O_TRUNC | O_CLOEXEC | flags, 0600);
	int err;

	if (fd < 0)
		return -errno;
	err = dprintf(fd, "%s\n", text) < 0 ? -errno : 0;
	close(fd);
	return err;
}

int files_write(const char *path, const char *text)
{
	return write_with(path, text, 0);
}

int files_replace(const char *path, const char *text)
{
	char draft[PATH_MAX];
	int err;

	if (snprintf(draft, sizeof(draft), "%s.new", path) >= (int)sizeof(draft))
		return -ENAMETOOLONG;
	err = write_with(draft, text, O_CREAT | O_NOFOLLOW);
	if (!err && rename(draft, path))
		err = -errno;
	return err;
}
