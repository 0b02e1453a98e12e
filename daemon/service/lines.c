// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>

#include "lines.h"

#define END_OF_DOS_FILE 0x1a
#define UTF8_MAX_BYTES 4
#define HIGH_SURROGATE 0xd800
#define LOW_SURROGATE 0xdc00
#define SURROGATE_BITS 10

static bool fail(struct lines *lines, const char *why)
{
	snprintf(lines->why, sizeof(lines->why), "%s", why);
	return false;
}

/* UTF-8 has neither 0xfe nor 0xff, so the first byte decides. */
static bool detect_encoding(struct lines *lines)
{
	int first = getc(lines->file);

	if (first != 0xff && first != 0xfe) {
		ungetc(first, lines->file);
		lines->encoding = LINES_BYTES;
		return true;
	}
	lines->encoding = first == 0xff ? LINES_UTF16_LE : LINES_UTF16_BE;
	return getc(lines->file) == (first ^ 1) || fail(lines, "this is not text");
}

static int next_unit(struct lines *lines)
{
	int first = getc(lines->file), second;

	if (first == EOF || lines->encoding == LINES_BYTES)
		return first;
	second = getc(lines->file);
	if (second == EOF) {
		fail(lines, "the UTF-16 text ends in half a character");
		return EOF;
	}
	return lines->encoding == LINES_UTF16_LE ? second << 8 | first : first << 8 | second;
}

static bool is_surrogate(int unit, int kind)
{
	return unit >> SURROGATE_BITS == kind >> SURROGATE_BITS;
}

/* Returns the length of the character that starts with @unit, or 0 if it is broken. */
static size_t decode(struct lines *lines, int unit, char *bytes)
{
	size_t length = 1;

	if (lines->encoding == LINES_BYTES || unit < 0x80) {
		*bytes = (char)unit;
		return length;
	}
	if (is_surrogate(unit, HIGH_SURROGATE)) {
		int low = next_unit(lines);

		if (!is_surrogate(low, LOW_SURROGATE))
			return 0;
		unit = 0x10000 + ((unit - HIGH_SURROGATE) << SURROGATE_BITS) + low - LOW_SURROGATE;
	}
	length = 2 + (unit >= 0x800) + (unit >= 0x10000);
	for (size_t i = length - 1; i; i--, unit >>= 6)
		bytes[i] = (char)(0x80 | (unit & 0x3f));
	bytes[0] = (char)(0xff00 >> length | unit);
	return length;
}

static void replace(char *line, const char *special, const char *plain)
{
	while ((line = strstr(line, special))) {
		const char *rest = line + strlen(special);

		line = mempcpy(line, plain, strlen(plain));
		memmove(line, rest, strlen(rest) + 1);
	}
}

static void make_plain(char *line)
{
	replace(line, "\ufeff", "");
	replace(line, "\u200b", "");
	replace(line, "\u00a0", " ");
	replace(line, "\u202f", " ");
}

static int first_unit(struct lines *lines)
{
	int unit = next_unit(lines);

	return unit == '\n' && lines->after_return ? next_unit(lines) : unit;
}

bool lines_next(struct lines *lines, char *line, size_t size)
{
	size_t used = 0;
	int unit;

	lines->number++;
	if (!lines->encoding && !detect_encoding(lines))
		return false;
	for (unit = first_unit(lines); unit != EOF && unit != '\n' && unit != '\r';
	     unit = next_unit(lines)) {
		char bytes[UTF8_MAX_BYTES];
		size_t length = decode(lines, unit == END_OF_DOS_FILE ? ' ' : unit, bytes);

		if (!unit || !length)
			return fail(lines, "this is not plain text; save it as UTF-8");
		if (used + length >= size) {
			snprintf(lines->why, sizeof(lines->why),
				 "the line is longer than %zu bytes", size - 1);
			return false;
		}
		memcpy(line + used, bytes, length);
		used += length;
	}
	if (ferror(lines->file))
		return fail(lines, strerror(errno));
	lines->after_return = unit == '\r';
	line[used] = '\0';
	make_plain(line);
	return !*lines->why && (used || unit != EOF);
}
