/* SPDX-License-Identifier: GPL-2.0 */
/* One round of bringing the module in line with the rules. */
#ifndef HOTLIFT_ROUND_H
#define HOTLIFT_ROUND_H

#include "config.h"
#include "ledger.h"

struct round {
	struct hotlift *hl;
	const struct config *config;
	struct ledger *ledger;
	bool *complained; /* for each rule */
	bool retrying; /* what was refused is asked for again */
	bool cgroups_changed;
	unsigned int matched; /* cgroups and processes */
	unsigned int refused; /* of those */
	bool in_use[CONFIG_MAX_RULES];
};

/* Counts a cgroup or a process that @rule governs. */
void round_count(struct round *round, const struct rule *rule, bool refused);

/* Logs the totals, and each rule that governs nothing, since it may be misspelt. */
void round_log(const struct round *round);

/* Says whether the module refused a request for @rule. Only a rule's first refusal is logged. */
bool round_refused(struct round *round, const struct rule *rule, const char *target, int err);

#endif /* HOTLIFT_ROUND_H */
