/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_ENGINE_MACHINE_H
#define _HOTLIFT_ENGINE_MACHINE_H

#include "host/topology.h"
#include "mm/batch.h"
#include "mm/cache.h"
#include "mm/scan.h"

/* A worker, and what it needs to sample and move the pages of its pair. */
struct hl_machine {
	struct hl_worker worker;
	const struct hl_pair *pair;
	const struct hl_tunables *tunables;
	struct hl_batch *batch;
	struct hl_scan scan;
	struct hl_cache cache;
};

/* An account as the engine keeps it, on one pair. */
struct hl_engine_account {
	struct hl_account account;
	u64 serial; /* of its workload */
	struct hl_budget budget; /* that one's, before its hints are deducted */
	u64 slot_pass; /* that was under way when status last counted a slot */
	/* Its hint group's figure as this pass began, and as the one before did. */
	long gained_by_hints[2];
	bool has_cache; /* which is charged to cgroups, and never to processes */
	struct hl_cache_usage cache;
	/* Where the sampling of huge pages goes on. */
	u32 huge_member;
	unsigned long huge_address;
};

static inline struct hl_engine_account *hl_engine_account(struct hl_account *account)
{
	return container_of(account, struct hl_engine_account, account);
}

struct hl_machine *hl_machine_create(const struct hl_pair *pair,
				     const struct hl_tunables *tunables);
void hl_machine_destroy(struct hl_machine *machine);
void hl_machine_begin_batch(struct hl_machine *machine, enum hotlift_reason reason);

#endif /* _HOTLIFT_ENGINE_MACHINE_H */
