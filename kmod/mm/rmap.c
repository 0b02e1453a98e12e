// SPDX-License-Identifier: GPL-2.0
/* From a frame to its folio, and from a folio to those who map it. */
#include <linux/memory_hotplug.h>
#include <linux/pagemap.h>

#include "compat/folio.h"
#include "lock.h"
#include "rmap.h"

/* The frame was mapped a while ago and may be anything by now. Return: a reference, or NULL. */
struct folio *hl_get_mapped_folio(unsigned long pfn)
{
	struct page *page = pfn_to_online_page(pfn);
	struct folio *folio;

	if (!page)
		return NULL;
	folio = page_folio(page);
	if (!folio_try_get(folio))
		return NULL;
	if (page_folio(page) == folio && !folio_test_slab(folio) && folio_mapped(folio))
		return folio;
	folio_put(folio);
	return NULL;
}

/* Not shared memory, which has a memory policy of its own. */
bool hl_folio_is_unmapped_cache(struct folio *folio)
{
	return folio_test_lru(folio) && !folio_test_swapbacked(folio) &&
	       !folio_test_unevictable(folio) && !folio_test_anon(folio) &&
	       READ_ONCE(folio->mapping) && !folio_mapped(folio);
}

/* Return: a reference, if @page is the first of a folio of unmapped page cache. */
struct folio *hl_get_cached_folio(struct page *page)
{
	/* The usual tests assert that it is no tail page, which it can become at any moment. */
	unsigned long flags = READ_ONCE(*hl_flags_of(page));
	struct folio *folio = page_folio(page);

	if (&folio->page != page || (flags & (BIT(PG_lru) | BIT(PG_swapbacked))) != BIT(PG_lru) ||
	    !folio_try_get(folio))
		return NULL;
	if (page_folio(page) == folio && hl_folio_is_unmapped_cache(folio))
		return folio;
	folio_put(folio);
	return NULL;
}

/* @folio is locked. */
void hl_walk_mappers(struct folio *folio, struct rmap_walk_control *control)
{
	struct anon_vma *anon_vma = NULL;

	if (!folio_mapped(folio))
		return;
	if (folio_test_anon(folio) && !folio_test_ksm(folio)) {
		anon_vma = hl_kernel(folio_get_anon_vma)(folio);
		if (!anon_vma)
			return;
	}
	hl_kernel(rmap_walk)(folio, control);
	hl_put_anon_vma(anon_vma);
}

/* The holder may be waiting for a file server, so this gives up unless it must @insist. */
static bool lock_folio(struct folio *folio, bool insist)
{
	int tries;

	for (tries = 1; tries <= HL_LOCK_TRIES; tries++) {
		if (folio_trylock(folio))
			return true;
		usleep_range(50 * tries, 100 * tries);
	}
	if (insist)
		folio_lock(folio);
	return insist;
}

/* For what was a folio of ours, and by now may be in pieces or another's. */
void hl_walk_frames(unsigned long pfn, u32 pages, struct rmap_walk_control *control, bool insist)
{
	const unsigned long end = pfn + pages;

	while (pfn < end) {
		struct folio *folio = hl_get_mapped_folio(pfn++);

		if (!folio)
			continue;
		/* hugetlbfs has no soft-dirty bits, and takes the two locks the other way round. */
		if (!folio_test_hugetlb(folio) && lock_folio(folio, insist)) {
			hl_walk_mappers(folio, control);
			folio_unlock(folio);
		}
		pfn = max(pfn, folio_pfn(folio) + folio_nr_pages(folio));
		folio_put(folio);
	}
}
