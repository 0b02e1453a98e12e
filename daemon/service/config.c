// SPDX-License-Identifier: GPL-2.0
/* The shape of the file: its sections and what they must hold. inih does the syntax. */
#include <ctype.h>
#include <errno.h>
#include <ini.h>
#include <stdlib.h>
#include <string.h>

#include "config_keys.h"
#include "lines.h"
#include "report.h"
#include "spelling.h"
#include "text.h"

#define BLANKS " \t\v\f"
#define RULE_NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyz0123456789-_."
#define DEFAULT_METRICS "127.0.0.1:9747"
#define DEFAULT_METRICS_WORKLOADS 50
#define MAX_KEYS (HOTLIFT_MAX_SETTINGS + 16)

struct given_key {
	enum config_section section;
	char name[HOTLIFT_MAX_WORD_LEN + 1];
	unsigned int line;
};

struct parser {
	struct config *config;
	struct config_error *error;
	struct lines lines;
	bool after_header;
	bool announcing;
	enum config_section section;
	unsigned int section_line;
	size_t given_count;
	struct given_key given[MAX_KEYS]; /* a rule's are dropped at its end */
};

static unsigned int line_of(const struct parser *parser, const char *key)
{
	for (size_t i = 0; i < parser->given_count; i++)
		if (parser->given[i].section == parser->section &&
		    !strcmp(parser->given[i].name, key))
			return parser->given[i].line;
	return 0;
}

static const char *fault_of(const struct parser *parser, const struct rule *rule)
{
	bool names_processes = rule->command || rule->unknown_user || rule->uid != HOTLIFT_NO_UID;

	if (!rule->cgroup && !names_processes)
		return "needs a cgroup, a user or a command";
	if (rule->cgroup && names_processes)
		return "cannot have a user or a command beside its cgroup";
	if (rule->budget.fast_min_bytes > rule->budget.fast_limit_bytes)
		return "has a fast_min above its fast_limit";
	if (!rule->manage && (line_of(parser, "fast_limit") || line_of(parser, "fast_min") ||
			      line_of(parser, "priority")))
		return "has a budget for what it does not manage";
	return NULL;
}

static bool close_section(struct parser *parser)
{
	const struct rule *rule;
	const char *fault;

	if (parser->section != SECTION_RULE)
		return true;
	rule = &parser->config->rules[parser->config->rule_count - 1];
	fault = fault_of(parser, rule);
	if (fault) {
		parser->error->line = parser->section_line;
		return config_refuse(parser->error, "rule %s %s", rule->name, fault);
	}
	while (parser->given_count &&
	       parser->given[parser->given_count - 1].section == SECTION_RULE)
		parser->given_count--;
	return true;
}

static bool open_rule(struct config *config, const char *name, struct config_error *error)
{
	struct rule *rule = &config->rules[config->rule_count];

	if (!*name || strlen(name) >= sizeof(rule->name) ||
	    name[strspn(name, RULE_NAME_CHARACTERS)])
		return config_refuse(error,
				     "a rule needs a name of 1 to %zu letters, digits, "
				     "'-', '_' or '.', as in [rule web]",
				     sizeof(rule->name) - 1);
	for (size_t i = 0; i < config->rule_count; i++)
		if (!strcmp(config->rules[i].name, name))
			return config_refuse(error, "there is a rule %s already", name);
	if (config->rule_count == CONFIG_MAX_RULES)
		return config_refuse(error, "there can be at most %d rules", CONFIG_MAX_RULES);

	*rule = (struct rule){ .uid = HOTLIFT_NO_UID, .manage = true };
	rule->budget.given = HOTLIFT_BUDGET_FAST_LIMIT | HOTLIFT_BUDGET_FAST_MIN |
			     HOTLIFT_BUDGET_PRIORITY;
	rule->budget.fast_limit_bytes = HOTLIFT_UNLIMITED;
	rule->budget.priority = HOTLIFT_DEFAULT_PRIORITY;
	snprintf(rule->name, sizeof(rule->name), "%s", name);
	config->rule_count++;
	return true;
}

/* Drops the blanks around @text, and then a pair of quotes. */
static char *bare(char *text)
{
	static const char *const quotes[][2] = {
		{ "\"", "\"" }, { "'", "'" }, { "\u201c", "\u201d" }, { "\u2018", "\u2019" }
	};
	size_t length;

	text += strspn(text, BLANKS);
	for (length = strlen(text); length && strchr(BLANKS, text[length - 1]);)
		text[--length] = '\0';
	for (size_t i = 0; i < sizeof(quotes) / sizeof(*quotes); i++) {
		size_t mark = strlen(quotes[i][0]);

		if (length >= 2 * mark && !strncmp(text, quotes[i][0], mark) &&
		    !strcmp(text + length - mark, quotes[i][1])) {
			text[length - mark] = '\0';
			return text + mark;
		}
	}
	return text;
}

static char *lower(char *text)
{
	for (char *at = text; *at; at++)
		if (isascii(*at))
			*at = (char)tolower(*at);
	return text;
}

static bool open_section(struct parser *parser, char *header)
{
	char *title = lower(bare(header));
	size_t first_word = strcspn(title, BLANKS);

	if (!close_section(parser))
		return false;
	parser->section_line = parser->lines.number;
	if (first_word == strlen("rule") && !strncmp(title, "rule", first_word)) {
		parser->section = SECTION_RULE;
		return open_rule(parser->config, bare(title + first_word), parser->error);
	}
	parser->section = strcmp(title, "daemon") ? SECTION_TUNABLES : SECTION_DAEMON;
	return parser->section == SECTION_DAEMON || !strcmp(title, "tunables") ||
	       config_refuse(parser->error,
			     "the sections are [daemon], [tunables] and [rule NAME], not [%s]",
			     title);
}

static bool is_utf8(const char *bytes)
{
	char *text = text_for_json(bytes);
	bool unchanged = !strcmp(text, bytes);

	free(text);
	return unchanged;
}

static bool take_entry(struct parser *parser, char *key, char *value)
{
	struct given_key *given = &parser->given[parser->given_count];

	spelling_key(key);
	if (line_of(parser, key))
		return config_refuse(parser->error, "%s is set already, on line %u", key,
				     line_of(parser, key));
	/* In a legacy code page a name would silently match nothing. Comments do no harm. */
	if (!is_utf8(value))
		return config_refuse(parser->error, "%s: '%s' is not UTF-8; save the file as that",
				     key, value);
	if (!config_take(parser->config, parser->section, key, bare(value), parser->lines.number,
			 parser->error))
		return false;
	*given = (struct given_key){ parser->section, .line = parser->lines.number };
	snprintf(given->name, sizeof(given->name), "%s", key);
	parser->given_count++;
	return true;
}

static int on_entry(void *context, const char *section, const char *key, const char *value)
{
	struct parser *parser = context;

	if (parser->announcing)
		return open_section(parser, strdupa(section));
	return take_entry(parser, strdupa(key), strdupa(value));
}

/* inih would pass over whatever follows the bracket. */
static bool check_header(struct parser *parser, const char *line)
{
	const char *rest = strchr(line, ']');

	return !rest || strchr("#;", rest[1 + strspn(rest + 1, BLANKS)]) ||
	       config_refuse(parser->error, "a section's heading needs a line to itself");
}

/* inih tells of a section only with an entry, so an empty one is fed after each heading. */
static char *feed_line(char *line, int size, void *context)
{
	struct parser *parser = context;

	parser->announcing = parser->after_header;
	parser->after_header = false;
	if (parser->announcing)
		return strncpy(line, "=", size);
	if (!lines_next(&parser->lines, line, size)) {
		config_refuse(parser->error, "%s", parser->lines.why);
		return NULL;
	}
	if (parser->lines.number > CONFIG_MAX_LINES) {
		config_refuse(parser->error, "the file has more than %d lines", CONFIG_MAX_LINES);
		return NULL;
	}
	parser->after_header = line[strspn(line, BLANKS)] == '[';
	return !parser->after_header || check_header(parser, line) ? line : NULL;
}

static bool parse(struct parser *parser)
{
	ini_allow_bom = false;
	ini_allow_multiline = false;
	ini_inline_comment_prefixes = "#;";
	ini_max_line = CONFIG_MAX_LINE_BYTES + 1;
	ini_stop_on_first_error = true;
	if (ini_parse_stream(feed_line, parser, on_entry, parser) && !*parser->error->why)
		return config_refuse(parser->error,
				     "this is neither KEY = VALUE, a [section] nor a # comment");
	/* More likely a failed write than a wish to drop every rule. */
	if (parser->lines.number == 1 && !*parser->error->why)
		return config_refuse(parser->error,
				     "the file is empty; for the defaults, write 'version = 1'");
	return !*parser->error->why && close_section(parser);
}

struct config *config_parse(FILE *file, struct config_error *error)
{
	struct config *config = report_if_null(calloc(1, sizeof(*config)));
	struct parser parser = { .config = config, .error = error, .lines.file = file };

	config->stop_balancing = true;
	config->relay = true;
	config->metrics_workloads = DEFAULT_METRICS_WORKLOADS;
	address_parse(DEFAULT_METRICS, &config->metrics);
	*error = (struct config_error){};
	if (parse(&parser))
		return config;
	if (!error->line)
		error->line = parser.lines.number;
	config_free(config);
	return NULL;
}

struct config *config_load(const char *path)
{
	FILE *file = fopen(path, "re");
	struct config_error error;
	struct config *config;

	if (!file) {
		report_failure("cannot read %s: %s", path, strerror(errno));
		return NULL;
	}
	config = config_parse(file, &error);
	fclose(file);
	if (!config)
		report_failure("%s:%u: %s", path, error.line, error.why);
	for (size_t i = 0; config && i < config->warning_count; i++)
		report_failure("%s:%u: warning: %s", path, config->warnings[i].line,
			       config->warnings[i].why);
	return config;
}

void config_free(struct config *config)
{
	for (size_t i = 0; config && i < config->rule_count; i++) {
		free(config->rules[i].cgroup);
		free(config->rules[i].command);
		free(config->rules[i].unknown_user);
	}
	if (config)
		free(config->warnings);
	free(config);
}
