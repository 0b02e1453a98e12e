/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_BUDGET_H
#define _HOTLIFT_POLICY_BUDGET_H

#include "state.h"

u64 hl_budget_fast_pages(const struct hl_worker *worker, const struct hl_account *account);
u64 hl_budget_headroom(const struct hl_worker *worker, const struct hl_account *account);
u64 hl_budget_excess(const struct hl_worker *worker, const struct hl_account *account);
u64 hl_budget_shortfall(const struct hl_worker *worker, const struct hl_account *account);
u64 hl_budget_spare(const struct hl_worker *worker, const struct hl_account *account);
bool hl_budget_apply(const struct hl_worker *worker, struct hl_account *account);

#endif /* _HOTLIFT_POLICY_BUDGET_H */
