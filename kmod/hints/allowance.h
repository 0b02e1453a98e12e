/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HINTS_ALLOWANCE_H
#define _HOTLIFT_HINTS_ALLOWANCE_H

#include <linux/uidgid.h>

#include "host/tunables.h"
#include "host/workload.h"
#include "policy/bucket.h"

/* Directories that share some fast memory: an enrolled workload's, or a user's. */
struct hl_hint_group {
	atomic_t directories;
	atomic_long_t kept_pages;
	atomic_long_t pinned_pages;
	atomic_long_t gained_pages; /* ever, from the scanner, which may still be counting them */
	/* Of a workload's. The engine collects the first and sets the others. */
	atomic_long_t moved_pages[HL_TIERS];
	u64 scanned_fast_pages;
	u64 scanned_hot_pages;
	long gained_before_scan;
};

struct hl_user {
	struct hlist_node by_uid;
	kuid_t uid;
	u32 directories; /* under the lock of the table of users */
	atomic_long_t metadata_bytes;
	atomic_t profiles; /* under way */
	struct hl_hint_group group;
	spinlock_t buckets_lock;
	struct hl_bucket ranges;
	struct hl_bucket copies;
};

/* What a directory may take, and by what settings. Only its lock's holder uses it. */
struct hl_allowance {
	struct hl_user *user;
	struct hl_hint_group *group;
	u64 group_pages; /* for all who share the group */
	/* In a workload that a user made, it draws on the user's group as well. */
	bool by_user;
	u64 share_pages; /* of that group */
	u64 unscanned_pages; /* what the scanner's fast pages leave of the workload's limit */
	u64 doubtful_pages; /* set aside for the scanner's hot pages, but perhaps ours by now */
	bool managed;
	struct hl_tunables tunables;
	int generation;
	unsigned long renewed_at; /* in jiffies */
	u64 kept_pages;
	u64 pinned_pages;
};

extern struct hl_hint_group hl_workload_hint_groups[HL_ACCOUNTS];

void hl_hint_group_forget(struct hl_hint_group *group);
int hl_allowance_init(struct hl_allowance *allowance, kuid_t uid);
void hl_allowance_uninit(struct hl_allowance *allowance);
void hl_allowance_renew(struct hl_allowance *allowance, struct pid *pid, struct mm_struct *mm);
void hl_allowances_outdate(void);
bool hl_allowances_are_as_of(int renewed_in);
s64 hl_allowance_room(const struct hl_allowance *allowance);
s64 hl_allowance_free_room(const struct hl_allowance *allowance);
s64 hl_allowance_excess(const struct hl_allowance *allowance);
s64 hl_allowance_pin_room(const struct hl_allowance *allowance);
void hl_allowance_charge(struct hl_allowance *allowance, long kept_pages, long pinned_pages);
bool hl_allowance_take_ranges(struct hl_allowance *allowance, u32 ranges);
bool hl_allowance_take_copies(struct hl_allowance *allowance, u32 pages);
void *hl_allowance_alloc(struct hl_allowance *allowance, size_t bytes);
void hl_allowance_repay(struct hl_allowance *allowance, size_t bytes);
u64 hl_allowances_metadata_bytes(void);

#endif /* _HOTLIFT_HINTS_ALLOWANCE_H */
