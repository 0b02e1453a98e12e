/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_REPORT_H
#define _HOTLIFT_REPORT_H

#include <linux/skbuff.h>

#include "roster.h"
#include "tunables.h"

/* Each returns 0 or -EMSGSIZE. */
int hl_report_status(struct sk_buff *skb);
int hl_report_workload(struct sk_buff *skb, const struct hl_roster_entry *entry);
int hl_report_tunable(struct sk_buff *skb, const struct hl_tunable *tunable);
size_t hl_report_status_size(void);

#endif /* _HOTLIFT_REPORT_H */
