// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "tuning.h"

struct changes {
	const struct config *config;
	const char *names[HOTLIFT_MAX_SETTINGS];
	const char *values[HOTLIFT_MAX_SETTINGS];
	size_t count;
};

static bool is_configured(const struct config *config, const char *name)
{
	for (size_t i = 0; i < config->tunable_count; i++)
		if (!strcmp(config->tunables[i].name, name))
			return true;
	return false;
}

static void add_change(struct changes *changes, const char *name, const char *value)
{
	if (changes->count == HOTLIFT_MAX_SETTINGS)
		return;
	changes->names[changes->count] = name;
	changes->values[changes->count++] = value;
}

static bool plan_return(const char *name, const char *original, void *context)
{
	struct changes *changes = context;

	if (!is_configured(changes->config, name))
		add_change(changes, name, original);
	return false;
}

static bool has_returned(const char *name, const char *original, void *context)
{
	const struct changes *changes = context;

	(void)original;
	return !is_configured(changes->config, name);
}

static int record_originals(struct hotlift *hl, const struct config *config, struct ledger *ledger)
{
	struct hotlift_tunable **tunables;
	int err = hotlift_get_tunables(hl, &tunables);

	if (err)
		return err;
	for (struct hotlift_tunable **tunable = tunables; *tunable; tunable++)
		if (is_configured(config, (*tunable)->name))
			ledger_add(ledger, LEDGER_TUNABLES, (*tunable)->name, (*tunable)->value);
	hotlift_free_tunables(tunables);
	ledger_save(ledger);
	return 0;
}

int tuning_apply(struct hotlift *hl, const struct config *config, struct ledger *ledger)
{
	struct changes changes = { .config = config };
	int err = record_originals(hl, config, ledger);

	for (size_t i = 0; i < config->tunable_count; i++)
		add_change(&changes, config->tunables[i].name, config->tunables[i].value);
	ledger_sweep(ledger, LEDGER_TUNABLES, plan_return, &changes);
	if (!err && changes.count)
		err = hotlift_set_tunables(hl, changes.names, changes.values, changes.count);
	if (!err)
		ledger_sweep(ledger, LEDGER_TUNABLES, has_returned, &changes);
	return err;
}
