/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOST_SUPPORT_H
#define HOST_SUPPORT_H

#include <kselftest_harness.h>

#define EXPECT_CONTAINS(text, part)     \
	EXPECT_TRUE(strstr(text, part)) \
	TH_LOG("'%s' is not in '%s'", part, text)

struct outcome {
	int exit_code;
	char output[8192];
};

/* Runs a shell command, and collects its stdout. */
static inline struct outcome shell(const char *command)
{
	struct outcome outcome = { .exit_code = -1 };
	FILE *pipe = popen(command, "r");
	int status;

	if (!pipe)
		return outcome;
	outcome.output[fread(outcome.output, 1, sizeof(outcome.output) - 1, pipe)] = '\0';
	status = pclose(pipe);
	if (WIFEXITED(status))
		outcome.exit_code = WEXITSTATUS(status);
	return outcome;
}

#endif /* HOST_SUPPORT_H */
