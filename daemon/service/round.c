// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "log.h"
#include "round.h"

bool round_refused(struct round *round, const struct rule *rule, const char *target, int err)
{
	bool *complained = &round->complained[rule - round->config->rules];

	/* The target is gone, or was not managed anyway. */
	if (!err || err == -ESRCH || err == -ENOENT)
		return false;
	if (!*complained && err != -ENODEV)
		log_line("rule %s: %s: %s", rule->name, target, hotlift_error(round->hl));
	*complained = true;
	return true;
}
