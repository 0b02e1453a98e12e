/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_VET_H
#define _HOTLIFT_MM_VET_H

#include <linux/mm_types.h>

#include "host/confinement.h"

struct hl_pair;
struct hl_space;

/* Where a managed process maps a folio. Good until the spaces are next refreshed. */
struct hl_mapping {
	struct mm_struct *mm; /* NULL for page cache that nobody maps */
	struct hl_space *space; /* NULL then, or if a hint named it */
	unsigned long address;
	bool only; /* nothing else maps it */
	bool tracked; /* by the soft-dirty bit of this or another mapping */
};

bool hl_folio_is_poisoned(struct folio *folio);
void hl_folio_release(struct folio *folio);
enum hotlift_skip_attr hl_vet_get_folio(unsigned long pfn, bool pooled, struct folio **folio);
enum hotlift_skip_attr hl_vet_folio(struct folio *folio);
enum hotlift_skip_attr hl_vet_policy(struct vm_area_struct *vma, unsigned long address,
				     struct hl_route route, bool threads_allow);
enum hotlift_skip_attr hl_vet(struct folio *folio, const struct hl_pair *pair,
			      struct hl_route route, struct hl_mapping *mapping);

#endif /* _HOTLIFT_MM_VET_H */
