/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_PTES_H
#define _HOTLIFT_MM_PTES_H

#include <linux/mm.h>

struct hl_scan;

void hl_ptes_arm(struct hl_scan *scan, pte_t *pte, pte_t *end);
void hl_ptes_read_hits(struct hl_scan *scan, pte_t *first, pte_t *end, unsigned long start);
bool hl_ptes_read_shared(struct hl_scan *scan, pte_t *first, pte_t *end, unsigned long start,
			 bool touched);
void hl_ptes_read_late(struct hl_scan *scan, pte_t *first, pte_t *end, unsigned long start,
		       bool ask_secondary);

#endif /* _HOTLIFT_MM_PTES_H */
