// SPDX-License-Identifier: GPL-2.0
/* What is different about moving a page of hugetlbfs. No node's pool may grow or shrink. */
#include <linux/magic.h>

#include "compat/hugetlb.h"
#include "pool.h"

/* In base pages. */
u64 hl_pool_free_pages(int nid)
{
	return hl_hugetlb_free_count(nid) * PTRS_PER_PTE;
}

/* Return: a target for a move between those nodes, or NULL. */
struct folio *hl_pool_take(int from_nid, int to_nid)
{
	const gfp_t gfp = (GFP_HIGHUSER_MOVABLE & ~__GFP_RECLAIM) | __GFP_THISNODE |
			  __GFP_NOMEMALLOC | __GFP_NOWARN;
	struct folio *folio;

	if (!hl_hugetlb_free_count(to_nid) || hl_hugetlb_has_surplus(from_nid) ||
	    hl_hugetlb_has_surplus(to_nid))
		return NULL;
	folio = hl_hugetlb_alloc(to_nid, gfp);
	if (!folio || !hl_hugetlb_is_temporary(folio))
		return folio;
	/* Migration would make it part of this pool, and take the source out of the other. */
	folio_put(folio);
	return NULL;
}

/* Like isolation from the LRU, it takes a reference and leaves the folio on no list. */
bool hl_pool_isolate(struct folio *folio)
{
	LIST_HEAD(list);

	if (!hl_hugetlb_isolate(folio, &list))
		return false;
	list_del_init(&folio->lru);
	return true;
}

/*
 * Without an IOMMU, a driver in user space gives its device the physical addresses of such
 * pages, and pins none. The caller holds the mmap lock.
 */
bool hl_mm_drives_device(struct mm_struct *mm)
{
	VMA_ITERATOR(vmi, mm, 0);
	struct vm_area_struct *vma;

	for_each_vma(vmi, vma) {
		const struct inode *inode = vma->vm_file ? file_inode(vma->vm_file) : NULL;

		if (inode && (vma->vm_flags & (VM_IO | VM_PFNMAP)) &&
		    (S_ISCHR(inode->i_mode) || inode->i_sb->s_magic == SYSFS_MAGIC))
			return true;
	}
	return false;
}
