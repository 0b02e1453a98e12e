/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_SESSION_H
#define HOTLIFT_SESSION_H

#include <sys/socket.h>

#include "quota.h"
#include "service/health.h"

/* A connection that was admitted. */
struct client {
	int socket;
	struct ucred sender;
	struct quota *quota;
	struct quota_user *user;
	struct health *health;
};

/* Answers its lines until it or its process is gone, and then cancels its tasks. */
void session_serve(const struct client *client);

#endif /* HOTLIFT_SESSION_H */
