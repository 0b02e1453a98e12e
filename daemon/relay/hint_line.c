// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "hint_line.h"
#include "units.h"

#define BLANKS " \t\r"
#define HEX_DIGITS "0123456789abcdefABCDEF"
#define BYTE_ORDER_MARK "\ufeff"
#define MAX_RANGE_BYTES 127

struct cursor {
	char *rest;
	struct refusal *refusal;
};

static const char *const verbs[VERB_COUNT] = {
	[VERB_NONE] = "",     [VERB_VERSION] = "version", [VERB_PID] = "pid",
	[VERB_TASK] = "task", [VERB_READY] = "ready",	  [VERB_BEGIN] = "begin",
	[VERB_END] = "end",   [VERB_CANCEL] = "cancel",	  [VERB_HOT] = "hot",
	[VERB_COLD] = "cold", [VERB_PIN] = "pin",	  [VERB_UNPIN] = "unpin",
};

int hint_refuse(struct refusal *refusal, int err, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(refusal->why, sizeof(refusal->why), format, args);
	va_end(args);
	return err;
}

/* Returns "" at the end of the line, or at a comment. */
static const char *next_word(struct cursor *cursor)
{
	char *word = cursor->rest + strspn(cursor->rest, BLANKS);

	if (*word == '#')
		*word = '\0';
	cursor->rest = word + strcspn(word, BLANKS);
	if (*cursor->rest)
		*cursor->rest++ = '\0';
	return word;
}

static bool has_hex_prefix(const char *text)
{
	return !strncasecmp(text, "0x", strlen("0x"));
}

static bool parse_hex(const char *text, uint64_t *number)
{
	if (has_hex_prefix(text))
		text += strlen("0x");
	errno = 0;
	*number = strtoull(text, NULL, 16);
	return *text && !text[strspn(text, HEX_DIGITS)] && !errno;
}

/* A leading zero most likely comes from a hexadecimal listing. */
static bool parse_quantity(const char *text, uint64_t *number)
{
	if (!text || has_hex_prefix(text))
		return text && parse_hex(text, number);
	return !(text[0] == '0' && text[1] && text[1] != '.') && !units_parse_size(text, number);
}

/* "START-END", as in /proc/PID/maps. */
static bool parse_bounds(char *text, uint64_t *start, struct hotlift_range *range)
{
	uint64_t end;

	if (!parse_hex(strsep(&text, "-"), start) || !parse_hex(text, &end) || end < *start)
		return false;
	range->length = end - *start;
	return true;
}

/* "START:LENGTH", or "START:LENGTH:ROWS:STRIDE". */
static bool parse_extent(char *text, uint64_t *start, struct hotlift_range *range)
{
	uint64_t rows = 1;

	if (!parse_quantity(strsep(&text, ":"), start) ||
	    !parse_quantity(strsep(&text, ":"), &range->length))
		return false;
	if (text && (units_parse_number(strsep(&text, ":"), UINT32_MAX, &rows) || !rows ||
		     !parse_quantity(text, &range->stride)))
		return false;
	range->rows = rows;
	return true;
}

static bool parse_range(const char *word, struct hotlift_range *range)
{
	char text[MAX_RANGE_BYTES + 1];
	uint64_t start;

	if (snprintf(text, sizeof(text), "%s", word) > MAX_RANGE_BYTES ||
	    !(strchr(text, '-') ? parse_bounds : parse_extent)(text, &start, range))
		return false;
	range->start = (const void *)(uintptr_t)start;
	return true;
}

static int add_range(struct cursor *cursor, const char *word, uint32_t access,
		     struct hint_line *line)
{
	struct hotlift_range range = { .rows = 1, .access = access };

	if (line->range_count == HOTLIFT_MAX_HINT_RANGES)
		return hint_refuse(cursor->refusal, -E2BIG, "a line has at most %d ranges",
				   HOTLIFT_MAX_HINT_RANGES);
	if (!parse_range(word, &range))
		return hint_refuse(cursor->refusal, -EINVAL,
				   "'%.60s' is not a range such as 0x7f0000:4K or 7f0000-7f1000",
				   word);
	line->ranges[line->range_count++] = range;
	return 0;
}

static int parse_advice(struct cursor *cursor, struct hint_line *line)
{
	int err = 0;

	for (const char *word; !err && *(word = next_word(cursor));)
		err = add_range(cursor, word, 0, line);
	if (!err && !line->range_count)
		return hint_refuse(cursor->refusal, -EINVAL, "%s needs a range", verbs[line->verb]);
	return err;
}

static int parse_name(struct cursor *cursor, const char *what, const char **name)
{
	*name = next_word(cursor);
	if (**name && strlen(*name) <= HINT_MAX_NAME_BYTES)
		return 0;
	return hint_refuse(cursor->refusal, -EINVAL,
			   "the task's %s must be a word of 1 to %d bytes", what,
			   HINT_MAX_NAME_BYTES);
}

static uint32_t access_of(const char *word)
{
	if (!strcasecmp(word, "in"))
		return HOTLIFT_IN;
	if (!strcasecmp(word, "out"))
		return HOTLIFT_OUT;
	return strcasecmp(word, "inout") ? 0 : HOTLIFT_INOUT;
}

static int parse_task(struct cursor *cursor, struct hint_line *line)
{
	int err = parse_name(cursor, "name", &line->task) ?:
							    parse_name(cursor, "type", &line->type);

	if (!err && access_of(line->type))
		return hint_refuse(cursor->refusal, -EINVAL,
				   "a task needs a name and a type before '%s'", line->type);
	for (const char *word; !err && *(word = next_word(cursor));) {
		if (!access_of(word))
			return hint_refuse(cursor->refusal, -EINVAL,
					   "expected in, out or inout, not '%.60s'", word);
		err = add_range(cursor, next_word(cursor), access_of(word), line);
	}
	return err;
}

static int parse_number(struct cursor *cursor, struct hint_line *line)
{
	const char *word = next_word(cursor);

	if (!units_parse_number(word, INT_MAX, &line->number) && line->number)
		return 0;
	return hint_refuse(cursor->refusal, -EINVAL, "%s takes a number from 1, not '%.60s'",
			   verbs[line->verb], word);
}

static int parse_operands(struct cursor *cursor, struct hint_line *line)
{
	switch (line->verb) {
	case VERB_NONE:
		return 0;
	case VERB_VERSION:
	case VERB_PID:
		return parse_number(cursor, line);
	case VERB_TASK:
		return parse_task(cursor, line);
	case VERB_READY:
	case VERB_BEGIN:
	case VERB_END:
	case VERB_CANCEL:
		return parse_name(cursor, "name", &line->task);
	default:
		return parse_advice(cursor, line);
	}
}

int hint_line_parse(char *text, struct hint_line *line, struct refusal *refusal)
{
	struct cursor cursor = { text, refusal };
	const char *word;
	int err;

	if (!strncmp(text, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)))
		cursor.rest += strlen(BYTE_ORDER_MARK);
	word = next_word(&cursor);
	line->range_count = 0;
	for (line->verb = VERB_NONE; strcasecmp(word, verbs[line->verb]) != 0; line->verb++)
		if (line->verb + 1 == VERB_COUNT)
			return hint_refuse(refusal, -EINVAL,
					   "'%.60s' is none of task, ready, begin, end, cancel, "
					   "hot, cold, pin, unpin, pid and version",
					   word);
	err = parse_operands(&cursor, line);
	word = next_word(&cursor);
	if (!err && *word)
		return hint_refuse(refusal, -EINVAL, "unexpected '%.60s' at the end", word);
	return err;
}
