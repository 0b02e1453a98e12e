/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_CHANNEL_H
#define _HOTLIFT_POLICY_CHANNEL_H

#include "state.h"

struct hl_moves *hl_channel_begin(struct hl_worker *worker, enum hotlift_reason reason,
				  struct hl_account *trial);
void hl_channel_request(struct hl_worker *worker, struct hl_account *account);
void hl_channel_step(struct hl_worker *worker);
void hl_channel_note_moved(struct hl_worker *worker, struct hl_moves *moves, unsigned long from_pfn,
			   unsigned long to_pfn, u32 pages);

/* HL_FAST if they go up, though it may be only to a better slow node. */
static inline enum hl_tier hl_moves_target(const struct hl_moves *moves)
{
	return moves->reason == HOTLIFT_REASON_HOT ? HL_FAST : HL_SLOW;
}

#endif /* _HOTLIFT_POLICY_CHANNEL_H */
