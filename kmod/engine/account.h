/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_ENGINE_ACCOUNT_H
#define _HOTLIFT_ENGINE_ACCOUNT_H

#include "host/workload.h"
#include "mm/scan.h"
#include "policy/autosize.h"
#include "policy/exposure.h"
#include "policy/plan.h"

/* A slot has one pass for base pages, and then one for each sample of huge pages. */
#define HL_PASSES (1 + HL_SAMPLES)

/* An account's part of one pair of tiers, for one slot. */
struct hl_share {
	struct hl_census census;
	struct hl_claim claim;
	/* How far the channel has come in the queues. */
	u32 next_promotion;
	u32 next_own_victim;
	u32 next_victim;
};

/* The engine's view of an enrolled workload, or of all other processes. */
struct hl_account {
	u8 id;
	u64 serial; /* of its workload */
	struct hl_budget budget; /* less what its hints keep fast */
	bool has_minimum;
	struct hl_autosize autosize;
	bool sizing; /* @autosize has been started */
	struct hl_exposure exposure;
	/* The exposures as they turned out: of this pass, weighted by entries, and of each. */
	u64 exposed_ns;
	u64 exposed_entries;
	u32 pass_exposed_us[HL_PASSES];
	struct hl_hits hits; /* in this slot */

	struct hl_totals totals;
	u64 fast_pages;
	long gained_by_hints; /* its purse's figure as the slot began */
	u64 limit_pages; /* in force */
	bool trimming;
	u32 promising_slots; /* in a row */
	bool misled; /* its latest moves did not pay */
	bool promoting; /* in this slot */
	u64 moved_pages[HL_TIERS];
	struct hl_share shares[];
};

/* They belong to the engine thread. An id that is not in use leads to the common one. */
extern struct hl_account *hl_accounts[HL_ACCOUNTS];

#define hl_for_each_account(account) \
	for (account = hl_accounts[0]; account; account = hl_account_next(account))

int hl_accounts_init(void);
void hl_accounts_uninit(void);
void hl_accounts_sync(void);
struct hl_account *hl_account_next(const struct hl_account *account);
void hl_account_end_pass(struct hl_account *account, u32 pass);
u32 hl_account_exposed_us(const struct hl_account *account, bool huge);
bool hl_account_apply_budget(struct hl_account *account, u64 capacity_pages);
void hl_accounts_publish(bool spaces_counted);
u64 hl_accounts_bytes(void);

#endif /* _HOTLIFT_ENGINE_ACCOUNT_H */
