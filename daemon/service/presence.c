// SPDX-License-Identifier: GPL-2.0
#include <sys/stat.h>

#include "presence.h"

uint64_t presence_of_module(void)
{
	struct stat folder;

	return stat(MODULE_FOLDER, &folder) ? 0 : folder.st_ino;
}
