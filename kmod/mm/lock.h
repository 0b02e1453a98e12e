/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_LOCK_H
#define _HOTLIFT_MM_LOCK_H

#include <linux/delay.h>
#include <linux/mmap_lock.h>
#include <linux/sched/mm.h>

#include "compat/mm.h"

#define HL_LOCK_TRIES 20

/*
 * Takes hold of an address space and its mmap lock. It does not queue behind a
 * holder: that one can be stuck in a fault that user space serves, and then the
 * engine, and rmmod with it, would be stuck too. For the same reason it is never
 * the engine that tears an address space down.
 */
static inline bool hl_mm_lock(struct mm_struct *mm, bool write)
{
	int tries;

	if (!mmget_not_zero(mm))
		return false;
	for (tries = 1; tries <= HL_LOCK_TRIES; tries++) {
		if (write ? hl_mmap_write_trylock(mm) : mmap_read_trylock(mm))
			return true;
		usleep_range(50 * tries, 100 * tries);
	}
	mmput_async(mm);
	return false;
}

static inline void hl_mm_unlock(struct mm_struct *mm, bool write)
{
	if (write)
		mmap_write_unlock(mm);
	else
		mmap_read_unlock(mm);
	mmput_async(mm);
}

#endif /* _HOTLIFT_MM_LOCK_H */
