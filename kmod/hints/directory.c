// SPDX-License-Identifier: GPL-2.0
/*
 * The directories and their lifetime. A directory belongs to an address space, so
 * an exec ends it as an exit does. Its upkeep notices either within a second.
 */
#include <linux/hashtable.h>
#include <linux/sched/mm.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "block.h"
#include "directory.h"
#include "helpers.h"
#include "host/topology.h"
#include "mover.h"
#include "profile.h"
#include "task.h"
#include "upkeep.h"

#define UPKEEP_JIFFIES HZ

struct workqueue_struct *hl_directory_queue;

static DEFINE_HASHTABLE(directories, 8);
static DEFINE_MUTEX(directories_lock); /* for changing the table */
static bool unloading;

#define for_each_directory(directory, bucket) \
	hash_for_each_rcu(directories, bucket, directory, by_mm)

static size_t directory_bytes(void)
{
	return sizeof(struct hl_directory) + hl_topology.most_pairs * sizeof(struct hl_lodging);
}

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

static void destroy(struct hl_directory *directory)
{
	mutex_lock(&directories_lock);
	hash_del_rcu(&directory->by_mm);
	mutex_unlock(&directories_lock);

	mutex_lock(&directory->lock);
	hl_tasks_end_all(directory);
	hl_jobs_dequeue_all(directory);
	hl_blocks_free_all(directory);
	mutex_unlock(&directory->lock);
	hl_allowance_repay(&directory->allowance, directory_bytes());
	hl_allowance_uninit(&directory->allowance);
	put_pid(directory->pid);
	mmdrop(directory->mm);
	kvfree_rcu(directory, rcu);
}

void hl_directory_put(struct hl_directory *directory)
{
	if (refcount_dec_and_test(&directory->references))
		destroy(directory);
}

static bool is_orphan(const struct hl_directory *directory)
{
	return READ_ONCE(unloading) || !atomic_read(&directory->mm->mm_users);
}

static void run_upkeep(struct work_struct *work)
{
	struct hl_directory *directory = container_of(work, struct hl_directory, upkeep.work);
	bool unused;

	if (is_orphan(directory)) {
		hl_directory_put(directory);
		return;
	}
	mutex_lock(&directory->lock);
	hl_upkeep_run(directory);
	/* Whoever is about to add to it holds a reference. */
	unused = xa_empty(&directory->blocks) && !directory->open_tasks &&
		 refcount_dec_if_one(&directory->references);
	mutex_unlock(&directory->lock);
	if (unused)
		destroy(directory);
	else
		queue_delayed_work(hl_directory_queue, &directory->upkeep, UPKEEP_JIFFIES);
}

/* Return: an orphan whose upkeep was waiting. The caller now has the upkeep's reference. */
static struct hl_directory *take_orphan(void)
{
	struct hl_directory *directory, *orphan = NULL;
	int bucket;

	/* Not RCU: a directory keeps its address space only while it is in the table. */
	mutex_lock(&directories_lock);
	hash_for_each(directories, bucket, directory, by_mm) {
		if (is_orphan(directory) && cancel_delayed_work(&directory->upkeep)) {
			orphan = directory;
			break;
		}
	}
	mutex_unlock(&directories_lock);
	return orphan;
}

/* So that a process need not wait for what its predecessor held. */
static void reap_orphans(void)
{
	struct hl_directory *orphan;

	while ((orphan = take_orphan()))
		hl_directory_put(orphan);
}

static struct hl_directory *create(struct mm_struct *mm, struct pid *pid, kuid_t uid)
{
	struct hl_allowance allowance = {};
	struct hl_directory *directory;
	int err = hl_allowance_init(&allowance, uid);
	u32 i;

	if (err)
		return ERR_PTR(err);
	directory = hl_allowance_alloc(&allowance, directory_bytes());
	if (IS_ERR(directory)) {
		hl_allowance_uninit(&allowance);
		return directory;
	}
	mmgrab(mm);
	directory->mm = mm;
	directory->pid = get_pid(pid);
	directory->allowance = allowance;
	refcount_set(&directory->references, 2);
	INIT_DELAYED_WORK(&directory->upkeep, run_upkeep);
	hl_helpers_init(directory);
	init_waitqueue_head(&directory->progress);
	mutex_init(&directory->lock);
	xa_init_flags(&directory->blocks, XA_FLAGS_ACCOUNT);
	INIT_LIST_HEAD(&directory->queue);
	for (i = 0; i < hl_topology.most_pairs; i++)
		INIT_LIST_HEAD(&directory->lodgings[i].recency);
	return directory;
}

/* Return: the directory of @mm with a reference, or an error. */
struct hl_directory *hl_directory_get_or_create(struct mm_struct *mm, struct pid *pid, kuid_t uid)
{
	struct hl_directory *directory = hl_directory_get(mm), *fresh;

	if (directory)
		return directory;
	reap_orphans();
	fresh = create(mm, pid, uid);
	if (IS_ERR(fresh))
		return fresh;

	mutex_lock(&directories_lock);
	directory = hl_directory_get(mm);
	if (!directory) {
		hash_add_rcu(directories, &fresh->by_mm, (unsigned long)mm);
		queue_delayed_work(hl_directory_queue, &fresh->upkeep, UPKEEP_JIFFIES);
	}
	mutex_unlock(&directories_lock);
	if (!directory)
		return fresh;
	destroy(fresh);
	return directory;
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

int hl_directories_init(void)
{
	if (hl_profiles_init())
		return -ENOMEM;
	hl_movers_init();
	hl_directory_queue =
		alloc_workqueue("hotlift_hints", WQ_UNBOUND | WQ_FREEZABLE, WQ_MAX_ACTIVE);
	if (hl_directory_queue)
		return 0;
	hl_profiles_uninit();
	return -ENOMEM;
}

/* No request is under way, and none can come. */
void hl_directories_uninit(void)
{
	bool empty;

	WRITE_ONCE(unloading, true);
	do {
		reap_orphans();
		flush_workqueue(hl_directory_queue);
		mutex_lock(&directories_lock);
		empty = hash_empty(directories);
		mutex_unlock(&directories_lock);
	} while (!empty);
	destroy_workqueue(hl_directory_queue);
	hl_profiles_uninit();
}

bool hl_directories_are_closing(void)
{
	return READ_ONCE(unloading);
}
