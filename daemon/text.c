// SPDX-License-Identifier: GPL-2.0
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "report.h"
#include "text.h"

#define REPLACEMENT_CHARACTER "\xef\xbf\xbd"
#define ESCAPE_LENGTH (sizeof("\\xNN") - 1)
#define ELLIPSIS "..."

/* One character, or one byte that must be escaped. */
struct glyph {
	size_t length;
	size_t columns;
	bool printable;
};

/* Returns the length of the character at @text, or 0 if it is not UTF-8. */
static size_t utf8_length(const char *text)
{
	static const uint32_t smallest[] = { [2] = 0x80, [3] = 0x800, [4] = 0x10000 };
	const unsigned char *bytes = (const unsigned char *)text;
	uint32_t code;
	size_t length;

	if (bytes[0] < 0x80)
		return 1;
	if (bytes[0] < 0xc0 || bytes[0] >= 0xf8)
		return 0;
	length = 2 + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
	code = bytes[0] & (0x7f >> length);
	for (size_t i = 1; i < length; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (bytes[i] & 0x3f);
	}
	if (code < smallest[length] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff))
		return 0;
	return length;
}

char *text_for_json(const char *bytes)
{
	char *text = report_if_null(calloc(strlen(bytes) + 1, strlen(REPLACEMENT_CHARACTER)));
	char *end = text;

	while (*bytes) {
		size_t length = utf8_length(bytes);

		end = length ? mempcpy(end, bytes, length) : stpcpy(end, REPLACEMENT_CHARACTER);
		bytes += length ? length : 1;
	}
	return text;
}

/* Characters without width are escaped too: some of them reorder the line. */
static struct glyph glyph_at(const char *bytes)
{
	mbstate_t state = {};
	wchar_t character;
	size_t length = mbrtowc(&character, bytes, strnlen(bytes, MB_CUR_MAX), &state);

	if (*bytes == '\\')
		return (struct glyph){ 1, 2, false };
	if (length > MB_CUR_MAX || wcwidth(character) <= 0)
		return (struct glyph){ 1, ESCAPE_LENGTH, false };
	return (struct glyph){ length, wcwidth(character), true };
}

char *text_for_terminal(const char *bytes)
{
	char *text = report_if_null(calloc(strlen(bytes) + 1, ESCAPE_LENGTH));
	char *end = text;

	while (*bytes) {
		struct glyph glyph = glyph_at(bytes);

		if (glyph.printable)
			end = mempcpy(end, bytes, glyph.length);
		else if (*bytes == '\\')
			end = stpcpy(end, "\\\\");
		else
			end += sprintf(end, "\\x%02x", (unsigned char)*bytes);
		bytes += glyph.length;
	}
	return text;
}

static size_t columns_of(const char *bytes)
{
	size_t columns = 0;

	for (; *bytes; bytes += glyph_at(bytes).length)
		columns += glyph_at(bytes).columns;
	return columns;
}

char *text_for_column(const char *bytes, size_t columns)
{
	size_t used = columns_of(bytes);
	const char *prefix = used > columns ? ELLIPSIS : "";
	char *escaped, *text;
	int padding;

	for (used += strlen(prefix); used > columns && *bytes; bytes += glyph_at(bytes).length)
		used -= glyph_at(bytes).columns;
	padding = used < columns ? (int)(columns - used) : 0;
	escaped = text_for_terminal(bytes);
	if (asprintf(&text, "%s%s%*s", prefix, escaped, padding, "") < 0)
		text = NULL;
	free(escaped);
	return report_if_null(text);
}
