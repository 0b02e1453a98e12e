// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>

#include "command.h"
#include "json.h"
#include "report.h"
#include "tunables.h"

enum format {
	FORMAT_PLAIN,
	FORMAT_DESCRIBED = 'd',
	FORMAT_JSON = 'j',
};

static void print_json(struct hotlift_tunable **tunables)
{
	struct json_object *root = json_new_object();

	for (; *tunables; tunables++) {
		struct json_object *entry = json_put_object(root, (*tunables)->name);

		json_put_text(entry, "value", (*tunables)->value);
		json_put_text(entry, "accepts", (*tunables)->accepts);
		json_put_text(entry, "help", (*tunables)->help);
	}
	json_print_and_free(root);
}

static void print(struct hotlift_tunable **tunables, enum format format)
{
	if (format == FORMAT_JSON) {
		print_json(tunables);
		return;
	}
	for (; *tunables; tunables++) {
		printf("%s=%s", (*tunables)->name, (*tunables)->value);
		if (format == FORMAT_DESCRIBED)
			printf("  (%s)\n    %s", (*tunables)->accepts, (*tunables)->help);
		putchar('\n');
	}
}

static int print_chosen(struct hotlift_tunable **tunables, char **names, size_t count,
			enum format format)
{
	struct hotlift_tunable **chosen = report_if_null(calloc(count + 1, sizeof(void *)));
	int status = EXIT_SUCCESS;

	for (size_t i = 0; i < count; i++) {
		chosen[i] = tunables_find(tunables, names[i]);
		if (!chosen[i])
			status = EXIT_FAILURE;
	}
	if (status == EXIT_SUCCESS)
		print(count ? chosen : tunables, format);
	free(chosen);
	return status;
}

static int get(struct hotlift *hl, int argc, char **argv)
{
	static const struct option options[] = {
		{ "describe", no_argument, NULL, FORMAT_DESCRIBED },
		{ "json", no_argument, NULL, FORMAT_JSON },
		COMMON_OPTIONS,
	};
	enum format format = FORMAT_PLAIN;
	struct hotlift_tunable **tunables;
	int option, status;

	while ((option = command_next_option(&get_command, argc, argv, options,
					     OPTIONS_ANYWHERE)) != -1)
		format = format == FORMAT_JSON ? format : (enum format)option;

	status = report_result(hl, hotlift_get_tunables(hl, &tunables));
	if (status == EXIT_SUCCESS)
		status = print_chosen(tunables, argv + optind, argc - optind, format);
	hotlift_free_tunables(tunables);
	return status;
}

const struct command get_command = {
	.name = "get",
	.arguments = "[KEY]... [--describe] [--json]",
	.summary = "Show tunables as KEY=VALUE: those named, or all",
	.details = "  --describe   say what each does and accepts\n"
		   "  --json       print one JSON object, with the descriptions\n",
	.run = get,
};
