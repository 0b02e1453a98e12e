/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_ACCOUNT_ID_H
#define _HOTLIFT_POLICY_ACCOUNT_ID_H

#include <linux/types.h>

#include "hotlift_genl.h"

/* Accounts are numbered: one for each enrolled workload, and one that all others share. */
#define HL_COMMON_ACCOUNT 0
#define HL_ACCOUNTS (HOTLIFT_MAX_WORKLOADS + 1)

struct hl_budget {
	u64 limit_pages; /* or U64_MAX */
	u64 min_pages;
	u32 priority;
	bool sizes_itself;
};

#endif /* _HOTLIFT_POLICY_ACCOUNT_ID_H */
