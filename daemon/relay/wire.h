/* SPDX-License-Identifier: GPL-2.0 */
/* Lines from one client, and answers to it. */
#ifndef HOTLIFT_WIRE_H
#define HOTLIFT_WIRE_H

#include <stdbool.h>
#include <sys/un.h>

#include "hint_line.h"

/* For the rest of a line to arrive, and for the client to make room for an answer. */
#define WIRE_TIMEOUT_S 5

/* Set the first two, and zero the rest. The socket has SO_PASSCRED. */
struct wire {
	int socket;
	pid_t sender;
	size_t start, end; /* of what is unread */
	int64_t deadline_ms; /* of a line that has begun, or 0 */
	char buffer[HINT_MAX_LINE_BYTES + sizeof("\r\n")];
};

enum wire_event {
	WIRE_LINE = 1,
	WIRE_IDLE,
	WIRE_CLOSED,
};

/*
 * Waits about a second at most. Returns an event, or a negative errno if the
 * connection cannot go on. A line lasts until the next call.
 */
int wire_read(struct wire *wire, char **line, struct refusal *refusal);

/* Sends "ok", or "error" with the name of @err and why. @flags are for send(). */
bool wire_answer(int socket, int err, const struct refusal *refusal, int flags);

/* Returns false, and sets errno, if @path is too long for a socket. */
bool wire_address(const char *path, struct sockaddr_un *address);

#endif /* HOTLIFT_WIRE_H */
