/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HINTS_FETCH_H
#define _HOTLIFT_HINTS_FETCH_H

#include "mover.h"
#include "job.h"

/* The fetch of one piece. */
struct hl_fetch {
	struct hl_piece piece;
	enum hotlift_reason reason;
	enum hl_recency recency; /* that it has afterwards */
	u32 more_pieces; /* wait in the queue, and are worth helpers if this one needs a copy */

	/* Results. The first three are of the piece's own pages. */
	u32 present;
	u32 hit;
	u32 fetched;
	bool replaced; /* there was no free room for them */
	u32 moved; /* with the rest of their huge page */
	u32 evicted;
};

int hl_fetch_piece(struct hl_mover *mover, struct hl_fetch *fetch);
u64 hl_fetch_node_room(const struct hl_directory *directory, u32 pair);

#endif /* _HOTLIFT_HINTS_FETCH_H */
