/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_STRESS_AGITATOR_H
#define HOTLIFT_STRESS_AGITATOR_H

#include <sys/types.h>

/* Parameters that promote whatever was touched, as fast as can be. */
#define RESTLESS                                                                         \
	"manage=enrolled shadows=on policy=static threshold=1 payback_exposures=65536 "  \
	"rate_limit_mib=1048576 scan_budget_permille=1000 settled_budget_permille=1000 " \
	"exposure_us=10000"

/*
 * Starts a process that keeps the module moving a cgroup's pages, by turns
 * forbidding it any fast memory and lifting the limit.
 */
pid_t agitator_start(const char *cgroup);
void agitator_stop(pid_t agitator);

#endif /* HOTLIFT_STRESS_AGITATOR_H */
