// SPDX-License-Identifier: MIT
/*
 * Each request has a socket of its own, so a handle holds nothing that a fork,
 * a reload of the module or an abandoned dump could leave stale.
 */
#include <errno.h>
#include <netlink/genl/ctrl.h>
#include <netlink/genl/genl.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>

#include "hotlift_version.h"
#include "request.h"

/* Holds the largest request, HOTLIFT_MAX_SETTINGS settings. */
#define REQUEST_BYTES 8192

struct exchange {
	struct hotlift *hl;
	const struct request *request;
	bool done;
	int err;
};

static int fail_libnl(struct hotlift *hl, const char *action, int nl_err)
{
	return handle_fail(hl, nl_err == -NLE_NOMEM ? -ENOMEM : -EIO, "cannot %s: %s", action,
			   nl_geterror(nl_err));
}

static int finish(struct exchange *exchange, int err)
{
	exchange->done = true;
	exchange->err = err;
	return NL_STOP;
}

/* The extended ack follows the first @header_bytes of the payload. */
static int refusal(struct hotlift *hl, struct nlmsghdr *reply, int header_bytes, int err)
{
	const struct nlattr *sentence = NULL;

	if (reply->nlmsg_flags & NLM_F_ACK_TLVS)
		sentence = nlmsg_find_attr(reply, header_bytes, NLMSGERR_ATTR_MSG);
	if (!sentence)
		return handle_fail_errno(hl, err);
	return handle_fail(hl, err, "%.*s", nla_len(sentence), (const char *)nla_data(sentence));
}

static int on_error(struct sockaddr_nl *peer, struct nlmsgerr *error, void *arg)
{
	struct nlmsghdr *reply = (struct nlmsghdr *)((char *)error - NLMSG_HDRLEN);
	struct exchange *exchange = arg;
	int header_bytes = sizeof(*error);

	(void)peer;
	if (!(reply->nlmsg_flags & NLM_F_CAPPED))
		header_bytes += nlmsg_datalen(&error->msg);
	return finish(exchange, refusal(exchange->hl, reply, header_bytes, error->error));
}

/* An ack and the end of a dump both begin with an errno. A dump's may be nonzero. */
static int on_end(struct nl_msg *message, void *arg)
{
	struct nlmsghdr *reply = nlmsg_hdr(message);
	struct exchange *exchange = arg;
	int err = 0;

	if (nlmsg_datalen(reply) >= (int)sizeof(err))
		err = *(int *)nlmsg_data(reply);
	return finish(exchange, err < 0 ? refusal(exchange->hl, reply, sizeof(err), err) : 0);
}

static int on_reply(struct nl_msg *message, void *arg)
{
	struct nlmsghdr *reply = nlmsg_hdr(message);
	struct exchange *exchange = arg;
	const struct request *request = exchange->request;
	int err;

	if (!request->receive)
		return NL_OK;
	err = request->receive(nlmsg_attrdata(reply, GENL_HDRLEN),
			       nlmsg_attrlen(reply, GENL_HDRLEN), request->output);
	return err ? finish(exchange, handle_fail_errno(exchange->hl, err)) : NL_OK;
}

static int receive_replies(struct hotlift *hl, struct nl_sock *sock, const struct request *request)
{
	struct exchange exchange = { .hl = hl, .request = request };

	nl_socket_modify_cb(sock, NL_CB_VALID, NL_CB_CUSTOM, on_reply, &exchange);
	nl_socket_modify_cb(sock, NL_CB_ACK, NL_CB_CUSTOM, on_end, &exchange);
	nl_socket_modify_cb(sock, NL_CB_FINISH, NL_CB_CUSTOM, on_end, &exchange);
	nl_socket_modify_err_cb(sock, NL_CB_CUSTOM, on_error, &exchange);
	while (!exchange.done) {
		int nl_err = nl_recvmsgs_default(sock);

		if (nl_err < 0 && !exchange.err)
			return fail_libnl(hl, "read the module's reply", nl_err);
	}
	return exchange.err;
}

static int send_request(struct hotlift *hl, struct nl_sock *sock, int family,
			const struct request *request)
{
	struct nl_msg *message = nlmsg_alloc_size(REQUEST_BYTES);
	int nl_err = -NLE_MSGSIZE;

	if (!message)
		return handle_fail_errno(hl, -ENOMEM);
	if (genlmsg_put(message, NL_AUTO_PORT, NL_AUTO_SEQ, family, 0,
			request->dump ? NLM_F_DUMP : 0, request->command, HOTLIFT_GENL_VERSION) &&
	    !(request->fill && request->fill(message, request->input)))
		nl_err = nl_send_auto(sock, message);
	nlmsg_free(message);
	return nl_err < 0 ? fail_libnl(hl, "send to the module", nl_err) : 0;
}

/* Returns the family's id, or a negative errno. */
static int connect_to_module(struct hotlift *hl, struct nl_sock *sock)
{
	int nl_err = genl_connect(sock);
	int family, on = 1;

	if (nl_err < 0)
		return fail_libnl(hl, "open a generic-netlink socket", nl_err);
	/* Should this fail, a refusal still has its errno. */
	setsockopt(nl_socket_get_fd(sock), SOL_NETLINK, NETLINK_EXT_ACK, &on, sizeof(on));

	family = genl_ctrl_resolve(sock, HOTLIFT_GENL_NAME);
	if (family == -NLE_OBJ_NOTFOUND)
		return handle_fail(hl, -ENODEV,
				   "the module is not loaded; as root, run 'modprobe hotlift'");
	return family < 0 ? fail_libnl(hl, "look up the module", family) : family;
}

/* What the module does not understand may well be newer or older than it. */
static int name_other_release(struct hotlift *hl, int err)
{
	char release[32] = "", reason[sizeof(hl->error)];
	FILE *file = fopen("/sys/module/hotlift/version", "re");
	bool differs = file && fscanf(file, "%31s", release) == 1 &&
		       strcmp(release, HOTLIFT_VERSION) != 0;

	if (file)
		fclose(file);
	if (!differs)
		return err;
	memcpy(reason, hl->error, sizeof(reason));
	return handle_fail(hl, err, "%s (the loaded module is release %s, and this library %s)",
			   reason, release, HOTLIFT_VERSION);
}

int request_run(struct hotlift *hl, const struct request *request)
{
	struct nl_sock *sock = nl_socket_alloc();
	int family, err;

	if (!sock)
		return handle_fail_errno(hl, -ENOMEM);
	family = connect_to_module(hl, sock);
	err = family < 0 ? family : send_request(hl, sock, family, request);
	if (!err)
		err = receive_replies(hl, sock, request);
	nl_socket_free(sock);
	if (err == -EOPNOTSUPP || err == -EINVAL || err == -ENOENT)
		return name_other_release(hl, err);
	return err;
}
