/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_LISTS_H
#define _HOTLIFT_POLICY_LISTS_H

#include "state.h"

/*
 * Every known fast frame is on one list: victim if its record says so, else dirty or clean.
 * Those two are ordered by the bands of their cohorts, so they need no links, and an access
 * costs no list operation.
 */

/* Which victims are wanted. */
struct hl_victim_search {
	struct hl_account *only; /* or NULL for those that any account can spare */
	u32 too_dear; /* a band */
	bool huge; /* if there are such, since the frames of others lie scattered */
	bool on_wanted_node; /* likewise, since those of others are of no use */
	u64 pages; /* that will be needed in the end */
};

void hl_lists_fill_queue(struct hl_worker *worker, struct hl_account *account);
void hl_lists_drop_queue(struct hl_account *account);
void hl_lists_free_queue(struct hl_account *account);
void hl_lists_take_victims(struct hl_worker *worker, const struct hl_victim_search *search,
			   u64 pages, struct hl_moves *moves);
void hl_lists_tidy(struct hl_worker *worker);

static inline unsigned long hl_entry_pfn(u64 entry)
{
	return entry >> 8;
}

static inline u32 hl_entry_band(u64 entry)
{
	return entry & 0xff;
}

#endif /* _HOTLIFT_POLICY_LISTS_H */
