// SPDX-License-Identifier: GPL-2.0
/* Reads scenario files. docs/simulator.md describes them. */
#include <err.h>
#include <libgen.h>
#include <limits.h>
#include <math.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "figures.h"
#include "scenario.h"

#define COUNT(array) (sizeof(array) / sizeof(*(array)))
#define BLANKS " \t\n"
#define MAX_INCLUDES 4

const char *const figure_names[FIGURES] = {
	"share",	   "late_share",      "time", "late_over_best", "best_time",
	"moved_gib",	   "noticed_s",	      "pace", "others_gib",	"late_cpu",
	"late_interrupts", "peak_interrupts",
};

enum unit {
	COUNTED,
	BYTES,
	SECONDS
};

struct key {
	const char *name;
	size_t offset;
	enum unit unit;
	const char *words[4]; /* if any, the value is the position of one */
};

#define KEY(type, key, ...)                                   \
	{                                                     \
#key, offsetof(struct type, key), __VA_ARGS__ \
	}
#define NUMBER(type, key, unit) KEY(type, key, unit, {})
#define SWITCH(type, key) KEY(type, key, COUNTED, { "no", "yes" })

static const struct key machine_keys[] = {
	NUMBER(machine_spec, sockets, COUNTED),	  NUMBER(machine_spec, fast, BYTES),
	NUMBER(machine_spec, slow, BYTES),	  NUMBER(machine_spec, frame, BYTES),
	NUMBER(machine_spec, fast_ns, COUNTED),	  NUMBER(machine_spec, slow_ns, COUNTED),
	NUMBER(machine_spec, middle_ns, COUNTED), NUMBER(machine_spec, middle, BYTES),
	NUMBER(machine_spec, clusters, COUNTED),  NUMBER(machine_spec, remote_ns, COUNTED),
	NUMBER(machine_spec, cached, BYTES),	  {},
};

static const struct key cost_keys[] = {
	NUMBER(cost_spec, arm, COUNTED),
	NUMBER(cost_spec, early, COUNTED),
	NUMBER(cost_spec, late, COUNTED),
	NUMBER(cost_spec, skip, COUNTED),
	NUMBER(cost_spec, sweep, COUNTED),
	NUMBER(cost_spec, move, COUNTED),
	NUMBER(cost_spec, huge_move, COUNTED),
	NUMBER(cost_spec, split, COUNTED),
	NUMBER(cost_spec, flush, COUNTED),
	NUMBER(cost_spec, interrupt, COUNTED),
	{},
};

static const struct key workload_keys[] = {
	NUMBER(workload_spec, size, BYTES),
	NUMBER(workload_spec, count, COUNTED),
	NUMBER(workload_spec, cpus, COUNTED),
	NUMBER(workload_spec, mappers, COUNTED),
	NUMBER(workload_spec, compute_ns, COUNTED),
	KEY(workload_spec, huge, COUNTED, { "none", "fast", "all" }),
	SWITCH(workload_spec, enrolled),
	NUMBER(workload_spec, flicker, SECONDS),
	{},
};

static const struct key phase_keys[] = {
	KEY(phase_spec, pattern, COUNTED, { "even", "zipf", "sweep" }),
	NUMBER(phase_spec, rate, COUNTED),
	NUMBER(phase_spec, size, BYTES),
	NUMBER(phase_spec, offset, BYTES),
	SWITCH(phase_spec, contiguous),
	NUMBER(phase_spec, from, SECONDS),
	NUMBER(phase_spec, until, SECONDS),
	NUMBER(phase_spec, lasts, SECONDS),
	NUMBER(phase_spec, every, SECONDS),
	SWITCH(phase_spec, watched),
	{},
};

struct parser {
	const char *path;
	int line;
	int depth;
	char *rest; /* of the line */
	struct scenario *scenario;
	int row, rows; /* the row that is being read, and how many there are */
	char variant[NAME_BYTES]; /* what "$" stands for */
};

#define FAIL(parser, format, ...) \
	errx(2, "%s:%d: " format, (parser)->path, (parser)->line, ##__VA_ARGS__)

static char *next_word(struct parser *parser)
{
	return strtok_r(NULL, BLANKS, &parser->rest);
}

static double scale_of(const char *suffix, enum unit unit)
{
	static const char *const suffixes[][5] = { [COUNTED] = { "", "K", "M", "G" },
						   [BYTES] = { "", "K", "M", "G", "T" },
						   [SECONDS] = { "", "s", "m", "h", "d" } };
	static const double scales[][5] = { [COUNTED] = { 1, 1e3, 1e6, 1e9 },
					    [BYTES] = { 1, 0x1p10, 0x1p20, 0x1p30, 0x1p40 },
					    [SECONDS] = { 1, 1, 60, 3600, 86400 } };

	for (size_t i = 0; i < COUNT(suffixes[unit]) && suffixes[unit][i]; i++)
		if (!strcmp(suffix, suffixes[unit][i]))
			return scales[unit][i];
	return NAN;
}

/* "2*$" is twice the row's variant. */
static double parse_number(const struct parser *parser, const char *text, enum unit unit)
{
	char *end;
	double value;

	if (!text)
		FAIL(parser, "a number is missing");
	if (!strcmp(text, "$"))
		text = parser->variant;
	value = strtod(text, &end);
	if (end != text && *end == '*')
		return value * parse_number(parser, end + 1, unit);
	value *= scale_of(end, unit);
	if (end == text || !isfinite(value) || value < 0)
		FAIL(parser, "'%s' is not a number, or not in a unit that fits here", text);
	return value;
}

static double parse_value(const struct parser *parser, const struct key *key, const char *text)
{
	if (!key->words[0])
		return parse_number(parser, text, key->unit);
	for (int i = 0; key->words[i]; i++)
		if (!strcmp(key->words[i], strcmp(text, "$") ? text : parser->variant))
			return i;
	FAIL(parser, "%s cannot be '%s'", key->name, text);
}

static void parse_settings(struct parser *parser, const struct key *keys, void *spec)
{
	for (char *word; (word = next_word(parser));) {
		const char *name = strsep(&word, "=");
		const struct key *key = keys;

		while (key->name && strcmp(key->name, name))
			key++;
		if (!key->name || !word)
			FAIL(parser, "'%s' is no KEY=VALUE of this line", name);
		*(double *)((char *)spec + key->offset) = parse_value(parser, key, word);
	}
}

static void parse_workload(struct parser *parser)
{
	struct scenario *scenario = parser->scenario;
	struct workload_spec *workload = &scenario->workloads[scenario->workload_count];

	if (scenario->workload_count++ == MAX_WORKLOADS)
		FAIL(parser, "more than %d workloads", MAX_WORKLOADS);
	*workload = (struct workload_spec){ .count = 1, .cpus = 1, .mappers = 1 };
	parse_settings(parser, workload_keys, workload);
	if (!scenario->machine.frame || workload->size < scenario->machine.frame)
		FAIL(parser, "a workload comes after its machine, and has at least one frame");
	if (workload->mappers < 1)
		FAIL(parser, "a workload has at least one mapper");
	if (workload->huge && scenario->machine.frame != 4096)
		FAIL(parser, "huge pages need frame=4K");
}

static void parse_phase(struct parser *parser)
{
	struct scenario *scenario = parser->scenario;
	struct workload_spec *workload;
	struct phase_spec *phase;

	if (!scenario->workload_count)
		FAIL(parser, "a phase comes after its workload");
	workload = &scenario->workloads[scenario->workload_count - 1];
	if (workload->phase_count == MAX_PHASES)
		FAIL(parser, "more than %d phases", MAX_PHASES);
	phase = &workload->phases[workload->phase_count++];
	*phase = (struct phase_spec){ .size = workload->size, .until = INFINITY };
	parse_settings(parser, phase_keys, phase);
	if (phase->size < scenario->machine.frame || phase->offset + phase->size > workload->size)
		FAIL(parser, "a phase has at least one frame, and lies within its workload");
	if (!phase->lasts != !phase->every || phase->lasts > phase->every)
		FAIL(parser, "a phase that repeats lasts for part of every period");
}

/* A target holds for all rows, or for the variants that are listed after it. */
static void parse_target(struct parser *parser)
{
	const char *figure = next_word(parser) ?: "", *relation = next_word(parser) ?: "";
	struct target target = { .at_most = !strcmp(relation, "<=") };
	bool listed = false, applies = false;

	while (target.figure < FIGURES && strcmp(figure_names[target.figure], figure))
		target.figure++;
	if (target.figure == FIGURES)
		FAIL(parser, "there is no figure '%s'", figure);
	if (!target.at_most && strcmp(relation, ">="))
		FAIL(parser, "a target has <= or >=");
	target.bound = parse_number(parser, next_word(parser), COUNTED);
	for (const char *variant; (variant = next_word(parser)); listed = true)
		applies |= !strcmp(variant, parser->variant);
	if (parser->scenario->target_count == MAX_TARGETS)
		FAIL(parser, "more than %d targets", MAX_TARGETS);
	if (applies || !listed)
		parser->scenario->targets[parser->scenario->target_count++] = target;
}

static void parse_variants(struct parser *parser)
{
	parser->rows = 0;
	for (const char *word; (word = next_word(parser)); parser->rows++)
		if (parser->rows == parser->row)
			snprintf(parser->variant, sizeof(parser->variant), "%s", word);
	if (!parser->rows)
		FAIL(parser, "there is nothing to vary");
}

static void parse_file(struct parser *parser, const char *path);

static void parse_include(struct parser *parser)
{
	const char *name = next_word(parser) ?: "";
	char path[PATH_MAX], *copy = strdupa(parser->path);

	if (parser->depth == MAX_INCLUDES)
		FAIL(parser, "includes go more than %d deep", MAX_INCLUDES);
	snprintf(path, sizeof(path), "%s/%s", dirname(copy), name);
	parse_file(parser, path);
}

static void parse_line(struct parser *parser, char *line)
{
	const char *word;

	line[strcspn(line, "#")] = '\0';
	word = strtok_r(line, BLANKS, &parser->rest);
	if (!word)
		return;
	if (!strcmp(word, "include"))
		parse_include(parser);
	else if (!strcmp(word, "machine"))
		parse_settings(parser, machine_keys, &parser->scenario->machine);
	else if (!strcmp(word, "costs"))
		parse_settings(parser, cost_keys, &parser->scenario->costs);
	else if (!strcmp(word, "vary"))
		parse_variants(parser);
	else if (!strcmp(word, "run"))
		parser->scenario->seconds = parse_number(parser, next_word(parser), SECONDS);
	else if (!strcmp(word, "workload"))
		parse_workload(parser);
	else if (!strcmp(word, "phase"))
		parse_phase(parser);
	else if (!strcmp(word, "target"))
		parse_target(parser);
	else
		FAIL(parser, "no line starts with '%s'", word);
}

static void parse_file(struct parser *parser, const char *path)
{
	const char *outer_path = parser->path;
	int outer_line = parser->line;
	FILE *file = fopen(path, "r");
	char *line = NULL;
	size_t size;

	if (!file)
		err(2, "%s", path);
	parser->path = path;
	parser->depth++;
	for (parser->line = 1; getline(&line, &size, file) > 0; parser->line++)
		parse_line(parser, line);
	parser->depth--;
	parser->path = outer_path;
	parser->line = outer_line;
	free(line);
	fclose(file);
}

static void check(const struct scenario *scenario, const char *path)
{
	const struct machine_spec *machine = &scenario->machine;
	double bytes = 0, count = 0;

	for (int i = 0; i < scenario->workload_count; i++) {
		bytes += scenario->workloads[i].size * scenario->workloads[i].count;
		count += scenario->workloads[i].count;
	}
	if (!scenario->seconds || !count)
		errx(2, "%s: a scenario needs a workload, and a time to run", path);
	if (count > MAX_WORKLOADS)
		errx(2, "%s: more than %d workloads", path, MAX_WORKLOADS);
	if (machine->sockets < 1 || machine->sockets > 8 || machine->frame < 4096 ||
	    machine->frame > 0x1p26 || machine->slow_ns <= machine->fast_ns)
		errx(2, "%s: a machine has 1 to 8 sockets, frames of 4K to 64M, and a slower tier",
		     path);
	if (machine->middle &&
	    (machine->middle_ns <= machine->fast_ns || machine->middle_ns >= machine->slow_ns))
		errx(2, "%s: middle_ns lies between fast_ns and slow_ns", path);
	if (machine->clusters < 1 || machine->clusters > MAX_CLUSTERS ||
	    (machine->clusters > 1 && machine->remote_ns < machine->fast_ns))
		errx(2, "%s: a socket has 1 to %d clusters, and remote_ns is at least fast_ns",
		     path, MAX_CLUSTERS);
	if (bytes > machine->fast + machine->middle + machine->slow)
		errx(2, "%s: the workloads do not fit into the machine", path);
}

/* Adds the file's rows. It exits on a fault in the file. */
void scenarios_read(struct scenarios *scenarios, const char *path)
{
	struct parser parser = { .rows = 1 };
	char *name = basename(strdupa(path));

	name[strcspn(name, ".")] = '\0';
	for (; parser.row < parser.rows; parser.row++) {
		scenarios->rows = reallocarray(scenarios->rows, scenarios->count + 1,
					       sizeof(*scenarios->rows));
		if (!scenarios->rows)
			err(2, "%s", path);
		parser.scenario =
			memset(&scenarios->rows[scenarios->count++], 0, sizeof(*parser.scenario));
		parser.scenario->machine.clusters = 1;
		parse_file(&parser, path);
		snprintf(parser.scenario->name, NAME_BYTES, "%.30s%s%.16s", name,
			 *parser.variant ? " " : "", parser.variant);
		check(parser.scenario, path);
	}
}
