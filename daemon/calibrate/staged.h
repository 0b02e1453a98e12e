/* SPDX-License-Identifier: GPL-2.0 */
/* A file that is replaced whole or not at all, since programs may be reading it. */
#ifndef HOTLIFT_CALIBRATE_STAGED_H
#define HOTLIFT_CALIBRATE_STAGED_H

#include <stdio.h>

struct staged_file {
	const char *path;
	char *temporary;
	FILE *file;
};

/* Both return the exit status, having reported any failure. A missing last folder is made. */
int staged_open(struct staged_file *staged, const char *path);
int staged_commit(struct staged_file *staged);

/* Leaves the old file as it was. Does nothing after a commit, or if @staged is zeroed. */
void staged_discard(struct staged_file *staged);

#endif /* HOTLIFT_CALIBRATE_STAGED_H */
