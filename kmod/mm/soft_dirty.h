/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_SOFT_DIRTY_H
#define _HOTLIFT_MM_SOFT_DIRTY_H

#include <linux/mm.h>

#define HL_MOST_GUARDED 8

struct hl_move;

/* The address spaces whose mmap locks a batch holds. */
struct hl_soft_dirty_guard {
	u32 count;
	struct mm_struct *mms[HL_MOST_GUARDED];
};

/* A mapping has the flag from its birth until someone clears the soft-dirty bits. */
static inline bool hl_writes_are_tracked(const struct vm_area_struct *vma)
{
	return IS_ENABLED(CONFIG_MEM_SOFT_DIRTY) &&
	       (READ_ONCE(vma->vm_flags) & (VM_WRITE | VM_SOFTDIRTY)) == VM_WRITE;
}

/* Marks made earlier count too, so this includes a mapping that is read-only for now. */
static inline bool hl_shared_writes_are_tracked(const struct vm_area_struct *vma)
{
	return IS_ENABLED(CONFIG_MEM_SOFT_DIRTY) &&
	       (READ_ONCE(vma->vm_flags) & (VM_SHARED | VM_SOFTDIRTY)) == VM_SHARED;
}

void hl_soft_dirty_keep_clear(unsigned long pfn, u32 pages);
void hl_soft_dirty_begin(struct hl_soft_dirty_guard *guard, const struct hl_move *moves, u32 count);
void hl_soft_dirty_end(struct hl_soft_dirty_guard *guard, const struct hl_move *moves, u32 count);

#endif /* _HOTLIFT_MM_SOFT_DIRTY_H */
