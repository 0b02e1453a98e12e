// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps khugepaged away from the huge pages that we split. It would gather hot
 * and cold pages into one huge page again, on whichever node holds most of them.
 *
 * A fence is both VM_NOHUGEPAGE and VM_HUGEPAGE on a whole anonymous VMA. The first
 * wins, and madvise() never leaves both, so a program's own advice ends the fence.
 * Fencing just the range would cut the VMA up, and mremap() refuses a range that
 * spans several. The flags go wherever fork() and mremap() take the VMA, so a fence
 * is known by what goes along: the root anon_vma and the page offsets. Fences belong
 * to the engine thread.
 */
#include <linux/hashtable.h>

#include "compat/mm.h"
#include "fence.h"
#include "lock.h"
#include "space.h"

#define MAX_FENCES 4096
#define FENCE_FLAGS (VM_NOHUGEPAGE | VM_HUGEPAGE)

struct fence {
	struct hlist_node by_root;
	struct anon_vma *root; /* holds a reference */
	pgoff_t start;
	pgoff_t end;
	bool advised; /* the program had asked for huge pages */
};

static DEFINE_HASHTABLE(fences, 6);
static unsigned int fence_count;

static struct anon_vma *root_of(const struct vm_area_struct *vma)
{
	const struct anon_vma *anon_vma = READ_ONCE(vma->anon_vma);

	return anon_vma && !vma->vm_ops ? anon_vma->root : NULL;
}

static pgoff_t end_offset(const struct vm_area_struct *vma)
{
	return vma->vm_pgoff + ((vma->vm_end - vma->vm_start) >> PAGE_SHIFT);
}

static struct fence *find(const struct vm_area_struct *vma)
{
	const struct anon_vma *root = root_of(vma);
	struct fence *fence;

	hash_for_each_possible(fences, fence, by_root, (unsigned long)root)
		if (fence->root == root && fence->start < end_offset(vma) &&
		    vma->vm_pgoff < fence->end)
			return fence;
	return NULL;
}

/* The caller holds the mmap lock. */
bool hl_fence_covers(const struct vm_area_struct *vma)
{
	return (vma->vm_flags & FENCE_FLAGS) == FENCE_FLAGS && find(vma);
}

static struct fence *create(const struct vm_area_struct *vma)
{
	struct fence *fence;

	if (fence_count == MAX_FENCES)
		return NULL;
	fence = kmalloc(sizeof(*fence), GFP_NOWAIT | __GFP_NOWARN);
	if (!fence)
		return NULL;
	*fence = (struct fence){ .root = root_of(vma), .start = vma->vm_pgoff };
	atomic_inc(&fence->root->refcount);
	hash_add(fences, &fence->by_root, (unsigned long)fence->root);
	fence_count++;
	return fence;
}

static void destroy(struct fence *fence)
{
	hash_del(&fence->by_root);
	fence_count--;
	hl_put_anon_vma(fence->root);
	kfree(fence);
}

/* Return: false if there is no room on record, so that the flags could never be cleared. */
static bool put_up(struct vm_area_struct *vma)
{
	struct fence *fence = find(vma) ?: create(vma);

	if (!fence)
		return false;
	fence->start = min(fence->start, vma->vm_pgoff);
	fence->end = max(fence->end, end_offset(vma));
	fence->advised = vma->vm_flags & VM_HUGEPAGE;
	hl_vma_change_flags(vma, FENCE_FLAGS, 0);
	return true;
}

static bool take_down(struct vm_area_struct *vma)
{
	hl_vma_change_flags(vma, 0, find(vma)->advised ? VM_NOHUGEPAGE : FENCE_FLAGS);
	return true;
}

static bool lacks_fence(const struct vm_area_struct *vma)
{
	return root_of(vma) && !(vma->vm_flags & VM_NOHUGEPAGE);
}

/* Return: whether the VMA at @address passed @test, and @change then succeeded. */
static bool change_if(struct mm_struct *mm, unsigned long address,
		      bool (*test)(const struct vm_area_struct *),
		      bool (*change)(struct vm_area_struct *))
{
	struct vm_area_struct *vma;
	bool passed;

	/* Mostly there is nothing to do, and we need not stop the process to see that. */
	if (!hl_mm_lock(mm, false))
		return false;
	vma = vma_lookup(mm, address);
	passed = vma && test(vma);
	hl_mm_unlock(mm, false);
	if (!passed || !hl_mm_lock(mm, true))
		return false;
	vma = vma_lookup(mm, address);
	passed = vma && test(vma) && change(vma);
	hl_mm_unlock(mm, true);
	return passed;
}

void hl_fence_raise(struct mm_struct *mm, unsigned long address)
{
	struct hl_space *space = hl_space_find(mm);

	if (change_if(mm, address, lacks_fence, put_up) && space)
		space->unfenced = false;
}

/* For the moment: the fence stays on record. Return: whether there was one. */
bool hl_fence_open(struct mm_struct *mm, unsigned long address)
{
	return change_if(mm, address, hl_fence_covers, take_down);
}

/* Return: whether the address space is now free of fences. */
static bool clear_flags(struct mm_struct *mm, bool write)
{
	VMA_ITERATOR(iterator, mm, 0);
	struct vm_area_struct *vma;
	bool clear = true;

	if (!hl_mm_lock(mm, write))
		return !atomic_read(&mm->mm_users);
	for_each_vma(iterator, vma) {
		if (!hl_fence_covers(vma))
			continue;
		if (write)
			take_down(vma);
		else
			clear = false;
	}
	hl_mm_unlock(mm, write);
	return clear;
}

/* Every VMA of a family is in its root's tree, except while the lock is held to change one. */
static bool family_is_gone(struct fence *fence)
{
	bool gone;

	if (!anon_vma_trylock_read(fence->root))
		return false;
	gone = RB_EMPTY_ROOT(&fence->root->rb_root.rb_root);
	anon_vma_unlock_read(fence->root);
	return gone;
}

/**
 * hl_fence_remove_unwanted() - Free unmanaged processes of their fences.
 * @splitting: if false, free all processes
 *
 * Return: false if some process could not be locked, and is left for the next call.
 */
bool hl_fence_remove_unwanted(bool splitting)
{
	struct hlist_node *next;
	struct hl_space *space;
	struct fence *fence;
	bool done = true;
	int bucket;

	hl_for_each_space(space) {
		if (splitting && space->managed)
			space->unfenced = false;
		else if (!space->unfenced && fence_count)
			space->unfenced = clear_flags(space->mm, false) ||
					  clear_flags(space->mm, true);
		else
			space->unfenced = true;
		done &= space->unfenced || (splitting && space->managed);
	}
	hash_for_each_safe(fences, bucket, next, fence, by_root)
		if (family_is_gone(fence))
			destroy(fence);
	return done;
}

void hl_fence_uninit(void)
{
	struct hlist_node *next;
	struct fence *fence;
	int bucket;

	hash_for_each_safe(fences, bucket, next, fence, by_root)
		destroy(fence);
}
