// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "balancing.h"
#include "files.h"
#include "log.h"

#define MODE_BYTES 16

int balancing_stop(const char *sysctl, const char *copy)
{
	char mode[MODE_BYTES];
	int err = files_read_line(sysctl, mode, sizeof(mode));

	/* A kernel may be built without it. */
	if (err == -ENOENT || (!err && !strcmp(mode, "0")))
		return 0;
	if (!err)
		err = files_replace(copy, mode);
	if (err)
		return err;
	err = files_write(sysctl, "0");
	if (err)
		unlink(copy);
	else
		log_line("turned off the kernel's NUMA balancing, which was %s", mode);
	return err;
}

int balancing_restore(const char *sysctl, const char *copy)
{
	char mode[MODE_BYTES];
	int err = files_read_line(copy, mode, sizeof(mode));

	if (err)
		return err == -ENOENT ? 0 : err;
	err = files_write(sysctl, mode);
	if (err)
		return err;
	log_line("restored the kernel's NUMA balancing to %s", mode);
	return unlink(copy) ? -errno : 0;
}
