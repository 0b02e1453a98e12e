// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "report.h"
#include "spelling.h"

#define LONGEST_NAME 64
#define SMALLEST_LIKELY_BYTES (1 << 20)

const char *spelling_find(const char *words, const char *text)
{
	for (;; words++) {
		size_t length = strcspn(words, "|");

		if (strlen(text) == length && !strncasecmp(words, text, length))
			return words;
		words += length;
		if (!*words)
			return NULL;
	}
}

char *spelling_key(char *key)
{
	for (char *at = key; *at; at++)
		if (isascii(*at))
			*at = (char)(*at == '-' ? '_' : tolower(*at));
	return key;
}

static size_t edit_distance(const char *text, const char *name)
{
	size_t length = strnlen(name, LONGEST_NAME), row[LONGEST_NAME + 1];

	for (size_t i = 0; i <= length; i++)
		row[i] = i;
	for (; *text; text++) {
		size_t diagonal = row[0]++;

		for (size_t i = 1; i <= length; i++) {
			size_t replaced = diagonal + (*text != name[i - 1]);

			diagonal = row[i];
			row[i] = MIN(replaced, MIN(row[i], row[i - 1]) + 1);
		}
	}
	return row[length];
}

/* A name that was only cut short is as near as one with a slip. */
void spelling_offer(struct nearest *nearest, const char *text, const char *name)
{
	size_t distance = strncmp(text, name, strlen(text)) ? edit_distance(text, name) : 1;

	if (!nearest->name || distance < nearest->distance)
		*nearest = (struct nearest){ name, distance };
}

bool spelling_lacks_unit(const char *text, uint64_t bytes)
{
	return bytes && bytes < SMALLEST_LIKELY_BYTES && !text[strspn(text, "0123456789")];
}

static bool has_suffix(const char *text, const char *suffix)
{
	return strlen(text) > strlen(suffix) &&
	       !strcmp(text + strlen(text) - strlen(suffix), suffix);
}

/* The instances of a template share a slice, in whose name systemd escapes the dashes. */
static void print_service(FILE *path, const char *unit)
{
	fputs("/system.slice/", path);
	if (strchr(unit, '@')) {
		fputs("system-", path);
		for (const char *at = unit; *at != '@'; at++)
			fprintf(path, *at == '-' ? "\\x%x" : "%c", *at);
		fputs(".slice/", path);
	}
	fputs(unit, path);
}

/* "a-b.slice" lies in "a.slice". */
static void print_slice(FILE *path, const char *unit)
{
	for (const char *dash = unit; (dash = strchr(dash + 1, '-'));)
		fprintf(path, "/%.*s.slice", (int)(dash - unit), unit);
	fprintf(path, "/%s", unit);
}

static bool is_at_root(const char *name)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "/sys/fs/cgroup/%s", name);
	return !access(path, F_OK);
}

char *spelling_cgroup(const char *text)
{
	bool is_unit = !strchr(text, '/') && !is_at_root(text);
	char *result = NULL;
	size_t length;
	FILE *path = report_if_null(open_memstream(&result, &length));

	if (is_unit && has_suffix(text, ".service"))
		print_service(path, text);
	else if (is_unit && has_suffix(text, ".slice"))
		print_slice(path, text);
	else
		fputs(text + (strncmp(text, "0::/", 4) ? 0 : 3), path);
	fclose(path);
	return report_if_null(result);
}
