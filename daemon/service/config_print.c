// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdlib.h>

#include "config.h"
#include "text.h"

static void print_pattern(FILE *out, const char *key, const char *pattern)
{
	char *text;

	if (!pattern)
		return;
	text = text_for_terminal(pattern);
	fprintf(out, "%s = %s\n", key, text);
	free(text);
}

/* In the largest unit that loses nothing. */
static void print_size(FILE *out, const char *key, uint64_t bytes)
{
	const char *unit = "BKMGTPE";

	for (; bytes && bytes % 1024 == 0; bytes /= 1024)
		unit++;
	fprintf(out, "%s = %" PRIu64 "%c\n", key, bytes, *unit);
}

static void print_budget(FILE *out, const struct hotlift_budget *budget)
{
	if (budget->given & HOTLIFT_BUDGET_FAST_AUTO)
		fputs("fast_limit = auto\n", out);
	else if (budget->fast_limit_bytes == HOTLIFT_UNLIMITED)
		fputs("fast_limit = none\n", out);
	else
		print_size(out, "fast_limit", budget->fast_limit_bytes);
	print_size(out, "fast_min", budget->fast_min_bytes);
	fprintf(out, "priority = %u\n", budget->priority);
}

static void print_rule(FILE *out, const struct rule *rule)
{
	fprintf(out, "\n[rule %s]\n", rule->name);
	print_pattern(out, "cgroup", rule->cgroup);
	print_pattern(out, "command", rule->command);
	print_pattern(out, "user", rule->unknown_user);
	if (rule->uid != HOTLIFT_NO_UID)
		fprintf(out, "user = %u\n", rule->uid);
	if (rule->manage)
		print_budget(out, &rule->budget);
	else
		fputs("manage = no\n", out);
}

void config_print(const struct config *config, FILE *out)
{
	fprintf(out, "version = %d\n\n[daemon]\n", CONFIG_VERSION);
	fprintf(out, "numa_balancing = %s\n", config->stop_balancing ? "off" : "keep");
	fprintf(out, "metrics = %s\n", address_format(&config->metrics).text);
	fprintf(out, "metrics_workloads = %u\n", config->metrics_workloads);
	fprintf(out, "relay = %s\n\n[tunables]\n", config->relay ? "on" : "off");
	for (size_t i = 0; i < config->tunable_count; i++)
		fprintf(out, "%s = %s\n", config->tunables[i].name, config->tunables[i].value);
	for (size_t i = 0; i < config->rule_count; i++)
		print_rule(out, &config->rules[i]);
}
