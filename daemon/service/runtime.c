// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "log.h"
#include "runtime.h"

/* Every user must reach the socket, whatever the umask. */
#define FOLDER_MODE 0755

bool runtime_claim(struct runtime *runtime, const char *folder)
{
	char lock[PATH_MAX];

	snprintf(lock, sizeof(lock), "%s/lock", folder);
	snprintf(runtime->socket, sizeof(runtime->socket), "%s/" RUNTIME_SOCKET, folder);
	snprintf(runtime->ledger, sizeof(runtime->ledger), "%s/ledger.json", folder);
	snprintf(runtime->balancing, sizeof(runtime->balancing), "%s/numa_balancing", folder);
	if (mkdir(folder, FOLDER_MODE) ? errno != EEXIST : chmod(folder, FOLDER_MODE)) {
		log_line("cannot make %s: %s", folder, strerror(errno));
		return false;
	}
	/* Not the folder itself, which any user could lock. */
	runtime->lock = open(lock, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0600);
	if (runtime->lock < 0) {
		log_line("cannot open %s: %s", lock, strerror(errno));
		return false;
	}
	if (!flock(runtime->lock, LOCK_EX | LOCK_NB))
		return true;
	log_line("another daemon is running in %s", folder);
	runtime_release(runtime);
	return false;
}

void runtime_release(struct runtime *runtime)
{
	close(runtime->lock);
}
