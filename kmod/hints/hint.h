/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HINTS_HINT_H
#define _HOTLIFT_HINTS_HINT_H

#include "job.h"

struct netlink_ext_ack;

/* One well-formed hint. */
struct hl_hint {
	enum hotlift_hint_op op;
	u32 flags;
	u64 task;
	struct hl_ranges ranges;
	struct netlink_ext_ack *extack;

	/* Results, for a hint that asks for a reply. */
	u64 outcome[HOTLIFT_OUTCOME_A_COUNTS];
	struct hotlift_chunk_counts *counts; /* for kvfree() */
	u32 counted_chunks;
};

int hl_hint_carry_out(struct hl_directory *directory, struct hl_hint *hint);

static inline bool hl_hint_op_only_releases(enum hotlift_hint_op op)
{
	return op == HOTLIFT_HINT_END || op == HOTLIFT_HINT_UNPIN;
}

#endif /* _HOTLIFT_HINTS_HINT_H */
