/* SPDX-License-Identifier: MIT */
/* A netlink socket, and the datagram of hints that one thread is composing for it. */
#ifndef HOTLIFT_TASKS_WIRE_H
#define HOTLIFT_TASKS_WIRE_H

#include "planner.h"

/* A call's own hint, and an END and a READY for each task that is ahead. */
#define WIRE_MAX_HINTS (1 + 2 * PLANNER_MAX_AHEAD)

/* Whose memory the hints concern. A pid of 0 is the sender. */
struct subject {
	pid_t pid;
	uid_t uid;
};

struct wire {
	struct wire *next;
	bool is_busy;
	int fd;
	dev_t device; /* of its socket, like @inode */
	ino_t inode;
	uint32_t sequence; /* of the first hint */
	size_t count, length;
	/* Of the latest datagram. Only its first hint may ask for a reply. */
	struct hint_outcome outcome;
	bool has_outcome;
	bool is_misdirected; /* perhaps: the module's family may be gone */
	size_t refused;
	char *datagram, *replies;
};

/* Returns the id of the module's family, or a negative errno. */
int wire_find_module(void);

int wire_open(struct wire **wire);
void wire_close(struct wire *wire);

void wire_clear(struct wire *wire);
void wire_add(struct wire *wire, const struct subject *subject, const struct hint *hint);

/* Returns the module's verdict on the first hint. Without @listen, refusals are dropped later. */
int wire_send(struct wire *wire, int family, bool listen);

#endif /* HOTLIFT_TASKS_WIRE_H */
