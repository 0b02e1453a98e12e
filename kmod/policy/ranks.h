/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_RANKS_H
#define _HOTLIFT_POLICY_RANKS_H

#include "state.h"

void hl_ranks_plan(struct hl_worker *worker);
void hl_ranks_choose(struct hl_worker *worker, struct hl_moves *moves);
void hl_ranks_note_moved(struct hl_worker *worker, const struct hl_moves *moves);

#endif /* _HOTLIFT_POLICY_RANKS_H */
