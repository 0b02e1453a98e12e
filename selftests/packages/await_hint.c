// SPDX-License-Identifier: GPL-2.0
/* Exits 0 once a hint through the service's socket has moved pages that nothing touches. */
#include <stdio.h>
#include <stdlib.h>

#include "../guest/support/placement.h"

int main(void)
{
	struct workload *idle = workload_start(2, BACKING_ANON, SLOW_NODE);
	char command[128];
	bool succeeded;

	snprintf(command, sizeof(command), "hotlift hint --pid %d pin %p:%ld", idle->pid,
		 idle->buffer.base, buffer_bytes(&idle->buffer));
	succeeded = demoted(idle) && !system(command) && promoted(idle);
	return workloads_finish() || !succeeded;
}
