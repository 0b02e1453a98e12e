/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_ENGINE_SLOT_H
#define _HOTLIFT_ENGINE_SLOT_H

#include "clock.h"
#include "host/tunables.h"
#include "mm/scan.h"
#include "policy/backoff.h"
#include "policy/growth.h"

/* One time slot: scan, count, plan, sort, move. */
struct hl_slot {
	const struct hl_tunables *tunables;
	struct hl_scan *scan;
	struct hl_pace *pace;
	struct hl_growth *growth;
	bool full; /* also forget the frames that are no longer mapped */
	bool searching;
	bool unstick;
	bool idle_before; /* the previous slot found nothing to move */
	bool stalled; /* several slots have moved nothing, whatever they promised */

	/* Results. */
	enum hl_outcome outcome;
	bool promising; /* of a gain that is worth searching for */
	bool trimming; /* for a limit, or to make room for hints */
	bool undecided; /* some account may have pages to move by the next slot */
	struct hl_signature signature;
	u64 known_pages;
	u64 moving_ns; /* CPU time */
};

bool hl_slot_run(struct hl_slot *slot);

#endif /* _HOTLIFT_ENGINE_SLOT_H */
