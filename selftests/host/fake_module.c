// SPDX-License-Identifier: GPL-2.0
#include <assert.h>
#include <errno.h>

#include "fake_module.h"

#define MESSAGE_BYTES 32768
#define MAX_REPLIES 32

static struct nl_msg *replies[MAX_REPLIES];
static size_t reply_count;
static struct nl_msg *last_request;
static int (*answerer)(enum hotlift_cmd command);

static struct nl_msg *new_message(enum hotlift_cmd command)
{
	struct nl_msg *message = nlmsg_alloc_size(MESSAGE_BYTES);

	assert(message);
	nlmsg_hdr(message)->nlmsg_type = command;
	return message;
}

struct nl_msg *fake_module_reply(enum hotlift_cmd command)
{
	assert(reply_count < MAX_REPLIES);
	replies[reply_count] = new_message(command);
	return replies[reply_count++];
}

void fake_module_answer_with(int (*answer)(enum hotlift_cmd command))
{
	answerer = answer;
}

static int renew_replies(enum hotlift_cmd command)
{
	while (reply_count)
		nlmsg_free(replies[--reply_count]);
	return answerer(command);
}

enum hotlift_cmd fake_module_last_command(void)
{
	return last_request ? nlmsg_hdr(last_request)->nlmsg_type : HOTLIFT_CMD_UNSPEC;
}

struct nlattr *fake_module_last_attr(int type)
{
	return nlmsg_find_attr(nlmsg_hdr(last_request), 0, type);
}

int request_run(struct hotlift *hl, const struct request *request)
{
	int err;

	nlmsg_free(last_request);
	last_request = new_message(request->command);
	if (request->fill && request->fill(last_request, request->input))
		return handle_fail_errno(hl, -EMSGSIZE);
	err = answerer ? renew_replies(request->command) : 0;
	if (err)
		return handle_fail_errno(hl, err);

	for (size_t i = 0; i < reply_count; i++) {
		struct nlmsghdr *reply = nlmsg_hdr(replies[i]);

		if (reply->nlmsg_type != request->command)
			continue;
		err = request->receive(nlmsg_attrdata(reply, 0), nlmsg_attrlen(reply, 0),
				       request->output);
		if (err)
			return handle_fail_errno(hl, err);
	}
	return 0;
}
