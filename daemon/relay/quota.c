// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <sys/param.h>

#include "quota.h"
#include "service/clock.h"

/* A user's entry outlasts its connections, so reconnecting earns no new burst. */
static struct quota_user *entry_of(struct quota *quota, uid_t uid)
{
	struct quota_user *stalest = NULL;

	for (struct quota_user *user = quota->users; user < quota->users + QUOTA_MAX_CONNECTIONS;
	     user++) {
		if (user->uid == uid)
			return user;
		if (!user->connections && (!stalest || user->refilled_ms < stalest->refilled_ms))
			stalest = user;
	}
	if (stalest)
		*stalest = (struct quota_user){ .uid = uid };
	return stalest;
}

struct quota_user *quota_admit(struct quota *quota, uid_t uid, struct refusal *refusal)
{
	struct quota_user *user = NULL;

	pthread_mutex_lock(&quota->lock);
	if (quota->connections < QUOTA_MAX_CONNECTIONS)
		user = entry_of(quota, uid);
	if (!user) {
		hint_refuse(refusal, 0, "the relay has %d connections already",
			    QUOTA_MAX_CONNECTIONS);
	} else if (user->connections == QUOTA_USER_CONNECTIONS) {
		hint_refuse(refusal, 0, "this user has %d connections already",
			    QUOTA_USER_CONNECTIONS);
		user = NULL;
	} else {
		user->connections++;
		quota->connections++;
	}
	pthread_mutex_unlock(&quota->lock);
	return user;
}

void quota_leave(struct quota *quota, struct quota_user *user)
{
	pthread_mutex_lock(&quota->lock);
	user->connections--;
	quota->connections--;
	pthread_mutex_unlock(&quota->lock);
}

int quota_take_line(struct quota *quota, struct quota_user *user, int64_t now_ms)
{
	int err = -EAGAIN;

	pthread_mutex_lock(&quota->lock);
	if (now_ms > user->refilled_ms) {
		user->lines_left += (now_ms - user->refilled_ms) * (QUOTA_LINES_PER_S / MS_PER_S);
		user->lines_left = MIN(user->lines_left, QUOTA_LINES_PER_S);
		user->refilled_ms = now_ms;
	}
	if (user->lines_left) {
		user->lines_left--;
		err = 0;
	}
	pthread_mutex_unlock(&quota->lock);
	return err;
}
