/* SPDX-License-Identifier: GPL-2.0 */
/* The daemon's folder, which lasts until the host restarts. */
#ifndef HOTLIFT_RUNTIME_H
#define HOTLIFT_RUNTIME_H

#include <limits.h>
#include <stdbool.h>

#define RUNTIME_FOLDER "/run/hotlift"
#define RUNTIME_SOCKET "hints.sock"

struct runtime {
	int lock;
	char socket[PATH_MAX];
	char ledger[PATH_MAX];
	char balancing[PATH_MAX];
};

/* Makes the folder if need be, and keeps other daemons out of it. Reports a failure. */
bool runtime_claim(struct runtime *runtime, const char *folder);
void runtime_release(struct runtime *runtime);

#endif /* HOTLIFT_RUNTIME_H */
