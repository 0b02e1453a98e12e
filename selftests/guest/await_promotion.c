// SPDX-License-Identifier: GPL-2.0
/* A command for "hotlift run": exits 0 once its hot pages are promoted, or 1 if they never are. */
#include "support/placement.h"

int main(void)
{
	bool succeeded = promoted(workload_start_hot(2, BACKING_ANON));

	return workloads_finish() || !succeeded;
}
