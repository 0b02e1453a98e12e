/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_MOVE_H
#define _HOTLIFT_MM_MOVE_H

#include "policy/census.h"
#include "vet.h"

/* Whoever touches a page of a batch waits for the whole batch, so it is kept short. */
#define HL_BATCH_PAGES 256

struct hl_pair;

struct hl_move {
	struct folio *folio; /* isolated, until it has moved or been put back */
	struct folio *target;
	struct hl_mapping mapping;
	unsigned long pfn;
	u32 pages;
	u8 owner;
	bool onto_shadow; /* @target is its shadow */
	bool moved;
	/* For the exchange. */
	bool exchanged;
	struct anon_vma *anon_vma;
};

/* Folios that move the same way between the same tiers, for one TLB flush. */
struct hl_batch {
	const struct hl_pair *pair;
	enum hl_tier to;
	bool keep_shadows;
	bool can_make_room; /* and then try again */
	bool ran_out_of_room;
	bool may_split;
	bool judged; /* these moves count towards the caching benefit */

	u32 count;
	u32 pages;
	struct hl_move moves[HL_BATCH_PAGES];
};

void hl_batch_begin(struct hl_batch *batch);
struct hl_move *hl_batch_add(struct hl_batch *batch, unsigned long pfn);
void hl_batch_run(struct hl_batch *batch);

#endif /* _HOTLIFT_MM_MOVE_H */
