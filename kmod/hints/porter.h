/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HINTS_PORTER_H
#define _HOTLIFT_HINTS_PORTER_H

#include "block.h"

/*
 * A thread that works on a directory's pages. It calls the functions below with
 * the directory's lock, and they drop it meanwhile.
 */
struct hl_porter {
	struct hl_directory *directory;
	bool background; /* a worker, whose time is not the sender's */
	struct hl_batch *batch; /* made at the first move */
};

void hl_porters_init(void);
void hl_porter_leave(struct hl_porter *porter);
bool hl_span_try_take(struct hl_span span);
void hl_span_give_back(struct hl_directory *directory, struct hl_span span,
		       enum hl_recency recency);
int hl_porter_take(struct hl_porter *porter, struct hl_entry *entry, struct hl_span *span);
int hl_porter_look(struct hl_porter *porter, struct hl_span span);
u32 hl_porter_move(struct hl_porter *porter, struct hl_entry *entry, u64 pages, bool whole_huge,
		   enum hl_tier to, enum hotlift_reason reason);

#endif /* _HOTLIFT_HINTS_PORTER_H */
