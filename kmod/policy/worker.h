/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_WORKER_H
#define _HOTLIFT_POLICY_WORKER_H

#include "state.h"

void hl_worker_configure(struct hl_worker *worker, const struct hl_settings *settings);
void hl_worker_lend(struct hl_worker *worker, u64 pages);
u64 hl_worker_step(struct hl_worker *worker);
bool hl_worker_is_settled(const struct hl_worker *worker);

#endif /* _HOTLIFT_POLICY_WORKER_H */
