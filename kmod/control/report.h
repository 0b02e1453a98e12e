/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_CONTROL_REPORT_H
#define _HOTLIFT_CONTROL_REPORT_H

#include <linux/skbuff.h>

#include "host/tunables.h"
#include "listing.h"
#include "mm/cells.h"

/* Each returns 0, -EMSGSIZE or -ENOMEM. */
int hl_report_status(struct sk_buff *skb);
int hl_report_workload(struct sk_buff *skb, const struct hl_listing_entry *entry);
int hl_report_tunable(struct sk_buff *skb, const struct hl_tunable *tunable);
int hl_report_cells(struct sk_buff *skb, const struct hl_cells *cells);
size_t hl_report_status_size(void);
size_t hl_report_cells_size(const struct hl_cells *cells);

#endif /* _HOTLIFT_CONTROL_REPORT_H */
