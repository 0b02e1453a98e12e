// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "command.h"
#include "report.h"
#include "tunables.h"

static void check_setting(const char *setting)
{
	const char *equals = strchr(setting, '=');

	if (!equals || equals == setting || !equals[1])
		report_misuse("'%s' is not KEY=VALUE", setting);
}

static int apply(struct hotlift *hl, char **settings, size_t count)
{
	const char **names = report_if_null(calloc(count, sizeof(*names)));
	const char **values = report_if_null(calloc(count, sizeof(*values)));
	struct hotlift_tunable **tunables = NULL;
	int status = report_result(hl, hotlift_get_tunables(hl, &tunables));

	for (size_t i = 0; status == EXIT_SUCCESS && i < count; i++) {
		char *value = settings[i], *name = strsep(&value, "=");

		names[i] = name;
		values[i] = value;
		if (!tunables_find(tunables, name))
			status = EXIT_FAILURE;
	}
	if (status == EXIT_SUCCESS)
		status = report_result(hl, hotlift_set_tunables(hl, names, values, count));
	hotlift_free_tunables(tunables);
	free(names);
	free(values);
	return status;
}

static int set_tunables(struct hotlift *hl, int argc, char **argv)
{
	static const struct option options[] = { COMMON_OPTIONS };

	command_next_option(&set_command, argc, argv, options, OPTIONS_ANYWHERE);
	if (optind >= argc)
		report_misuse("set needs KEY=VALUE; 'hotlift get' lists the keys");
	for (int i = optind; i < argc; i++)
		check_setting(argv[i]);
	return apply(hl, argv + optind, argc - optind);
}

const struct command set_command = {
	.name = "set",
	.arguments = "KEY=VALUE...",
	.summary = "Change tunables: all of them, or none if one is refused",
	.details = "'hotlift get --describe' lists the keys and what each accepts.\n",
	.run = set_tunables,
};
