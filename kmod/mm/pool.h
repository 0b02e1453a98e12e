/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_POOL_H
#define _HOTLIFT_MM_POOL_H

#include <linux/mm.h>

u64 hl_pool_free_pages(int nid);
struct folio *hl_pool_take(int from_nid, int to_nid);
bool hl_pool_isolate(struct folio *folio);
bool hl_mm_drives_device(struct mm_struct *mm);

#endif /* _HOTLIFT_MM_POOL_H */
