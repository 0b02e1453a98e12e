/* SPDX-License-Identifier: GPL-2.0 */
/* Stands in for lib/request.c: gives the replies that a test prepared, and keeps the request. */
#ifndef HOST_FAKE_MODULE_H
#define HOST_FAKE_MODULE_H

#include "request.h"

/* Adds an empty reply to @command, for the test to put attributes in. */
struct nl_msg *fake_module_reply(enum hotlift_cmd command);

/*
 * From now on each request first forgets all replies and calls @answer, which
 * adds new ones and returns 0, or returns a negative errno to fail it.
 */
void fake_module_answer_with(int (*answer)(enum hotlift_cmd command));

/* The command of the latest request, or HOTLIFT_CMD_UNSPEC if none was sent. */
enum hotlift_cmd fake_module_last_command(void);

/* The first attribute of that type in the latest request, or NULL. */
struct nlattr *fake_module_last_attr(int type);

#endif /* HOST_FAKE_MODULE_H */
