// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "log.h"
#include "round.h"

void round_count(struct round *round, const struct rule *rule, bool refused)
{
	round->in_use[rule - round->config->rules] = true;
	round->matched++;
	round->refused += refused;
}

void round_log(const struct round *round)
{
	for (size_t i = 0; i < round->config->rule_count; i++)
		if (!round->in_use[i])
			log_line("rule %s governs nothing yet", round->config->rules[i].name);
	log_line("applied the settings; cgroups and processes under rules: %u, refused: %u",
		 round->matched, round->refused);
}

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
