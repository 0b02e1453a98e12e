// SPDX-License-Identifier: MIT
/*
 * The module takes a datagram's hints within send(), so every reply is waiting
 * when that returns. Messages are laid out by hand, since libnl would allocate
 * for each of them, and this runs twice a task.
 */
#include <errno.h>
#include <linux/genetlink.h>
#include <netlink/genl/ctrl.h>
#include <netlink/genl/genl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "failure.h"
#include "hotlift_genl.h"
#include "wire.h"

#define HINT_BYTES (128 + HOTLIFT_MAX_HINT_RANGES * sizeof(struct hotlift_hint_range))
#define CHUNKS_BYTES (HOTLIFT_MAX_PROFILED_CHUNKS * sizeof(struct hotlift_chunk_counts))
#define REPLY_BYTES (4096 + CHUNKS_BYTES)

int wire_find_module(void)
{
	struct nl_sock *sock;
	int family;

	/* Asking netlink for a family that it lacks would run modprobe. */
	if (access("/sys/module/hotlift", F_OK) && !access("/sys/module/kernel", F_OK))
		return tasks_fail_absent();
	sock = nl_socket_alloc();
	if (!sock)
		return tasks_fail_errno(-ENOMEM, "look up the module");
	family = genl_connect(sock) ?: genl_ctrl_resolve(sock, HOTLIFT_GENL_NAME);
	nl_socket_free(sock);
	if (family == -NLE_OBJ_NOTFOUND)
		return tasks_fail_absent();
	if (family < 0)
		return tasks_fail(-EIO, "cannot look up the module: %s", nl_geterror(family));
	return family;
}

static int open_socket(struct wire *wire)
{
	struct stat status;
	int on = 1;

	wire->fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_GENERIC);
	if (wire->fd < 0 || fstat(wire->fd, &status))
		return tasks_fail_errno(-errno, "open a netlink socket");
	wire->device = status.st_dev;
	wire->inode = status.st_ino;
	/* Should these fail, a refusal still has its errno. */
	setsockopt(wire->fd, SOL_NETLINK, NETLINK_EXT_ACK, &on, sizeof(on));
	setsockopt(wire->fd, SOL_NETLINK, NETLINK_CAP_ACK, &on, sizeof(on));
	return 0;
}

/* A program may close every descriptor that it does not know of, and reuse the numbers. */
static bool has_socket(const struct wire *wire)
{
	struct stat status;

	return !fstat(wire->fd, &status) && status.st_dev == wire->device &&
	       status.st_ino == wire->inode;
}

int wire_open(struct wire **result)
{
	/* After the replies comes an aligned copy of a profile's counts. */
	struct wire *wire =
		malloc(sizeof(*wire) + WIRE_MAX_HINTS * HINT_BYTES + REPLY_BYTES + CHUNKS_BYTES);

	if (!wire)
		return tasks_fail_errno(-ENOMEM, "open a netlink socket");
	*wire = (struct wire){ .fd = -1, .datagram = (char *)(wire + 1) };
	wire->replies = wire->datagram + WIRE_MAX_HINTS * HINT_BYTES;
	*result = wire;
	return 0;
}

void wire_close(struct wire *wire)
{
	if (has_socket(wire))
		close(wire->fd);
	free(wire);
}

void wire_clear(struct wire *wire)
{
	wire->sequence += WIRE_MAX_HINTS;
	wire->count = 0;
	wire->length = 0;
}

/* Every payload is a multiple of four bytes, so none needs padding. */
static void put(struct wire *wire, uint16_t type, const void *payload, size_t bytes)
{
	struct nlattr *attr = (struct nlattr *)(wire->datagram + wire->length);

	*attr = (struct nlattr){ .nla_len = NLA_HDRLEN + bytes, .nla_type = type };
	memcpy(attr + 1, payload, bytes);
	wire->length += attr->nla_len;
}

static void put_u32(struct wire *wire, uint16_t type, uint32_t value)
{
	put(wire, type, &value, sizeof(value));
}

void wire_add(struct wire *wire, const struct subject *subject, const struct hint *hint)
{
	struct nlmsghdr *header = (struct nlmsghdr *)(wire->datagram + wire->length);
	size_t start = wire->length;

	*(struct genlmsghdr *)NLMSG_DATA(header) =
		(struct genlmsghdr){ .cmd = HOTLIFT_CMD_HINT, .version = HOTLIFT_GENL_VERSION };
	wire->length += NLMSG_HDRLEN + GENL_HDRLEN;
	put_u32(wire, HOTLIFT_HINT_A_OP, hint->op);
	if (hint->flags)
		put_u32(wire, HOTLIFT_HINT_A_FLAGS, hint->flags);
	if (hint->op <= HOTLIFT_HINT_END)
		put(wire, HOTLIFT_HINT_A_TASK, &hint->task, sizeof(hint->task));
	if (hint->count)
		put(wire, HOTLIFT_HINT_A_RANGES, hint->ranges, hint->count * sizeof(*hint->ranges));
	if (subject->pid) {
		put_u32(wire, HOTLIFT_HINT_A_PID, subject->pid);
		put_u32(wire, HOTLIFT_HINT_A_UID, subject->uid);
	}
	*header = (struct nlmsghdr){
		.nlmsg_len = wire->length - start,
		.nlmsg_flags = NLM_F_REQUEST,
		.nlmsg_seq = wire->sequence + wire->count++,
	};
}

static void read_outcome(struct wire *wire, struct nlmsghdr *reply)
{
	struct hint_outcome *outcome = &wire->outcome;
	struct nlattr *attr;
	int left;

	*outcome = (struct hint_outcome){ .chunks = (void *)(wire->replies + REPLY_BYTES) };
	nlmsg_for_each_attr(attr, reply, GENL_HDRLEN, left) {
		size_t bytes = nla_len(attr);
		int type = nla_type(attr);

		if (type == HOTLIFT_OUTCOME_A_COUNTS && bytes <= CHUNKS_BYTES) {
			memcpy(wire->replies + REPLY_BYTES, nla_data(attr), bytes);
			outcome->chunk_count = bytes / sizeof(*outcome->chunks);
		} else if (type < __HOTLIFT_OUTCOME_A_COUNT && bytes == sizeof(uint64_t)) {
			outcome->figures[type] = nla_get_u64(attr);
		}
	}
	wire->has_outcome = true;
}

static int read_refusal(struct wire *wire, struct nlmsghdr *reply)
{
	const struct nlmsgerr *error = nlmsg_data(reply);
	const struct nlattr *sentence = NULL;

	if (reply->nlmsg_flags & NLM_F_ACK_TLVS && reply->nlmsg_flags & NLM_F_CAPPED)
		sentence = nlmsg_find_attr(reply, sizeof(*error), NLMSGERR_ATTR_MSG);
	if (sentence)
		return tasks_fail(error->error, "%.*s", nla_len(sentence),
				  (const char *)nla_data(sentence));
	/* The module explains its refusals, and netlink itself does not. */
	wire->is_misdirected = true;
	if (error->error == -EOPNOTSUPP)
		return tasks_fail(error->error, "the loaded module is too old to take hints");
	return tasks_fail_errno(error->error, "give the module a hint");
}

/* Returns the length of the next reply, or 0 if none is waiting. */
static int receive(struct wire *wire)
{
	for (;;) {
		struct sockaddr_nl sender = { 0 };
		socklen_t size = sizeof(sender);
		ssize_t length = recvfrom(wire->fd, wire->replies, REPLY_BYTES, MSG_DONTWAIT,
					  (struct sockaddr *)&sender, &size);

		/* ENOBUFS only says that refusals which nobody listened for overflowed. */
		if (length < 0 && errno != ENOBUFS && errno != EINTR)
			return 0;
		if (length >= 0 && !sender.nl_pid)
			return length;
	}
}

static int read_replies(struct wire *wire)
{
	struct nlmsghdr *reply = (struct nlmsghdr *)wire->replies;
	int length, err = 0;

	while ((length = receive(wire)) && nlmsg_ok(reply, length)) {
		uint32_t index = reply->nlmsg_seq - wire->sequence;
		bool is_refusal = reply->nlmsg_type == NLMSG_ERROR;

		wire->refused += is_refusal;
		if (!index && is_refusal)
			err = read_refusal(wire, reply);
		else if (!index)
			read_outcome(wire, reply);
		if (index == wire->count - 1)
			break;
	}
	return err;
}

int wire_send(struct wire *wire, int family, bool listen)
{
	static const struct sockaddr_nl kernel = { .nl_family = AF_NETLINK };
	int err = has_socket(wire) ? 0 : open_socket(wire);

	wire->has_outcome = false;
	wire->is_misdirected = false;
	wire->refused = 0;
	if (err)
		return err;
	for (size_t offset = 0; offset < wire->length;) {
		struct nlmsghdr *header = (struct nlmsghdr *)(wire->datagram + offset);

		header->nlmsg_type = family;
		offset += header->nlmsg_len;
	}
	while (sendto(wire->fd, wire->datagram, wire->length, MSG_NOSIGNAL,
		      (const struct sockaddr *)&kernel, sizeof(kernel)) < 0) {
		if (errno != EINTR)
			return tasks_fail_errno(-errno, "send to the module");
	}
	return listen ? read_replies(wire) : 0;
}
