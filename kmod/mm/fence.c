// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps khugepaged away from the huge pages that we split. It would gather hot
 * and cold pages into one huge page again, on whichever node holds most of them.
 *
 * A fence is VM_NOHUGEPAGE on a whole VMA. Fencing just the range would cut the
 * VMA up, and mremap() refuses a range that spans several. Fences belong to the
 * engine thread.
 */
#include "compat/mm.h"
#include "fence.h"
#include "lock.h"
#include "space.h"

#define MAX_FENCES 4096

struct fence {
	struct list_head link;
	struct mm_struct *mm;
	unsigned long start;
	unsigned long end;
};

static LIST_HEAD(fences);
static unsigned int fence_count;

static struct fence *find(struct mm_struct *mm, unsigned long address)
{
	struct fence *fence;

	list_for_each_entry(fence, &fences, link)
		if (fence->mm == mm && address >= fence->start && address < fence->end)
			return fence;
	return NULL;
}

bool hl_fence_covers(struct mm_struct *mm, unsigned long address)
{
	return find(mm, address);
}

/* Return: whether the VMA is on record, so that its flag will be cleared one day. */
static bool record(struct vm_area_struct *vma, unsigned long address)
{
	struct fence *fence = find(vma->vm_mm, address);

	if (fence) {
		fence->start = min(fence->start, vma->vm_start);
		fence->end = max(fence->end, vma->vm_end);
		return true;
	}
	fence = fence_count < MAX_FENCES ? kmalloc(sizeof(*fence), GFP_NOWAIT | __GFP_NOWARN) : NULL;
	if (!fence)
		return false;
	*fence = (struct fence){ .mm = vma->vm_mm, .start = vma->vm_start, .end = vma->vm_end };
	mmgrab(fence->mm);
	list_add(&fence->link, &fences);
	fence_count++;
	return true;
}

static struct vm_area_struct *find_unfenced(struct mm_struct *mm, unsigned long address)
{
	struct vm_area_struct *vma = vma_lookup(mm, address);

	return vma && !(vma->vm_flags & VM_NOHUGEPAGE) ? vma : NULL;
}

void hl_fence_raise(struct mm_struct *mm, unsigned long address)
{
	struct vm_area_struct *vma;

	/* Most splits find the fence up, and need not stop the process to see that. */
	if (!hl_mm_lock(mm, false))
		return;
	vma = find_unfenced(mm, address);
	hl_mm_unlock(mm, false);
	if (!vma || !hl_mm_lock(mm, true))
		return;
	vma = find_unfenced(mm, address);
	if (vma && record(vma, address))
		hl_vma_set_nohugepage(vma, true);
	hl_mm_unlock(mm, true);
}

/* Return: false if the flags are still to be cleared. */
static bool clear_flags(struct mm_struct *mm, unsigned long start, unsigned long end)
{
	VMA_ITERATOR(iterator, mm, start);
	struct vm_area_struct *vma;

	if (!hl_mm_lock(mm, true))
		return !atomic_read(&mm->mm_users);
	for_each_vma_range(iterator, vma, end)
		if (vma->vm_flags & VM_NOHUGEPAGE)
			hl_vma_set_nohugepage(vma, false);
	hl_mm_unlock(mm, true);
	return true;
}

/* For the moment: the fence stays on record. */
void hl_fence_open(struct mm_struct *mm, unsigned long address)
{
	clear_flags(mm, address, address + 1);
}

/* Removes the fences of processes that are gone or unmanaged, or all if not @splitting. */
void hl_fence_remove_unwanted(bool splitting)
{
	struct fence *fence, *next;

	list_for_each_entry_safe(fence, next, &fences, link) {
		struct hl_space *space = hl_space_find(fence->mm);

		if (splitting && space && space->managed)
			continue;
		if (!clear_flags(fence->mm, fence->start, fence->end) && splitting)
			continue;
		list_del(&fence->link);
		fence_count--;
		mmdrop(fence->mm);
		kfree(fence);
	}
}
