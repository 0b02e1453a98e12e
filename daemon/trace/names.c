// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>

#include "moves.h"
#include "names.h"

static const char *const reasons[MAX_CODES] = {
	[HOTLIFT_REASON_HOT] = "hot",		[HOTLIFT_REASON_VICTIM] = "victim",
	[HOTLIFT_REASON_LIMIT] = "limit",	[HOTLIFT_REASON_LENT] = "lent",
	[HOTLIFT_REASON_PRESSURE] = "pressure", [HOTLIFT_REASON_TASK] = "task",
	[HOTLIFT_REASON_PREFETCH] = "prefetch", [HOTLIFT_REASON_ADVICE] = "advice",
	[HOTLIFT_REASON_REPLACED] = "replaced",
};

static const char *const skips[MAX_CODES] = {
	[HOTLIFT_SKIP_A_CPUSET] = "cpuset",	  [HOTLIFT_SKIP_A_MEMPOLICY] = "mempolicy",
	[HOTLIFT_SKIP_A_LOCKED] = "locked",	  [HOTLIFT_SKIP_A_PINNED] = "pinned",
	[HOTLIFT_SKIP_A_UNMANAGED] = "unmanaged", [HOTLIFT_SKIP_A_BUSY] = "busy",
	[HOTLIFT_SKIP_A_GONE] = "gone",		  [HOTLIFT_SKIP_A_NO_ROOM] = "no_room",
	[HOTLIFT_SKIP_A_MIXED] = "mixed",	  [HOTLIFT_SKIP_A_HINTED] = "hinted",
};

static struct figure look_up(const char *const *names, unsigned int code)
{
	struct figure figure;

	if (code < MAX_CODES && names[code])
		snprintf(figure.text, sizeof(figure.text), "%s", names[code]);
	else
		snprintf(figure.text, sizeof(figure.text), "%u", code);
	return figure;
}

struct figure name_of_reason(unsigned int reason)
{
	return look_up(reasons, reason);
}

struct figure name_of_skip(unsigned int skip)
{
	return look_up(skips, skip);
}
