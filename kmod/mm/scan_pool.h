/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_SCAN_POOL_H
#define _HOTLIFT_MM_SCAN_POOL_H

#include "scan.h"

bool hl_scan_gigantic(struct hl_scan *scan, unsigned long address, bool count);
bool hl_scan_claim_shared_table(struct hl_scan *scan, pmd_t *table);
void hl_scan_flush_sharers(struct hl_scan *scan);

#endif /* _HOTLIFT_MM_SCAN_POOL_H */
