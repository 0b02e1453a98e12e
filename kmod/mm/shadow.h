/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_SHADOW_H
#define _HOTLIFT_MM_SHADOW_H

#include <linux/mm_types.h>

int hl_shadow_init(void);
void hl_shadow_uninit(void);
void hl_shadow_keep(struct folio *slow, struct folio *fast, const struct mm_struct *owner);
struct folio *hl_shadow_take(struct folio *fast, const struct mm_struct *owner, int nid);
unsigned long hl_shadow_release_oldest(int nid, unsigned long pages);
unsigned long hl_shadow_release_all(void);
bool hl_shadow_release_orphans(unsigned long *cursor, unsigned long checks);
void hl_shadow_refuse_new(bool refuse);
unsigned long hl_shadow_count(void);
unsigned long hl_shadow_pages(int nid);
void hl_shadow_totals(u64 *held_pages, u64 *released_pages);
u64 hl_shadow_index_bytes(u64 fast_pages);

int hl_shadow_reclaim_init(void);
void hl_shadow_reclaim_uninit(void);

#endif /* _HOTLIFT_MM_SHADOW_H */
