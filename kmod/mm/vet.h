/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_VET_H
#define _HOTLIFT_MM_VET_H

#include <linux/mm_types.h>

#include "hotlift_genl.h"

/* One of the skip reasons, or this. */
#define HL_MAY_MOVE HOTLIFT_SKIP_A_UNSPEC

struct hl_space;
struct rmap_walk_control;

/* Where a managed process maps a folio. Good until the spaces are next refreshed. */
struct hl_mapping {
	struct mm_struct *mm;
	struct hl_space *space; /* NULL if a hint named it */
	unsigned long address;
	bool only; /* nothing else maps it */
	bool tracked; /* by its soft-dirty bit */
};

bool hl_folio_is_poisoned(struct folio *folio);
struct folio *hl_get_mapped_folio(unsigned long pfn);
void hl_walk_mappers(struct folio *folio, struct rmap_walk_control *control);
enum hotlift_skip_attr hl_vet_get_folio(unsigned long pfn, struct folio **folio);
enum hotlift_skip_attr hl_vet_folio(struct folio *folio);
enum hotlift_skip_attr hl_vet_policy(struct vm_area_struct *vma, unsigned long address, int nid,
				     bool threads_allow);
enum hotlift_skip_attr hl_vet(struct folio *folio, int nid, bool demoting,
			      struct hl_mapping *mapping);

#endif /* _HOTLIFT_MM_VET_H */
