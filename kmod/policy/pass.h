/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_PASS_H
#define _HOTLIFT_POLICY_PASS_H

#include "state.h"

void hl_pass_begin(struct hl_worker *worker, struct hl_account *account, u64 settled_ns);
u64 hl_pass_read_due_ns(const struct hl_account *account);
bool hl_pass_can_arm(const struct hl_account *account);
bool hl_pass_arm(struct hl_worker *worker, struct hl_account *account, u32 *interrupts);
bool hl_pass_read(struct hl_worker *worker, struct hl_account *account);
void hl_pass_exposures(const struct hl_account *account, struct hl_exposure *actual);

static inline bool hl_pass_is_over(const struct hl_pass *pass)
{
	return pass->read[HL_READ(HL_LATE)] == pass->slices && pass->huge_done;
}

#endif /* _HOTLIFT_POLICY_PASS_H */
