/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_RMAP_H
#define _HOTLIFT_MM_RMAP_H

#include <linux/rmap.h>

struct folio *hl_get_mapped_folio(unsigned long pfn);
bool hl_folio_is_unmapped_cache(struct folio *folio);
struct folio *hl_get_cached_folio(struct page *page);
void hl_walk_mappers(struct folio *folio, struct rmap_walk_control *control);
void hl_walk_frames(unsigned long pfn, u32 pages, struct rmap_walk_control *control, bool insist);

#endif /* _HOTLIFT_MM_RMAP_H */
