/* SPDX-License-Identifier: GPL-2.0 */
/* What the tests of top, heatmap, trace and doctor share. */
#ifndef HOTLIFT_GUEST_VIEWS_H
#define HOTLIFT_GUEST_VIEWS_H

#include <sys/mman.h>
#include <sys/prctl.h>

#include "support/test.h"

/* It would clear a terminal, forge a line, and break XML and JSON. */
#define AWKWARD_NAME "\033c\n<\"&"
#define AWKWARD_NAME_SHOWN "\\x1bc\\x0a<\"&"

static inline long take_awkward_name(struct buffer *unused, long unused_too)
{
	return prctl(PR_SET_NAME, AWKWARD_NAME);
}

static inline long lock_buffer(struct buffer *buffer, long unused)
{
	return mlock(buffer->base, buffer_bytes(buffer));
}

/* What jq prints. The JSON objects of @file come as one array. */
#define JQ(file, program, ...) shell_must("jq -j -s '" program "' " file, ##__VA_ARGS__)->out
#define JQ_NUMBER(...) atol(JQ(__VA_ARGS__))

#define EXPECT_FAILURE(reason, ...)                                 \
	do {                                                        \
		const struct outcome *outcome = shell(__VA_ARGS__); \
		EXPECT_EQ(EXIT_FAILURE, outcome->exit_code);        \
		EXPECT_CONTAINS(outcome->err, reason);              \
	} while (0)

/* Runs hotlift in the background. Its output goes to /tmp/@name. Returns its process id. */
static inline pid_t view_start(const char *name, const char *arguments)
{
	char *command;
	pid_t pid;

	must(asprintf(&command, "exec \"$HOTLIFT\" %s >/tmp/%s", arguments, name) > 0, "asprintf");
	shell_must(": >/tmp/%s", name);
	pid = fork();
	must(pid >= 0, "fork");
	if (!pid) {
		execl("/bin/sh", "sh", "-c", command, NULL);
		die("/bin/sh: %m");
	}
	free(command);
	return pid;
}

/* Sends it @signal unless that is 0, and returns its wait status, or -1 if it runs on. */
static inline int view_finish(pid_t pid, int signal)
{
	int status;

	must(!kill(pid, signal), "kill");
	return EVENTUALLY(waitpid(pid, &status, WNOHANG) == pid) ? status : -1;
}

#endif /* HOTLIFT_GUEST_VIEWS_H */
