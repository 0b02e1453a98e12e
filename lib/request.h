/* SPDX-License-Identifier: MIT */
#ifndef HOTLIFT_LIB_REQUEST_H
#define HOTLIFT_LIB_REQUEST_H

#include <netlink/attr.h>
#include <netlink/msg.h>

#include "handle.h"
#include "hotlift_genl.h"

struct request {
	enum hotlift_cmd command;
	bool dump;
	/* Optional. Adds the attributes; returns nonzero if they do not fit. */
	int (*fill)(struct nl_msg *message, const void *input);
	const void *input;
	/* Optional. Takes the attributes of one reply; returns 0 or a negative errno. */
	int (*receive)(const struct nlattr *attrs, int length, void *output);
	void *output;
};

/* Sends @request to the module and waits for its last reply. */
int request_run(struct hotlift *hl, const struct request *request);

#endif /* HOTLIFT_LIB_REQUEST_H */
