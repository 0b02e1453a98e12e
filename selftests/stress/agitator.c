// SPDX-License-Identifier: GPL-2.0
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../guest/support/module.h"
#include "agitator.h"

/* Each counts the slot under way, which began under the limit before. */
#define DEMOTING_SLOTS 2
#define PROMOTING_SLOTS 3

static void set_limit(const char *cgroup, uint64_t bytes)
{
	struct request request;
	const struct reply *reply;

	request_init(&request, HOTLIFT_CMD_ADD_WORKLOAD);
	request_put_string(&request, HOTLIFT_WORKLOAD_A_CGROUP, cgroup);
	request_put_u64(&request, HOTLIFT_WORKLOAD_A_FAST_LIMIT, bytes);
	reply = request_send(&request);
	if (reply->error)
		die("the module refused a limit: %s", reply->sentence);
}

/* A module that has settled would take seconds over its next slot. */
static void let_run(long slots)
{
	long last = STATUS(SCAN, SLOTS) + slots;

	do
		sleep_ms(30);
	while (STATUS(SCAN, SLOTS) < last && !STATUS(SCAN, SETTLED));
}

pid_t agitator_start(const char *cgroup)
{
	pid_t pid;

	set_limit(cgroup, 0);
	pid = fork();
	must(pid >= 0, "fork");
	while (!pid) {
		let_run(DEMOTING_SLOTS);
		set_limit(cgroup, HOTLIFT_NO_LIMIT);
		let_run(PROMOTING_SLOTS);
		set_limit(cgroup, 0);
	}
	return pid;
}

void agitator_stop(pid_t agitator)
{
	int status;

	must(!kill(agitator, SIGKILL) && waitpid(agitator, &status, 0) == agitator, "kill");
	if (!WIFSIGNALED(status))
		die("the agitator had stopped early");
}
