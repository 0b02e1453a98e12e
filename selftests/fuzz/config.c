// SPDX-License-Identifier: GPL-2.0
#include "fuzz.h"
#include "service/config.h"

static void check_rule(const struct rule *rule)
{
	assert(*rule->name);
	assert(!rule->cgroup == (rule->command || rule->uid != HOTLIFT_NO_UID));
	assert(!rule->cgroup || (*rule->cgroup == '/' && !strstr(rule->cgroup, "/..")));
	assert(rule->budget.fast_min_bytes <= rule->budget.fast_limit_bytes);
	assert(rule->budget.priority <= HOTLIFT_MAX_PRIORITY);
}

int LLVMFuzzerTestOneInput(const char *data, size_t size)
{
	FILE *in = fmemopen((char *)data, size, "r"), *out = fopen("/dev/null", "w");
	struct config_error error;
	struct config *config = config_parse(in, &error);

	assert(config || (error.line && *error.why));
	if (config)
		config_print(config, out);
	for (size_t i = 0; config && i < config->rule_count; i++)
		check_rule(&config->rules[i]);
	config_free(config);
	fclose(out);
	fclose(in);
	return 0;
}
