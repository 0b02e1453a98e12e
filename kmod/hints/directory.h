/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HINTS_DIRECTORY_H
#define _HOTLIFT_HINTS_DIRECTORY_H

#include <linux/refcount.h>
#include <linux/wait.h>
#include <linux/workqueue.h>
#include <linux/xarray.h>

#include "allowance.h"

#define HL_MAX_HELPERS 16
#define HL_UPKEEP_JIFFIES HZ

struct hl_helper {
	struct work_struct work;
	struct hl_directory *directory;
	bool awake; /* it is queued or running, and holds a reference */
};

/* A directory's part of one pair of tiers. */
struct hl_lodging {
	struct list_head recency; /* of entries that can be evicted, least recently used first */
	/* Frames that we freed wait in per-CPU lists, or are below the node's reserve. */
	u32 freed_pages;
	atomic_t wanted_pages; /* that the allowance had room for and the node had not */
};

/* The hinted pages of one address space. It is found under RCU. */
struct hl_directory {
	struct hlist_node by_mm;
	struct mm_struct *mm; /* holds mm_count */
	refcount_t references; /* one is the upkeep's */
	struct rcu_head rcu;
	struct delayed_work upkeep;
	struct hl_helper helpers[HL_MAX_HELPERS];
	wait_queue_head_t progress; /* woken when a chunk has been dealt with */

	/* Covers the rest, and all blocks and jobs. It is not held while pages move. */
	struct mutex lock;
	struct pid *pid;
	struct hl_allowance allowance;
	struct xarray blocks; /* by address, and read under RCU too */
	unsigned long upkeep_cursor;
	struct rb_root tasks; /* jobs, by id */
	u32 open_tasks;
	u64 jobs_made;
	struct list_head queue; /* jobs with chunks that nobody has taken yet */
	/* These are also read without the lock. */
	u64 slow_pages;
	u64 moved_pages[HL_TIERS];
	struct hl_lodging lodgings[];
};

/* Of one directory, or of all. */
struct hl_directory_totals {
	u64 directories;
	u64 pages[HL_TIERS];
	u64 pinned_pages;
	u64 moved_pages[HL_TIERS];
};

extern struct workqueue_struct *hl_directory_queue;

struct hl_directory *hl_directory_find(const struct mm_struct *mm);
struct hl_directory *hl_directory_get(const struct mm_struct *mm);
struct hl_directory *hl_directory_insert(struct hl_directory *fresh);
void hl_directory_remove(struct hl_directory *directory);
bool hl_directory_is_orphan(const struct hl_directory *directory);
struct hl_directory *hl_directories_take_orphan(void);
void hl_helper_wake(struct hl_helper *helper);
void hl_directory_wake_helpers(struct hl_directory *directory, u32 count);
int hl_directory_wait(struct hl_directory *directory);
void hl_directory_add_totals(const struct hl_directory *directory,
			     struct hl_directory_totals *totals);
void hl_directories_totals(struct hl_directory_totals *totals);
u64 hl_directories_take_wanted(u32 pair);
void hl_directories_close(void);
bool hl_directories_are_closing(void);
bool hl_directories_are_gone(void);

/* In directory_lifetime.c, which is above all that a directory holds. */
int hl_directories_init(void);
void hl_directories_uninit(void);
struct hl_directory *hl_directory_get_or_create(struct mm_struct *mm, struct pid *pid, kuid_t uid);
void hl_directory_put(struct hl_directory *directory);

static inline void hl_directory_renew(struct hl_directory *directory)
{
	lockdep_assert_held(&directory->lock);
	hl_allowance_renew(&directory->allowance, directory->pid, directory->mm);
}

#endif /* _HOTLIFT_HINTS_DIRECTORY_H */
