// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>

#include "files.h"
#include "keeper.h"
#include "log.h"
#include "presence.h"
#include "tuning.h"

/* Even a refused request wakes a module that has settled. */
#define ROUNDS_PER_RETRY 10

static void forget_matches(struct keeper *keeper)
{
	cgroup_match_free(&keeper->cgroups);
	processes_free(&keeper->processes);
}

void keeper_reset(struct keeper *keeper)
{
	forget_matches(keeper);
	ledger_close(keeper->ledger);
	*keeper = (struct keeper){ .hl = keeper->hl,
				   .ledger_path = keeper->ledger_path,
				   .health = keeper->health };
}

/* Returns whether the module answers. */
static bool attach(struct keeper *keeper, const struct config *config, uint64_t module)
{
	int err;

	keeper->ledger = ledger_open(keeper->ledger_path, module);
	err = tuning_apply(keeper->hl, config, keeper->ledger);
	if (err == -ENODEV) {
		keeper_reset(keeper);
		return false;
	}
	if (err)
		log_line("cannot set the tunables: %s", hotlift_error(keeper->hl));
	keeper->tunables_refused = err;
	keeper->module = module;
	return true;
}

/* An opt-out of what was not managed anyway has left no trace in the module. */
static void follow_manage(struct keeper *keeper)
{
	char manage[sizeof(keeper->manage)];

	files_read_line(MODULE_FOLDER "/parameters/manage", manage, sizeof(manage));
	if (strcmp(manage, keeper->manage) != 0)
		forget_matches(keeper);
	memcpy(keeper->manage, manage, sizeof(manage));
}

static void apply_rules(struct keeper *keeper, const struct config *config)
{
	struct round round = {
		.hl = keeper->hl,
		.config = config,
		.ledger = keeper->ledger,
		.complained = keeper->complained,
		.retrying = keeper->rounds % ROUNDS_PER_RETRY == 0,
	};

	follow_manage(keeper);
	cgroup_rules_apply(&round, &keeper->cgroups);
	process_rules_apply(&round, &keeper->processes);
	ledger_save(keeper->ledger);
	keeper->health->rule_matches = round.matched;
	keeper->health->rule_refusals = round.refused;
	if (!keeper->rounds++)
		round_log(&round);
}

void keeper_run(struct keeper *keeper, const struct config *config)
{
	uint64_t module = presence_of_module();

	if (module != keeper->module)
		keeper_reset(keeper);
	if (module && (keeper->module || attach(keeper, config, module))) {
		apply_rules(keeper, config);
		return;
	}
	if (!keeper->reported_absence)
		log_line("the module is not loaded; waiting for 'modprobe hotlift'");
	keeper->reported_absence = true;
	keeper->health->rule_matches = 0;
	keeper->health->rule_refusals = 0;
}
