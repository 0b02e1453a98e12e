// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "exposition.h"
#include "report.h"
#include "text.h"

#define COUNTER_SUFFIX "_total"

static void write_heading(FILE *out, const struct series *series)
{
	const char *last_word = strrchr(series->name, '_');

	fprintf(out, "# HELP hotlift_%s %s.\n# TYPE hotlift_%s %s\n", series->name, series->help,
		series->name,
		last_word && !strcmp(last_word, COUNTER_SUFFIX) ? "counter" : "gauge");
}

static void write_value(FILE *out, const void *field, enum field_unit unit)
{
	static const double divisors[UNIT_COUNT] = {
		[UNIT_NS] = 1e9,
		[UNIT_US] = 1e6,
		[UNIT_PERCENT] = 100,
		[UNIT_MILLI] = 1e3,
	};
	uint64_t value = unit == UNIT_FLAG ?
				 *(const bool *)field :
				 __atomic_load_n((const uint64_t *)field, __ATOMIC_RELAXED);

	if (unit == UNIT_PAGES)
		value *= sysconf(_SC_PAGESIZE);
	if (unit == UNIT_MEGA)
		value *= 1000000;
	if (divisors[unit])
		fprintf(out, " %.15g\n", (double)(int64_t)value / divisors[unit]);
	else if (value == UINT64_MAX)
		fputs(" +Inf\n", out);
	else
		fprintf(out, " %" PRIu64 "\n", value);
}

static void write_labels(FILE *out, const char *first, const char *second)
{
	if (first && second)
		fprintf(out, "{%s,%s}", first, second);
	else if (first || second)
		fprintf(out, "{%s}", first ?: second);
}

void exposition_write(FILE *out, const struct series *table, const struct labelled *records,
		      size_t count)
{
	const char *name = table->name;

	for (const struct series *series = table; count && (series->name || series->label);
	     series++) {
		if (series->name) {
			name = series->name;
			write_heading(out, series);
		}
		for (size_t i = 0; i < count; i++) {
			fprintf(out, "hotlift_%s", name);
			write_labels(out, records[i].labels, series->label);
			write_value(out, (const char *)records[i].record + series->offset,
				    series->unit);
		}
	}
}

char *exposition_escape(const char *bytes)
{
	char *text = text_for_json(bytes);
	char *escaped = report_if_null(calloc(strlen(text) + 1, 2));
	char *end = escaped;

	for (const char *at = text; *at; at++) {
		if (strchr("\\\"\n", *at))
			*end++ = '\\';
		/* The format has no escape for the others, and they would reach terminals. */
		if ((unsigned char)*at < ' ')
			*end++ = *at == '\n' ? 'n' : '?';
		else
			*end++ = *at;
	}
	free(text);
	return escaped;
}
