/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_COMPAT_HUGETLB_H
#define _HOTLIFT_COMPAT_HUGETLB_H

/* The pools of 2 MiB pages. Their counts are read without the kernel's lock. */
#include "folio.h"

#ifdef CONFIG_HUGETLB_PAGE

static inline u64 hl_hugetlb_mapped_pages(struct mm_struct *mm)
{
	return max(atomic_long_read(&mm->hugetlb_usage), 0L);
}

/* Return: the huge pages that are free on a node, even if all reservations are meant for it. */
static inline u64 hl_hugetlb_free_count(int nid)
{
	const struct hstate *pool = hl_kernel(size_to_hstate)(PMD_SIZE);

	if (!pool)
		return 0;
	return max_t(long,
		     READ_ONCE(pool->free_huge_pages_node[nid]) - READ_ONCE(pool->resv_huge_pages),
		     0);
}

/* A page that is freed on such a node leaves the pool. */
static inline bool hl_hugetlb_has_surplus(int nid)
{
	return READ_ONCE(hl_kernel(size_to_hstate)(PMD_SIZE)->surplus_huge_pages_node[nid]);
}

/* If the pool is empty, this may make a page that is temporary. */
static inline struct folio *hl_hugetlb_alloc(int nid, gfp_t gfp)
{
	struct hstate *pool = hl_kernel(size_to_hstate)(PMD_SIZE);

#if HL_HAVE_HUGETLB_FOLIO_ALLOC
	return hl_kernel(HL_ALLOC_HUGETLB)(pool, nid, NULL, gfp, false);
#else
	return (struct folio *)hl_kernel(HL_ALLOC_HUGETLB)(pool, nid, NULL, gfp);
#endif
}

static inline bool hl_hugetlb_is_temporary(struct folio *folio)
{
	return test_bit(HPG_temporary, (unsigned long *)&folio->private);
}

/* Migration refuses a private page of a mount that has a size. */
static inline bool hl_hugetlb_is_unmovable(struct folio *folio)
{
	return folio_test_hugetlb(folio) && folio_test_anon(folio) && hugetlb_folio_subpool(folio);
}

static inline bool hl_hugetlb_isolate(struct folio *folio, struct list_head *list)
{
	int result = hl_kernel(HL_ISOLATE_HUGETLB)(hl_folio_migrant(folio), list);

	return HL_HAVE_INT_ISOLATE ? !result : result;
}

#else

#define hl_hugetlb_mapped_pages(mm) 0
#define hl_hugetlb_free_count(nid) 0
#define hl_hugetlb_has_surplus(nid) false
#define hl_hugetlb_alloc(nid, gfp) NULL
#define hl_hugetlb_is_temporary(folio) false
#define hl_hugetlb_is_unmovable(folio) false
#define hl_hugetlb_isolate(folio, list) false

#endif

#endif /* _HOTLIFT_COMPAT_HUGETLB_H */
