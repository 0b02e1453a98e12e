// SPDX-License-Identifier: GPL-2.0
#include "exposition.h"
#include "hotlift_version.h"
#include "metrics.h"

#define AT(field) .offset = offsetof(struct health, field)

static const struct series health_series[] = {
	{ "config_valid", "Whether the latest reload of the configuration succeeded",
	  AT(config_valid) },
	{ "rule_matches", "Cgroups and processes that a rule governs", AT(rule_matches) },
	{ "rule_refusals", "Those of them that the module has refused", AT(rule_refusals) },
	{ "relay_connections", "Open connections to the hint socket", AT(relay_connections) },
	{ "relay_turned_away_total", "Connections refused for being too many",
	  AT(relay_turned_away) },
	{ "relay_lines_total", "Lines of hints", "answer=\"ok\"", AT(relay_lines_taken) },
	{ .label = "answer=\"error\"", AT(relay_lines_refused) },
	{}
};

static const struct series up_series[] = {
	{ "module_up", "Whether the module is loaded and answers", .unit = UNIT_FLAG },
	{},
};

static const struct series info_series[] = {
	{ "build_info", "The daemon's release", "version=\"" HOTLIFT_VERSION "\"",
	  .unit = UNIT_FLAG },
	{},
};

void metrics_write_daemon(FILE *out, const struct health *health, bool module_answers)
{
	exposition_write(out, info_series, &(struct labelled){ .record = &(bool){ true } }, 1);
	exposition_write(out, up_series, &(struct labelled){ .record = &module_answers }, 1);
	exposition_write(out, health_series, &(struct labelled){ .record = health }, 1);
}
