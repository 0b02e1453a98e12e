/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HOST_USER_LIMIT_H
#define _HOTLIFT_HOST_USER_LIMIT_H

#include <linux/cred.h>

struct netlink_ext_ack;

int hl_user_limit_init(void);
void hl_user_limit_uninit(void);
int hl_user_limit_lower(pid_t number, u64 limit_pages, struct netlink_ext_ack *extack);

/* A set-uid program is not its caller's own. */
static inline bool hl_cred_is_callers(const struct cred *cred)
{
	kuid_t caller = current_euid();

	return uid_eq(cred->uid, caller) && uid_eq(cred->euid, caller) &&
	       uid_eq(cred->suid, caller);
}

#endif /* _HOTLIFT_HOST_USER_LIMIT_H */
