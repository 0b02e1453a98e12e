/* SPDX-License-Identifier: GPL-2.0 */
/* Each user's share of the relay. Any thread may call these. */
#ifndef HOTLIFT_QUOTA_H
#define HOTLIFT_QUOTA_H

#include <pthread.h>

#include "hint_line.h"

#define QUOTA_MAX_CONNECTIONS 512
#define QUOTA_USER_CONNECTIONS 64
#define QUOTA_LINES_PER_S 100000 /* of one user, and also the largest burst */

struct quota_user {
	uid_t uid;
	unsigned int connections;
	int64_t lines_left;
	int64_t refilled_ms;
};

/* Initialise the lock, and zero the rest. */
struct quota {
	pthread_mutex_t lock; /* covers all of it */
	unsigned int connections;
	struct quota_user users[QUOTA_MAX_CONNECTIONS];
};

/* Counts a connection. Returns NULL if it is one too many. */
struct quota_user *quota_admit(struct quota *quota, uid_t uid, struct refusal *refusal);
void quota_leave(struct quota *quota, struct quota_user *user);

/* Counts a line. Returns -EAGAIN if it comes too soon. */
int quota_take_line(struct quota *quota, struct quota_user *user, int64_t now_ms);

#endif /* HOTLIFT_QUOTA_H */
