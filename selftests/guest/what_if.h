/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_GUEST_WHAT_IF_H
#define HOTLIFT_GUEST_WHAT_IF_H

#include "support/test.h"

/* Whether status, once settled, says within five points what @mib would serve. */
static inline bool what_if_is_near(long mib, long true_percent)
{
	static long previous = -1;
	long percent;

	if (!STATUS(SCAN, SETTLED))
		return false;
	percent =
		atol(shell_must("hotlift status --json --what-if %ldM | jq '.what_if[] | "
				"100 * .fast_accesses / (.fast_accesses + .slow_accesses) | round'",
				mib)
			     ->out);
	if (percent != previous)
		printf("# %ld MiB would serve %ld%%; in truth %ld%%\n", mib, percent, true_percent);
	previous = percent;
	return labs(percent - true_percent) <= 5;
}

#endif /* HOTLIFT_GUEST_WHAT_IF_H */
