// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <pwd.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "config_keys.h"
#include "report.h"
#include "spelling.h"
#include "units.h"

/* The module's own list, so that a file can be checked while it is not loaded. */
#define u32 uint32_t
#include "../../kmod/host/tunables.h"

#define CGROUP_MOUNT "/sys/fs/cgroup"

struct entry {
	struct config *config;
	struct rule *rule;
	const struct key *key;
	const char *value;
	unsigned int line;
	struct config_error *error;
};

struct key {
	enum config_section section;
	const char *name;
	bool (*take)(const struct entry *entry);
	const char *words; /* as in "off|on" */
	uint32_t min, max;
};

bool config_refuse(struct config_error *error, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(error->why, sizeof(error->why), format, args);
	va_end(args);
	return false;
}

/* For a value that is taken, but will hardly do what was meant. */
static __attribute__((format(printf, 2, 3))) void warn(const struct entry *entry,
						       const char *format, ...)
{
	struct config *config = entry->config;
	struct config_error *warning;
	va_list args;

	config->warnings = report_if_null(
		reallocarray(config->warnings, config->warning_count + 1, sizeof(*warning)));
	warning = &config->warnings[config->warning_count++];
	warning->line = entry->line;
	va_start(args, format);
	vsnprintf(warning->why, sizeof(warning->why), format, args);
	va_end(args);
}

static bool expected(const struct entry *entry, const char *what)
{
	return config_refuse(entry->error, "%s takes %s, not '%s'", entry->key->name, what,
			     entry->value);
}

static bool means_off(const char *value)
{
	return spelling_find("off|no|false", value);
}

static bool parse_switch(const struct entry *entry, bool *on)
{
	*on = spelling_find("on|yes|true|y|1", entry->value);
	return *on || means_off(entry->value) || spelling_find("n|0", entry->value) ||
	       expected(entry, "on or off, or yes or no");
}

static bool parse_number(const struct entry *entry, uint32_t *number)
{
	uint64_t wide;

	if (units_parse_number(entry->value, entry->key->max, &wide) || wide < entry->key->min)
		return config_refuse(entry->error,
				     "%s takes a whole number from %u to %u, not '%s'",
				     entry->key->name, entry->key->min, entry->key->max,
				     entry->value);
	*number = wide;
	return true;
}

static bool parse_size(const struct entry *entry, const char *what, uint64_t *bytes)
{
	int err = units_parse_size(entry->value, bytes);

	if (err == -ERANGE)
		return config_refuse(entry->error, "%s: '%s' is too large", entry->key->name,
				     entry->value);
	if (!err && spelling_lacks_unit(entry->value, *bytes))
		warn(entry, "%s: " SPELLING_UNIT_ADVICE, entry->key->name, entry->value);
	return !err || expected(entry, what);
}

static bool take_version(const struct entry *entry)
{
	uint64_t version;

	return (!units_parse_number(entry->value, entry->key->max, &version) && version) ||
	       config_refuse(entry->error, "this release reads version %u of the file, not '%s'",
			     entry->key->max, entry->value);
}

static bool take_balancing(const struct entry *entry)
{
	entry->config->stop_balancing = means_off(entry->value) || !strcmp(entry->value, "0");
	return entry->config->stop_balancing || !strcasecmp(entry->value, "keep") ||
	       expected(entry, "off or keep");
}

static bool take_metrics(const struct entry *entry)
{
	union address *address = &entry->config->metrics;

	memset(address, 0, sizeof(*address));
	return means_off(entry->value) || address_parse(entry->value, address) ||
	       expected(entry, "an IP address and a port, or off");
}

static bool take_metrics_workloads(const struct entry *entry)
{
	return parse_number(entry, &entry->config->metrics_workloads);
}

static bool take_relay(const struct entry *entry)
{
	return parse_switch(entry, &entry->config->relay);
}

static bool set_tunable(const struct entry *entry, const char *value, size_t length)
{
	struct setting *setting = &entry->config->tunables[entry->config->tunable_count++];

	snprintf(setting->name, sizeof(setting->name), "%s", entry->key->name);
	snprintf(setting->value, sizeof(setting->value), "%.*s", (int)length, value);
	return true;
}

static bool take_number_tunable(const struct entry *entry)
{
	char digits[HOTLIFT_MAX_WORD_LEN + 1];
	uint32_t number = 0;

	return parse_number(entry, &number) &&
	       set_tunable(entry, digits, snprintf(digits, sizeof(digits), "%u", number));
}

static bool take_word_tunable(const struct entry *entry)
{
	const char *word = spelling_find(entry->key->words, entry->value);
	bool on;

	if (!strcmp(entry->key->words, "off|on")) {
		if (!parse_switch(entry, &on))
			return false;
		word = on ? "on" : "off";
	}
	return word ? set_tunable(entry, word, strcspn(word, "|")) :
		      expected(entry, entry->key->words);
}

/* Makes "/a/b" of "a//b/" and of "/sys/fs/cgroup/a/b". */
static bool take_path(const struct entry *entry, const char *rest)
{
	char *path = report_if_null(calloc(1, strlen(rest) + sizeof("/")));
	char *end = path;

	entry->rule->cgroup = path;
	if (!strncmp(rest, CGROUP_MOUNT, strlen(CGROUP_MOUNT)) &&
	    strchr("/", rest[strlen(CGROUP_MOUNT)]))
		rest += strlen(CGROUP_MOUNT);
	for (rest += strspn(rest, "/"); *rest; rest += strspn(rest, "/")) {
		size_t length = strcspn(rest, "/");

		/* ".*" would match ".." too. */
		if (*rest == '.')
			return expected(entry, "a path in which no name starts with '.'");
		*end++ = '/';
		end = mempcpy(end, rest, length);
		rest += length;
	}
	*path = '/';
	return strlen(path) <= entry->key->max ||
	       config_refuse(entry->error, "a cgroup's path has at most %u bytes", entry->key->max);
}

static bool take_cgroup(const struct entry *entry)
{
	char *path = spelling_cgroup(entry->value);
	bool taken = take_path(entry, path);
	size_t digits = strspn(path, "0123456789");

	if (digits && path[digits] == ':')
		warn(entry,
		     "cgroup: '%s' is of version 1; use the line that starts with 0::", path);
	else if (!strchr(path, '/') && strstr(path, ".scope") && strcmp(path, "init.scope") != 0)
		warn(entry, "cgroup: '%s' needs the path that 'systemctl status' shows", path);
	free(path);
	return taken;
}

const char *config_next_command(char **list)
{
	char *word = strsep(list, ",");
	size_t length;

	if (!word)
		return NULL;
	word += strspn(word, " \t");
	for (length = strlen(word); length && strchr(" \t", word[length - 1]);)
		word[--length] = '\0';
	return word;
}

static bool take_command(const struct entry *entry)
{
	char *list = strdupa(entry->value);
	const char *word;

	entry->rule->command = report_if_null(strdup(entry->value));
	do
		word = config_next_command(&list);
	while (word && !strpbrk(word, " \t"));
	if (word)
		warn(entry,
		     "command: '%s' matches only a process with that very name in 'ps -e', "
		     "which shows no arguments",
		     word);
	return true;
}

/* An account can be deleted, or its directory be down, and the other rules still hold. */
static bool take_user(const struct entry *entry)
{
	uint64_t uid;
	int err = units_parse_number(entry->value, entry->key->max, &uid);

	if (err == -ERANGE)
		return config_refuse(entry->error, "there is no user '%s'", entry->value);
	if (!err) {
		entry->rule->uid = uid;
		return true;
	}
	entry->rule->unknown_user = report_if_null(strdup(entry->value));
	if (!config_find_user(entry->rule))
		warn(entry, "there is no user '%s' just now, so rule %s waits for one",
		     entry->value, entry->rule->name);
	return true;
}

bool config_find_user(struct rule *rule)
{
	const struct passwd *user = rule->unknown_user ? getpwnam(rule->unknown_user) : NULL;

	if (!user)
		return false;
	rule->uid = user->pw_uid;
	free(rule->unknown_user);
	rule->unknown_user = NULL;
	return true;
}

static bool take_manage(const struct entry *entry)
{
	return parse_switch(entry, &entry->rule->manage);
}

static bool take_fast_limit(const struct entry *entry)
{
	struct hotlift_budget *budget = &entry->rule->budget;

	if (!strcasecmp(entry->value, "auto"))
		budget->given ^= HOTLIFT_BUDGET_FAST_LIMIT | HOTLIFT_BUDGET_FAST_AUTO;
	return spelling_find(entry->key->words, entry->value) ||
	       parse_size(entry, "a size such as 512M, auto or none", &budget->fast_limit_bytes);
}

static bool take_fast_min(const struct entry *entry)
{
	return parse_size(entry, "a size such as 512M", &entry->rule->budget.fast_min_bytes);
}

static bool take_priority(const struct entry *entry)
{
	return parse_number(entry, &entry->rule->budget.priority);
}

#define NUMBER_TUNABLE(name, low, high, ...) \
	{ SECTION_TUNABLES, #name, take_number_tunable, .min = (low), .max = (high) },
#define WORD_TUNABLE(name, list, ...) \
	{ SECTION_TUNABLES, #name, take_word_tunable, .words = (list) },

static const struct key keys[] = {
	{ SECTION_TOP, "version", take_version, .max = CONFIG_VERSION },
	{ SECTION_DAEMON, "numa_balancing", .take = take_balancing },
	{ SECTION_DAEMON, "metrics", .take = take_metrics },
	{ SECTION_DAEMON, "metrics_workloads", take_metrics_workloads,
	  .max = CONFIG_MAX_METRICS_WORKLOADS },
	{ SECTION_DAEMON, "relay", .take = take_relay },
	{ SECTION_RULE, "cgroup", take_cgroup, .max = HOTLIFT_MAX_CGROUP_LEN },
	{ SECTION_RULE, "command", .take = take_command },
	{ SECTION_RULE, "user", take_user, .max = HOTLIFT_NO_UID - 1 },
	{ SECTION_RULE, "manage", .take = take_manage },
	{ SECTION_RULE, "fast_limit", take_fast_limit, .words = "auto|" SPELLING_NO_LIMIT },
	{ SECTION_RULE, "fast_min", .take = take_fast_min },
	{ SECTION_RULE, "priority", take_priority, .max = HOTLIFT_MAX_PRIORITY },
	HL_TUNABLES(NUMBER_TUNABLE, WORD_TUNABLE)
};

static const char *const places[] = {
	[SECTION_TOP] = "before the first section",
	[SECTION_DAEMON] = "in [daemon]",
	[SECTION_TUNABLES] = "in [tunables]",
	[SECTION_RULE] = "in a [rule NAME]",
};

bool config_take(struct config *config, enum config_section section, const char *key,
		 const char *value, unsigned int line, struct config_error *error)
{
	struct entry entry = { .config = config, .value = value, .line = line, .error = error };
	struct nearest nearest = {};

	if (section == SECTION_RULE)
		entry.rule = &config->rules[config->rule_count - 1];
	for (const struct key *known = keys; known < keys + sizeof(keys) / sizeof(*keys); known++) {
		if (!strcmp(known->name, key) && (!entry.key || known->section == section))
			entry.key = known;
		if (known->section == section)
			spelling_offer(&nearest, key, known->name);
	}
	if (!entry.key)
		return config_refuse(error, "there is no setting '%s' %s; the nearest is %s", key,
				     places[section], nearest.name);
	if (entry.key->section != section)
		return config_refuse(error, "%s belongs %s", key, places[entry.key->section]);
	return *value ? entry.key->take(&entry) : config_refuse(error, "%s has no value", key);
}
