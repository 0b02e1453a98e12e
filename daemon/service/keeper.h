/* SPDX-License-Identifier: GPL-2.0 */
/* Keeps the module in line with the configuration, however often either is reloaded. */
#ifndef HOTLIFT_KEEPER_H
#define HOTLIFT_KEEPER_H

#include "cgroup_rules.h"
#include "health.h"
#include "process_rules.h"

/* Set the first three, and zero the rest. */
struct keeper {
	struct hotlift *hl;
	const char *ledger_path;
	struct health *health;

	uint64_t module;
	struct ledger *ledger;
	bool reported_absence;
	bool tunables_refused;
	char manage[HOTLIFT_MAX_WORD_LEN + 1];
	unsigned int rounds;
	bool complained[CONFIG_MAX_RULES];
	struct cgroup_matches cgroups;
	struct processes processes;
};

/* Call it about once a second. */
void keeper_run(struct keeper *keeper, const struct config *config);

/* Lets go of the configuration and all memory. The next run applies everything anew. */
void keeper_reset(struct keeper *keeper);

#endif /* HOTLIFT_KEEPER_H */
