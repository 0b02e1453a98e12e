// SPDX-License-Identifier: GPL-2.0
/*
 * Creates and destroys directories, and runs the work items that hold references to
 * them. A directory belongs to an address space, so an exec ends it as an exit does.
 * Its upkeep notices either within a second.
 */
#include <linux/sched/mm.h>
#include <linux/slab.h>

#include "block.h"
#include "directory.h"
#include "helpers.h"
#include "host/topology.h"
#include "mover.h"
#include "profile.h"
#include "task.h"
#include "upkeep.h"

static size_t directory_bytes(void)
{
	return sizeof(struct hl_directory) + hl_topology.most_pairs * sizeof(struct hl_lodging);
}

static void destroy(struct hl_directory *directory)
{
	hl_directory_remove(directory);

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

static void run_upkeep(struct work_struct *work)
{
	struct hl_directory *directory = container_of(work, struct hl_directory, upkeep.work);
	bool unused;

	if (hl_directory_is_orphan(directory)) {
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
		queue_delayed_work(hl_directory_queue, &directory->upkeep, HL_UPKEEP_JIFFIES);
}

static void run_helper(struct work_struct *work)
{
	struct hl_helper *helper = container_of(work, struct hl_helper, work);
	struct hl_directory *directory = helper->directory;

	mutex_lock(&directory->lock);
	if (!hl_directories_are_closing())
		hl_helpers_join(directory);
	helper->awake = false;
	if (!hl_directories_are_closing() && !list_empty(&directory->queue))
		hl_helper_wake(helper);
	mutex_unlock(&directory->lock);
	hl_directory_put(directory);
}

/* So that a process need not wait for what its predecessor held. */
static void reap_orphans(void)
{
	struct hl_directory *orphan;

	while ((orphan = hl_directories_take_orphan()))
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
	for (i = 0; i < HL_MAX_HELPERS; i++) {
		directory->helpers[i].directory = directory;
		INIT_WORK(&directory->helpers[i].work, run_helper);
	}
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

	directory = hl_directory_insert(fresh);
	if (!directory)
		return fresh;
	destroy(fresh);
	return directory;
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
	hl_directories_close();
	do {
		reap_orphans();
		flush_workqueue(hl_directory_queue);
	} while (!hl_directories_are_gone());
	destroy_workqueue(hl_directory_queue);
	hl_profiles_uninit();
}
