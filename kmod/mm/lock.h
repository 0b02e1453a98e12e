/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_LOCK_H
#define _HOTLIFT_MM_LOCK_H

/*
 * We hold address spaces by mm_count alone. With a reference in mm_users, a process could be
 * reaped while it still had its memory, its file locks and its outstanding I/O. The mmap lock
 * is enough: exit_mmap() takes it for writing before it frees a page table or a VMA.
 */
#include <linux/delay.h>
#include <linux/mmap_lock.h>
#include <linux/sched/mm.h>
#include <linux/sched/task.h>

#include "compat/mm.h"

#define HL_LOCK_TRIES 20

static inline bool hl_mm_is_live(const struct mm_struct *mm)
{
	return atomic_read(&mm->mm_users);
}

/* Return: the address space of @task, to be released with mmdrop(), or NULL. */
static inline struct mm_struct *hl_mm_grab(struct task_struct *task)
{
	struct mm_struct *mm;

	task_lock(task);
	mm = task->flags & PF_KTHREAD ? NULL : task->mm;
	if (mm)
		mmgrab(mm);
	task_unlock(task);
	return mm;
}

static inline void hl_mm_unlock(struct mm_struct *mm, bool write)
{
	if (write)
		mmap_write_unlock(mm);
	else
		mmap_read_unlock(mm);
}

/* Return: false if the lock is busy, or the last user has left. */
static inline bool hl_mm_trylock(struct mm_struct *mm, bool write)
{
	if (!(write ? hl_mmap_write_trylock(mm) : mmap_read_trylock(mm)))
		return false;
	if (hl_mm_is_live(mm))
		return true;
	hl_mm_unlock(mm, write);
	return false;
}

/*
 * This does not queue behind a holder: that one can be stuck in a fault that user space
 * serves, and then the engine, and rmmod with it, would be stuck too.
 */
static inline bool hl_mm_lock(struct mm_struct *mm, bool write)
{
	int tries;

	for (tries = 1; tries <= HL_LOCK_TRIES && hl_mm_is_live(mm); tries++) {
		if (hl_mm_trylock(mm, write))
			return true;
		usleep_range(50 * tries, 100 * tries);
	}
	return false;
}

#endif /* _HOTLIFT_MM_LOCK_H */
