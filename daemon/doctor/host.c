// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "host.h"
#include "report.h"

/* Fills @buffer from the caller's own arguments. */
#define FORMAT_PATH(buffer, format)                              \
	do {                                                     \
		va_list args;                                    \
		va_start(args, format);                          \
		vsnprintf(buffer, sizeof(buffer), format, args); \
		va_end(args);                                    \
	} while (0)

static char *content;

const char *host_bytes(const char *path, size_t *length)
{
	FILE *file = fopen(path, "re"), *copy;

	free(content);
	copy = report_if_null(open_memstream(&content, length));
	if (file) {
		char block[BUFSIZ];

		while (!feof(file) && !ferror(file))
			fwrite(block, 1, fread(block, 1, sizeof(block), file), copy);
		fclose(file);
	}
	return report_if_null(fclose(copy) ? NULL : content);
}

static const char *read_text(const char *path)
{
	size_t length;

	host_bytes(path, &length);
	if (length && content[length - 1] == '\n')
		content[length - 1] = '\0';
	return content;
}

const char *host_text(const char *path, ...)
{
	char whole[PATH_MAX];

	FORMAT_PATH(whole, path);
	return read_text(whole);
}

uint64_t host_number(const char *path, ...)
{
	char whole[PATH_MAX];

	FORMAT_PATH(whole, path);
	return strtoull(read_text(whole), NULL, 10);
}

bool host_has(const char *path, ...)
{
	char whole[PATH_MAX];

	FORMAT_PATH(whole, path);
	return !access(whole, F_OK);
}

glob_t host_glob(const char *pattern, ...)
{
	char whole[PATH_MAX];
	glob_t matches = {};

	FORMAT_PATH(whole, pattern);
	glob(whole, 0, NULL, &matches);
	return matches;
}

uint64_t number_after(const char *text, const char *label)
{
	for (const char *at = text; (at = strstr(at, label)); at++)
		if (at == text || isspace((unsigned char)at[-1]))
			return strtoull(at + strlen(label), NULL, 10);
	return 0;
}

int number_at_end(const char *path)
{
	const char *digits = path + strlen(path);

	while (digits > path && isdigit((unsigned char)digits[-1]))
		digits--;
	return (int)strtol(digits, NULL, 10);
}

uint64_t list_count_below(const char *list, uint64_t end)
{
	uint64_t count = 0;

	while (isdigit((unsigned char)*list)) {
		char *rest;
		uint64_t first = strtoull(list, &rest, 10);
		uint64_t last = *rest == '-' ? strtoull(rest + 1, &rest, 10) : first;

		count += MIN(last + 1, end) - MIN(first, end);
		list = rest + (*rest == ',');
	}
	return count;
}

bool list_has(const char *list, uint64_t number)
{
	return list_count_below(list, number + 1) > list_count_below(list, number);
}
