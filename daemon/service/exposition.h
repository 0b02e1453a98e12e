/* SPDX-License-Identifier: GPL-2.0 */
/* Prometheus's text format. */
#ifndef HOTLIFT_EXPOSITION_H
#define HOTLIFT_EXPOSITION_H

#include <stddef.h>
#include <stdio.h>

/* Of the field. The series is in bytes, seconds or a ratio. */
enum field_unit {
	UNIT_PLAIN,
	UNIT_FLAG,
	UNIT_PAGES,
	UNIT_NS,
	UNIT_US,
	UNIT_PERCENT,
	UNIT_MILLI,
	UNIT_MEGA,
	UNIT_COUNT
};

/*
 * A 64-bit field of some record, or a bool. One without a name belongs to the metric
 * before it. A name that ends in "_total" is a counter's. A table ends with {}.
 */
struct series {
	const char *name;
	const char *help;
	const char *label; /* as in tier="fast", or NULL */
	size_t offset;
	enum field_unit unit;
};

struct labelled {
	const void *record;
	const char *labels; /* or NULL */
};

/* Writes each series of @table for each of the records. */
void exposition_write(FILE *out, const struct series *table, const struct labelled *records,
		      size_t count);

/* Makes any bytes fit to stand between a label's quotes. The caller frees the result. */
char *exposition_escape(const char *bytes);

#endif /* HOTLIFT_EXPOSITION_H */
