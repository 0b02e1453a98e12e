/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HINTS_MOVER_H
#define _HOTLIFT_HINTS_MOVER_H

#include "block.h"

/*
 * A thread that works on a directory's pages. It calls the functions below with
 * the directory's lock, and they drop it meanwhile.
 */
struct hl_mover {
	struct hl_directory *directory;
	bool background; /* a worker, whose time is not the sender's */
	struct hl_batch *batch; /* made at the first move */
};

void hl_movers_init(void);
void hl_mover_leave(struct hl_mover *mover);
bool hl_span_try_take(struct hl_span span);
void hl_span_give_back(struct hl_directory *directory, struct hl_span span,
		       enum hl_recency recency);
int hl_mover_take(struct hl_mover *mover, struct hl_entry *entry, struct hl_span *span);
int hl_mover_look(struct hl_mover *mover, struct hl_span span);
u32 hl_mover_move(struct hl_mover *mover, struct hl_entry *entry, u64 pages, bool whole_huge,
		  enum hl_tier to, enum hotlift_reason reason);

#endif /* _HOTLIFT_HINTS_MOVER_H */
