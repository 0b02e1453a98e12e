// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "report.h"
#include "spelling.h"
#include "target.h"
#include "units.h"

void target_take_option(struct target *target, int option, const char *value)
{
	uint64_t pid;

	if (option != OPTION_PID && option != OPTION_CGROUP)
		return;
	if (target->pid || target->cgroup)
		report_misuse("give only one --pid or --cgroup");
	if (option == OPTION_CGROUP) {
		static char path[PATH_MAX];
		char *understood = spelling_cgroup(value);

		if (!*value)
			report_misuse("--cgroup takes a path; the root is '/'");
		snprintf(path, sizeof(path), "%s", understood);
		target->cgroup = strlen(understood) < sizeof(path) ? path : value;
		free(understood);
		return;
	}
	if (units_parse_number(value, INT_MAX, &pid) || !pid)
		report_misuse("--pid takes a process id, not '%s'", value);
	target->pid = (pid_t)pid;
}

void target_require(const struct target *target)
{
	if (!target->pid && !target->cgroup)
		report_misuse("name a workload with --pid N or --cgroup PATH");
}
