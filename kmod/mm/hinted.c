// SPDX-License-Identifier: GPL-2.0
/* Hinted pages are neither sampled nor moved by the engine. */
#include <linux/mm.h>

#include "hinted.h"

const struct hl_hinted_ops *hl_hinted __ro_after_init;

/* For the @pages from @address, as far as they are in one page table. */
bool hl_hinted_within(const struct mm_struct *mm, unsigned long address, unsigned long pages)
{
	unsigned long first = pte_index(address);
	unsigned long end = min_t(unsigned long, first + pages, PTRS_PER_PTE);
	DECLARE_BITMAP(owned, PTRS_PER_PTE);

	return hl_hinted->in_table(mm, address, owned) && find_next_bit(owned, end, first) < end;
}
