// SPDX-License-Identifier: GPL-2.0
/* What else moves pages between nodes, or clears the accessed bits that we count. */
#include <string.h>

#include "exam.h"
#include "host.h"

#define DEMOTION_FILE "sys/kernel/mm/numa/demotion_enabled"

static const char *const rival_daemons[] = { "numad", "memtierd", NULL };

static void judge_balancing(struct exam *exam)
{
	bool moving = exam->status && !exam->status->dry_run->enabled;

	if (!host_number("proc/sys/kernel/numa_balancing")) {
		exam_find(exam, "numa_balancing", VERDICT_OK, "kernel.numa_balancing is off.");
		return;
	}
	exam_find(exam, "numa_balancing", moving ? VERDICT_PROBLEM : VERDICT_WARNING,
		  "kernel.numa_balancing is on. It and Hotlift undo each other's moves.");
	exam_advise(exam, "The service turns it off while it runs. Without the service:");
	exam_prescribe(exam, "sysctl kernel.numa_balancing=0");
}

static void judge_demotion(struct exam *exam)
{
	if (strcmp(host_text(DEMOTION_FILE), "true") != 0) {
		exam_find(exam, "demotion", VERDICT_OK, "Reclaim does not demote pages.");
		return;
	}
	exam_find(exam, "demotion", VERDICT_WARNING,
		  "Reclaim demotes pages by its own rules, whatever a workload's minimum.");
	exam_advise(exam, "Keep that if it spares you swapping. If minimums must hold:");
	exam_prescribe(exam, "echo false > /" DEMOTION_FILE);
}

/* DAMON's threads show to any user, though its files do not. */
static void judge_process(struct exam *exam, const char *folder)
{
	const char *name = host_text("%s/comm", folder);
	int pid = number_at_end(folder);

	if (!strncmp(name, "kdamond.", strlen("kdamond."))) {
		exam_find(
			exam, "rivals", VERDICT_WARNING,
			"DAMON is running, as process %d. It clears the accessed bits that Hotlift "
			"counts, and may move pages.",
			pid);
		exam_advise(exam, "Turn it off in /sys/kernel/mm/damon, or in the parameters of "
				  "damon_reclaim or damon_lru_sort.");
		return;
	}
	for (const char *const *rival = rival_daemons; *rival; rival++) {
		if (strcmp(name, *rival) != 0)
			continue;
		exam_find(exam, "rivals", VERDICT_WARNING,
			  "%s is running, as process %d, and moves pages too.", *rival, pid);
		exam_advise(exam, "Stop it, or leave its processes to it with 'hotlift remove'.");
	}
}

void check_rivals(struct exam *exam)
{
	glob_t processes = host_glob("proc/[0-9]*");
	size_t count;

	judge_balancing(exam);
	judge_demotion(exam);
	count = exam->count;
	for_each_match(process, processes)
		judge_process(exam, *process);
	globfree(&processes);
	if (exam->count == count)
		exam_find(exam, "rivals", VERDICT_OK,
			  "Neither DAMON, numad nor memtierd is running.");
}
