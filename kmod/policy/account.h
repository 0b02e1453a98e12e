/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_ACCOUNT_H
#define _HOTLIFT_POLICY_ACCOUNT_H

#include "state.h"

void hl_account_start(struct hl_worker *worker, struct hl_account *account, u8 id);
void hl_account_stop(struct hl_worker *worker, struct hl_account *account);
void hl_account_restart(struct hl_worker *worker, struct hl_account *account);
void hl_account_note_change(struct hl_worker *worker, struct hl_account *account);
void hl_account_note_size(struct hl_worker *worker, struct hl_account *account, u64 pages);
void hl_account_end_pass(struct hl_worker *worker, struct hl_account *account, u64 settled_ppm);

#endif /* _HOTLIFT_POLICY_ACCOUNT_H */
