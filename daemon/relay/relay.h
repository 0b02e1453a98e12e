/* SPDX-License-Identifier: GPL-2.0 */
/* Takes hints as lines of text on a Unix socket. A hint may wait, so each client has a thread. */
#ifndef HOTLIFT_RELAY_H
#define HOTLIFT_RELAY_H

#include "service/health.h"

struct relay;

/* Replaces whatever is at @path. Reports a failure, and returns NULL. */
struct relay *relay_start(const char *path, struct health *health);

/* Returns when every client's tasks are cancelled. Takes NULL. */
void relay_stop(struct relay *relay);

#endif /* HOTLIFT_RELAY_H */
