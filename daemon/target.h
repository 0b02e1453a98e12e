/* SPDX-License-Identifier: GPL-2.0 */
/* The options that name the workload of "add" and "remove". */
#ifndef HOTLIFT_TARGET_H
#define HOTLIFT_TARGET_H

#include "command.h"

struct target {
	pid_t pid;
	const char *cgroup;
};

enum target_option {
	OPTION_PID = 0x200,
	OPTION_CGROUP,
};

/* clang-format off */
#define TARGET_OPTIONS						\
	{ "pid", required_argument, NULL, OPTION_PID },		\
	{ "cgroup", required_argument, NULL, OPTION_CGROUP }
/* clang-format on */

#define TARGET_HELP                                                                  \
	"  --pid N             a process, with its present and future descendants\n" \
	"  --cgroup PATH       a cgroup and its subtree: /x, or a unit: x.service\n"

/* Takes one option into @target if it is one of these. Exits on a bad value. */
void target_take_option(struct target *target, int option, const char *value);

/* Exits as misuse if no option named one. */
void target_require(const struct target *target);

#endif /* HOTLIFT_TARGET_H */
