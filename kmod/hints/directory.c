// SPDX-License-Identifier: GPL-2.0
/* The table of directories, and how the threads that use one wake and wait for each other. */
#include <linux/hashtable.h>
#include <linux/mm_types.h>
#include <linux/sched/signal.h>

#include "directory.h"

struct workqueue_struct *hl_directory_queue;

static DEFINE_HASHTABLE(directories, 8);
static DEFINE_MUTEX(directories_lock); /* for changing the table */
static bool unloading;

#define for_each_directory(directory, bucket) \
	hash_for_each_rcu(directories, bucket, directory, by_mm)

/* Return: the directory, valid until the RCU read-side section ends, or NULL. */
struct hl_directory *hl_directory_find(const struct mm_struct *mm)
{
	struct hl_directory *directory;

	hash_for_each_possible_rcu(directories, directory, by_mm, (unsigned long)mm)
		if (directory->mm == mm && refcount_read(&directory->references))
			return directory;
	return NULL;
}

struct hl_directory *hl_directory_get(const struct mm_struct *mm)
{
	struct hl_directory *directory;

	rcu_read_lock();
	directory = hl_directory_find(mm);
	if (directory && !refcount_inc_not_zero(&directory->references))
		directory = NULL;
	rcu_read_unlock();
	return directory;
}

/*
 * Enters @fresh in the table and starts its upkeep, unless its address space has a directory.
 * Return: that one with a reference, or NULL.
 */
struct hl_directory *hl_directory_insert(struct hl_directory *fresh)
{
	struct hl_directory *directory;

	mutex_lock(&directories_lock);
	directory = hl_directory_get(fresh->mm);
	if (!directory) {
		hash_add_rcu(directories, &fresh->by_mm, (unsigned long)fresh->mm);
		queue_delayed_work(hl_directory_queue, &fresh->upkeep, HL_UPKEEP_JIFFIES);
	}
	mutex_unlock(&directories_lock);
	return directory;
}

void hl_directory_remove(struct hl_directory *directory)
{
	mutex_lock(&directories_lock);
	hash_del_rcu(&directory->by_mm);
	mutex_unlock(&directories_lock);
}

bool hl_directory_is_orphan(const struct hl_directory *directory)
{
	return READ_ONCE(unloading) || !atomic_read(&directory->mm->mm_users);
}

/* Return: an orphan whose upkeep was waiting. The caller now has the upkeep's reference. */
struct hl_directory *hl_directories_take_orphan(void)
{
	struct hl_directory *directory, *orphan = NULL;
	int bucket;

	/* Not RCU: a directory keeps its address space only while it is in the table. */
	mutex_lock(&directories_lock);
	hash_for_each(directories, bucket, directory, by_mm) {
		if (hl_directory_is_orphan(directory) && cancel_delayed_work(&directory->upkeep)) {
			orphan = directory;
			break;
		}
	}
	mutex_unlock(&directories_lock);
	return orphan;
}

/* The caller has the directory's lock, as for the next two. */
void hl_helper_wake(struct hl_helper *helper)
{
	if (helper->awake)
		return;
	helper->awake = true;
	refcount_inc(&helper->directory->references);
	queue_work(hl_directory_queue, &helper->work);
}

void hl_directory_wake_helpers(struct hl_directory *directory, u32 count)
{
	u32 i;

	count = min3(count, directory->allowance.tunables.hint_helpers, (u32)HL_MAX_HELPERS);
	for (i = 0; i < count; i++)
		hl_helper_wake(&directory->helpers[i]);
}

/* Drops the lock until another thread has dealt with a chunk. Return: 0, or -EINTR if killed. */
int hl_directory_wait(struct hl_directory *directory)
{
	DEFINE_WAIT(wait);

	prepare_to_wait(&directory->progress, &wait, TASK_KILLABLE);
	mutex_unlock(&directory->lock);
	schedule();
	finish_wait(&directory->progress, &wait);
	mutex_lock(&directory->lock);
	return fatal_signal_pending(current) ? -EINTR : 0;
}

void hl_directory_add_totals(const struct hl_directory *directory,
			     struct hl_directory_totals *totals)
{
	int tier;

	totals->directories++;
	totals->pages[HL_FAST] += READ_ONCE(directory->allowance.kept_pages);
	totals->pages[HL_SLOW] += READ_ONCE(directory->slow_pages);
	totals->pinned_pages += READ_ONCE(directory->allowance.pinned_pages);
	for (tier = 0; tier < HL_TIERS; tier++)
		totals->moved_pages[tier] += READ_ONCE(directory->moved_pages[tier]);
}

void hl_directories_totals(struct hl_directory_totals *totals)
{
	const struct hl_directory *directory;
	int bucket;

	*totals = (struct hl_directory_totals){};
	rcu_read_lock();
	for_each_directory(directory, bucket)
		hl_directory_add_totals(directory, totals);
	rcu_read_unlock();
}

/* Return: the pages that directories have wanted of a fast node since the last call. */
u64 hl_directories_take_wanted(u32 pair)
{
	struct hl_directory *directory;
	u64 pages = 0;
	int bucket;

	rcu_read_lock();
	for_each_directory(directory, bucket)
		pages += atomic_xchg(&directory->lodgings[pair].wanted_pages, 0);
	rcu_read_unlock();
	return pages;
}

/* Makes every directory an orphan, and stops its helpers. */
void hl_directories_close(void)
{
	WRITE_ONCE(unloading, true);
}

bool hl_directories_are_closing(void)
{
	return READ_ONCE(unloading);
}

bool hl_directories_are_gone(void)
{
	bool empty;

	mutex_lock(&directories_lock);
	empty = hash_empty(directories);
	mutex_unlock(&directories_lock);
	return empty;
}
