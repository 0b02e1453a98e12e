// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <err.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "options.h"

enum {
	EXIT_MISUSE = 2
};

static char **words; /* a word that has been used becomes NULL */
static int word_count;

void options_init(int argc, char **argv)
{
	words = argv + 1;
	word_count = argc - 1;
}

const char *options_text(const char *name, const char *fallback)
{
	size_t length = strlen(name);

	for (int i = 0; i < word_count; i++) {
		const char *word = words[i];

		if (word && !strncmp(word, name, length) && word[length] == '=') {
			words[i] = NULL;
			return word + length + 1;
		}
	}
	if (!fallback)
		errx(EXIT_MISUSE, "%s= is required", name);
	return fallback;
}

uint64_t options_number(const char *name, const char *fallback, uint64_t min, uint64_t max)
{
	const char *text = options_text(name, fallback);
	char *end;
	uint64_t value = strtoull(text, &end, 10);

	if (!isdigit((unsigned char)*text) || *end || value < min || value > max)
		errx(EXIT_MISUSE, "%s=%s: expected a number from %" PRIu64 " to %" PRIu64, name,
		     text, min, max);
	return value;
}

void options_finish(void)
{
	for (int i = 0; i < word_count; i++) {
		if (words[i])
			errx(EXIT_MISUSE, "%s: unknown or repeated option", words[i]);
	}
}
