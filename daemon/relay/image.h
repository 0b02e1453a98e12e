/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A handle on one address space. Unlike a pid it never comes to mean another
 * process, and unlike a pidfd it also tells of an exec.
 */
#ifndef HOTLIFT_IMAGE_H
#define HOTLIFT_IMAGE_H

#include <stdbool.h>

#include "hint_line.h"

/* Returns a descriptor, or a negative errno: -EPERM unless @uid owns the process. */
int image_open(pid_t pid, uid_t uid, struct refusal *refusal);
bool image_lives(int image);

/* Whether process numbers mean to @pid what they mean to the daemon. */
bool image_shares_pids(pid_t pid);

#endif /* HOTLIFT_IMAGE_H */
