/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_CONTROL_LISTING_H
#define _HOTLIFT_CONTROL_LISTING_H

#include <linux/uidgid.h>

#include "host/workload.h"

/* What status says of an enrolled workload or of another managed process. */
struct hl_listing_entry {
	bool enrolled;
	bool by_user;
	pid_t pid; /* in the reader's namespace; 0 if it is out of sight or a cgroup */
	char *cgroup_path;
	char group[HOTLIFT_MAX_WORD_LEN + 1];
	char name[TASK_COMM_LEN];
	kuid_t uid;
	u32 processes;
	bool foreign; /* one of its processes is not the reader's */
	struct hl_budget budget;
	struct hl_usage usage;
};

/* A snapshot of the workloads, taken on a reader's behalf. */
struct hl_listing {
	u32 count;
	struct hl_listing_entry entries[];
};

struct hl_listing *hl_listing_take(bool privileged);
void hl_listing_free(struct hl_listing *listing);

#endif /* _HOTLIFT_CONTROL_LISTING_H */
