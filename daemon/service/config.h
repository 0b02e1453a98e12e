/* SPDX-License-Identifier: GPL-2.0 */
/* The daemon's settings; docs/configuration.md describes their file. */
#ifndef HOTLIFT_CONFIG_H
#define HOTLIFT_CONFIG_H

#include <stdio.h>

#include "address.h"
#include "hotlift.h"
#include "hotlift_genl.h"

#define CONFIG_PATH "/etc/hotlift.conf"
#define CONFIG_VERSION 1
#define CONFIG_MAX_RULES HOTLIFT_MAX_WORKLOADS
#define CONFIG_MAX_LINE_BYTES 2048
#define CONFIG_MAX_LINES 65536
#define CONFIG_MAX_METRICS_WORKLOADS 1000

struct setting {
	char name[HOTLIFT_MAX_WORD_LEN + 1];
	char value[HOTLIFT_MAX_WORD_LEN + 1];
};

/* It has either a cgroup, or a command, a user or both. */
struct rule {
	char name[HOTLIFT_MAX_WORD_LEN + 1];
	char *cgroup; /* a pattern, or NULL */
	char *command; /* patterns with commas between them, or NULL */
	uid_t uid; /* or HOTLIFT_NO_UID */
	char *unknown_user; /* until that is found, the rule matches nothing */
	bool manage;
	struct hotlift_budget budget; /* whole, so that it replaces any before it */
};

struct config_error {
	unsigned int line;
	char why[512];
};

struct config {
	bool stop_balancing;
	bool relay;
	union address metrics;
	unsigned int metrics_workloads;
	size_t tunable_count;
	struct setting tunables[HOTLIFT_MAX_SETTINGS];
	size_t rule_count;
	struct rule rules[CONFIG_MAX_RULES];
	size_t warning_count;
	struct config_error *warnings;
};

/* Returns NULL, and fills in @error, if the text is bad. */
struct config *config_parse(FILE *file, struct config_error *error);
/* The same from a path. It reports the error, or the warnings, itself. */
struct config *config_load(const char *path);
void config_free(struct config *config);

/* Returns whether the rule's user was unknown until now. */
bool config_find_user(struct rule *rule);

/* Cuts the next pattern off a copy of a rule's command. Returns NULL after the last. */
const char *config_next_command(char **list);

/* Writes every setting in its plainest spelling. */
void config_print(const struct config *config, FILE *out);

#endif /* HOTLIFT_CONFIG_H */
