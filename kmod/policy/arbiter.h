/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_ARBITER_H
#define _HOTLIFT_POLICY_ARBITER_H

#include <linux/types.h>

enum hl_arbiter_mode {
	HL_ARBITER_PRIORITY,
	HL_ARBITER_FCFS
};

/* A user of the slow channel. It has at most one request out. */
struct hl_client {
	u32 rank; /* lower is served first */
	bool waiting;
	bool grouped; /* all such clients share one turn, and rotate within it */
	u64 asked; /* when, in the arbiter's sequence */
	u64 sent_back; /* when it was last rotated to the end, or 0 */
};

/* Decides who uses the slow channel next. Any unit of time will do. */
struct hl_arbiter {
	enum hl_arbiter_mode mode;
	u64 rotation_period;
	struct hl_client *clients;
	u32 client_count;

	u64 sequence;
	bool contended;
	u64 rotated_at;
	u64 group_sent_back;
	u32 leader; /* the foremost client served since then */
};

void hl_arbiter_request(struct hl_arbiter *arbiter, u32 client);
int hl_arbiter_grant(struct hl_arbiter *arbiter, u64 now);
void hl_arbiter_rest(struct hl_arbiter *arbiter);

#endif /* _HOTLIFT_POLICY_ARBITER_H */
