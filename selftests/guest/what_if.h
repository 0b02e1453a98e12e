/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_GUEST_WHAT_IF_H
#define HOTLIFT_GUEST_WHAT_IF_H

#include "support/test.h"

/* At full speed, a quick machine would touch every hot page in the shortest exposure. */
static inline struct pattern paced(struct pattern pattern)
{
	pattern.pause_ms = 10;
	return pattern;
}

/* Once settled, the percentage that status says @mib would serve; or else -1. */
static inline long what_if(long mib, bool *at_least)
{
	const char *text;

	if (!STATUS(SCAN, SETTLED))
		return -1;
	text = shell_must("hotlift status --what-if %ldM", mib)->out;
	*at_least = strstr(text, "at least");
	return strstr(text, "would serve") ? number_after(text, "would serve") : -1;
}

/* Whether it is within five points, and not given as a lower bound. */
static inline bool what_if_is_near(long mib, long true_percent)
{
	static long previous = -1;
	bool at_least;
	long percent = what_if(mib, &at_least);

	if (percent < 0)
		return false;
	if (percent != previous)
		printf("# %ld MiB would serve %s%ld%%; in truth %ld%%\n", mib,
		       at_least ? "at least " : "", percent, true_percent);
	previous = percent;
	return !at_least && labs(percent - true_percent) <= 5;
}

#endif /* HOTLIFT_GUEST_WHAT_IF_H */
