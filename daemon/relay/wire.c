// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include "service/clock.h"
#include "text.h"
#include "wire.h"

static int too_long(struct refusal *refusal)
{
	return hint_refuse(refusal, -EMSGSIZE, "a line has at most %d bytes", HINT_MAX_LINE_BYTES);
}

static int take_line(struct wire *wire, char *end, char **line, struct refusal *refusal)
{
	*line = wire->buffer + wire->start;
	wire->start = end + 1 - wire->buffer;
	wire->deadline_ms = 0;
	if (end > *line && end[-1] == '\r')
		end--;
	*end = '\0';
	if (*line + strlen(*line) != end)
		return hint_refuse(refusal, -EILSEQ, "the line holds a NUL byte; send UTF-8 text");
	return end - *line > HINT_MAX_LINE_BYTES ? too_long(refusal) : WIRE_LINE;
}

/* Each read is of one writer's bytes. With no room for descriptors, the kernel drops any. */
static ssize_t receive(struct wire *wire, pid_t *writer)
{
	union {
		struct cmsghdr header;
		char bytes[CMSG_SPACE(sizeof(struct ucred))];
	} control = {};
	struct iovec room = { wire->buffer + wire->end, sizeof(wire->buffer) - wire->end };
	struct msghdr message = {
		.msg_iov = &room,
		.msg_iovlen = 1,
		.msg_control = &control,
		.msg_controllen = sizeof(control),
	};
	ssize_t length = recvmsg(wire->socket, &message, MSG_DONTWAIT);
	struct ucred credentials;

	memcpy(&credentials, CMSG_DATA(&control.header), sizeof(credentials));
	*writer = credentials.pid;
	return length;
}

/* Returns 0 if there is more to look at. */
static int fill(struct wire *wire, struct refusal *refusal)
{
	struct pollfd input = { .fd = wire->socket, .events = POLLIN };
	ssize_t length;
	pid_t writer;

	if (poll(&input, 1, MS_PER_S) <= 0)
		return WIRE_IDLE;
	length = receive(wire, &writer);
	/* A line that was cut short could name another range than was meant. */
	if (!length && wire->end)
		return hint_refuse(refusal, -EINVAL, "the last line lacks its newline");
	if (length <= 0)
		return WIRE_CLOSED;
	if (writer != wire->sender)
		return hint_refuse(refusal, -EPERM,
				   "this connection is process %d's; a child must make its own",
				   wire->sender);
	wire->end += length;
	return 0;
}

static int check_unfinished(struct wire *wire, struct refusal *refusal)
{
	wire->end -= wire->start;
	memmove(wire->buffer, wire->buffer + wire->start, wire->end);
	wire->start = 0;
	if (wire->end == sizeof(wire->buffer))
		return too_long(refusal);
	if (wire->end && !wire->deadline_ms)
		wire->deadline_ms = clock_now_ms() + WIRE_TIMEOUT_S * MS_PER_S;
	if (wire->end && clock_now_ms() > wire->deadline_ms)
		return hint_refuse(refusal, -ETIMEDOUT, "a line must end within %d s of its start",
				   WIRE_TIMEOUT_S);
	return 0;
}

int wire_read(struct wire *wire, char **line, struct refusal *refusal)
{
	int event = 0;

	while (!event) {
		char *end = memchr(wire->buffer + wire->start, '\n', wire->end - wire->start);

		if (end)
			return take_line(wire, end, line, refusal);
		event = check_unfinished(wire, refusal) ?: fill(wire, refusal);
	}
	return event;
}

bool wire_answer(int socket, int err, const struct refusal *refusal, int flags)
{
	char answer[HINT_MAX_ANSWER_BYTES] = "ok\n";
	ssize_t length;

	if (err) {
		char *why = text_for_terminal(refusal->why);

		snprintf(answer, sizeof(answer), "error %s %s\n", strerrorname_np(-err) ?: "EIO",
			 why);
		free(why);
	}
	length = (ssize_t)strlen(answer);
	return send(socket, answer, length, flags | MSG_NOSIGNAL) == length;
}

bool wire_address(const char *path, struct sockaddr_un *address)
{
	*address = (struct sockaddr_un){ .sun_family = AF_UNIX };
	errno = ENAMETOOLONG;
	return memccpy(address->sun_path, path, '\0', sizeof(address->sun_path));
}
