// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "genl.h"
#include "util.h"

static const void *attr_data(const struct nlattr *attr)
{
	return (const char *)attr + NLA_HDRLEN;
}

static const struct nlattr *find_between(const char *at, const char *end, int type, int nth)
{
	while (at + NLA_HDRLEN <= end) {
		const struct nlattr *attr = (const struct nlattr *)at;

		if (attr->nla_len < NLA_HDRLEN || at + attr->nla_len > end)
			die("a reply holds a malformed attribute");
		if ((attr->nla_type & NLA_TYPE_MASK) == type && !nth--)
			return attr;
		at += NLA_ALIGN(attr->nla_len);
	}
	return NULL;
}

const struct nlattr *attr_find(const struct nlattr *nest, int type, int nth)
{
	return find_between(attr_data(nest), (const char *)nest + nest->nla_len, type, nth);
}

const struct nlattr *attr_get(const struct nlattr *nest, int type)
{
	const struct nlattr *attr = attr_find(nest, type, 0);

	if (!attr)
		die("a reply lacks attribute %d", type);
	return attr;
}

int64_t attr_number(const struct nlattr *nest, int type)
{
	const struct nlattr *attr = attr_get(nest, type);
	size_t length = attr->nla_len - NLA_HDRLEN;
	int64_t value = 0;

	if (length > sizeof(value))
		die("attribute %d is no number", type);
	memcpy(&value, attr_data(attr), length);
	return value;
}

const char *attr_string(const struct nlattr *nest, int type)
{
	return attr_data(attr_get(nest, type));
}

void request_start(struct request *request, int family, int command, int flags)
{
	request->header = (struct nlmsghdr){
		.nlmsg_len = NLMSG_LENGTH(GENL_HDRLEN),
		.nlmsg_type = family,
		.nlmsg_flags = NLM_F_REQUEST | flags,
	};
	request->genl = (struct genlmsghdr){ .cmd = command, .version = HOTLIFT_GENL_VERSION };
}

void request_init(struct request *request, enum hotlift_cmd command)
{
	bool dump = command == HOTLIFT_CMD_GET_WORKLOADS || command == HOTLIFT_CMD_GET_TUNABLES;

	request_start(request, genl_family(), command, dump ? NLM_F_DUMP : NLM_F_ACK);
}

struct nlattr *request_put(struct request *request, int type, const void *data, int length)
{
	char *at = (char *)request + request->header.nlmsg_len;
	struct nlattr *attr = (struct nlattr *)at;

	request->header.nlmsg_len += NLA_ALIGN(NLA_HDRLEN + length);
	if (request->header.nlmsg_len > sizeof(*request))
		die("the request is too long");
	*attr = (struct nlattr){ .nla_len = NLA_HDRLEN + length, .nla_type = type };
	memcpy(at + NLA_HDRLEN, data, length);
	return attr;
}

void request_put_u32(struct request *request, int type, uint32_t value)
{
	request_put(request, type, &value, sizeof(value));
}

void request_put_u64(struct request *request, int type, uint64_t value)
{
	request_put(request, type, &value, sizeof(value));
}

void request_put_string(struct request *request, int type, const char *value)
{
	request_put(request, type, value, strlen(value) + 1);
}

void request_put_setting(struct request *request, const char *name, const char *value)
{
	uint32_t start = request->header.nlmsg_len;
	struct nlattr *nest = request_put(request, HOTLIFT_SET_A_TUNABLE | NLA_F_NESTED, "", 0);

	if (name)
		request_put_string(request, HOTLIFT_TUNABLE_A_NAME, name);
	if (value)
		request_put_string(request, HOTLIFT_TUNABLE_A_VALUE, value);
	nest->nla_len = request->header.nlmsg_len - start;
}

static void take_verdict(struct reply *reply, const struct nlmsghdr *message)
{
	size_t fixed = message->nlmsg_type == NLMSG_ERROR ? sizeof(struct nlmsgerr) : sizeof(int);
	const char *payload = NLMSG_DATA(message);
	const struct nlattr *sentence;

	memcpy(&reply->error, payload, sizeof(reply->error));
	sentence = find_between(payload + fixed, (const char *)message + message->nlmsg_len,
				NLMSGERR_ATTR_MSG, 0);
	snprintf(reply->sentence, sizeof(reply->sentence), "%s",
		 sentence ? (const char *)attr_data(sentence) : "");
}

static void take_message(struct reply *reply, const struct nlmsghdr *message)
{
	size_t length = NLMSG_PAYLOAD(message, GENL_HDRLEN);
	struct nlattr nest = { .nla_len = NLA_HDRLEN + length, .nla_type = REPLY_MESSAGE };
	size_t used = reply->root.nla_len - NLA_HDRLEN;

	if (used + NLA_ALIGN(nest.nla_len) > sizeof(reply->messages))
		die("the reply is too long");
	memcpy(reply->messages + used, &nest, sizeof(nest));
	memcpy(reply->messages + used + NLA_HDRLEN, (char *)NLMSG_DATA(message) + GENL_HDRLEN,
	       length);
	reply->root.nla_len += NLA_ALIGN(nest.nla_len);
}

static void receive(int sock, struct reply *reply)
{
	static uint32_t datagram[8192];

	reply->root.nla_len = NLA_HDRLEN;
	for (;;) {
		struct nlmsghdr *message = (struct nlmsghdr *)datagram;
		ssize_t left = recv(sock, datagram, sizeof(datagram), 0);

		must(left > 0, "recv");
		for (; NLMSG_OK(message, left); message = NLMSG_NEXT(message, left)) {
			if (message->nlmsg_type < NLMSG_MIN_TYPE) {
				take_verdict(reply, message);
				return;
			}
			take_message(reply, message);
		}
	}
}

/* A socket for each request, so that it always carries the caller's present credentials. */
const struct reply *request_send(struct request *request)
{
	int sock = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_GENERIC);
	static struct reply reply;
	int on = 1;

	must(sock >= 0, "socket");
	must(!setsockopt(sock, SOL_NETLINK, NETLINK_EXT_ACK, &on, sizeof(on)) &&
		     !setsockopt(sock, SOL_NETLINK, NETLINK_CAP_ACK, &on, sizeof(on)),
	     "setsockopt");
	must(send(sock, request, request->header.nlmsg_len, 0) > 0, "send");
	receive(sock, &reply);
	close(sock);
	return &reply;
}

const struct reply *genl_ask_controller(int command, int flags)
{
	struct request request;

	request_start(&request, GENL_ID_CTRL, command, flags);
	request_put_string(&request, CTRL_ATTR_FAMILY_NAME, HOTLIFT_GENL_NAME);
	return request_send(&request);
}

static int family_number(int type)
{
	const struct reply *reply = genl_ask_controller(CTRL_CMD_GETFAMILY, NLM_F_ACK);

	return reply->error ?: attr_number(attr_get(&reply->root, REPLY_MESSAGE), type);
}

int genl_family(void)
{
	return family_number(CTRL_ATTR_FAMILY_ID);
}

int genl_version(void)
{
	return family_number(CTRL_ATTR_VERSION);
}

const struct reply *genl_get(enum hotlift_cmd command)
{
	struct request request;

	request_init(&request, command);
	return request_send(&request);
}
