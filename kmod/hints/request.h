/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HINTS_REQUEST_H
#define _HOTLIFT_HINTS_REQUEST_H

#include <net/genetlink.h>

#include "hotlift_hints.h"

extern const struct nla_policy hl_hint_policy[__HOTLIFT_HINT_A_COUNT];

int hl_hint_request(const struct genl_family *family, struct genl_info *info, bool privileged);

#endif /* _HOTLIFT_HINTS_REQUEST_H */
