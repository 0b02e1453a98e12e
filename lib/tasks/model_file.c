// SPDX-License-Identifier: MIT
/*
 * A model's file is words and numbers between blanks: "hotlift-model" and the
 * version, each section's name and its numbers, and "end".
 */
#include <errno.h>
#include <fcntl.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "model.h"

#define MAGIC "hotlift-model"
#define BLANKS " \t\r\n"
#define MAX_MAGNITUDE 1e9

static const struct section {
	const char *name;
	size_t offset;
	size_t rows, columns;
} sections[] = {
	{ "mean", offsetof(struct model, mean), 1, MODEL_INPUTS },
	{ "scale", offsetof(struct model, scale), 1, MODEL_INPUTS },
	{ "first", offsetof(struct model, weights.first), MODEL_FIRST, MODEL_INPUTS + 1 },
	{ "second", offsetof(struct model, weights.second), MODEL_SECOND, MODEL_FIRST + 1 },
	{ "output", offsetof(struct model, weights.output), 1, MODEL_SECOND + 1 },
	{ "end", 0, 0, 0 },
	{ NULL, 0, 0, 0 },
};

struct reader {
	char *rest;
	locale_t locale; /* the program's own may have a decimal comma */
};

static const char *next_word(struct reader *reader)
{
	return strtok_r(reader->rest, BLANKS, &reader->rest) ?: "";
}

static int read_number(struct reader *reader, double *number)
{
	const char *word = next_word(reader);
	char *end;

	*number = strtod_l(word, &end, reader->locale);
	return *word && !*end && fabs(*number) <= MAX_MAGNITUDE ? 0 : -EINVAL;
}

static int read_section(struct reader *reader, const struct section *section, struct model *model)
{
	double *numbers = (double *)((char *)model + section->offset);
	int err = strcmp(next_word(reader), section->name) ? -EINVAL : 0;

	for (size_t i = 0; !err && i < section->rows * section->columns; i++)
		err = read_number(reader, &numbers[i]);
	return err;
}

static int read_model(struct reader *reader, struct model *model, char *why, size_t why_size)
{
	double version;

	if (strcmp(next_word(reader), MAGIC) != 0 || read_number(reader, &version)) {
		snprintf(why, why_size, "it does not begin with '" MAGIC "' and a version");
		return -EINVAL;
	}
	if (version != MODEL_VERSION) {
		snprintf(why, why_size, "it has version %g, and only %d is known", version,
			 MODEL_VERSION);
		return -EPROTONOSUPPORT;
	}
	for (const struct section *section = sections; section->name; section++) {
		if (read_section(reader, section, model)) {
			snprintf(why, why_size, "its section '%s' is missing or malformed",
				 section->name);
			return -EINVAL;
		}
	}
	if (*next_word(reader)) {
		snprintf(why, why_size, "something follows its end");
		return -EINVAL;
	}
	return 0;
}

static int explain_errno(int err, char *why, size_t why_size)
{
	char text[128];

	snprintf(why, why_size, "%s", strerror_r(-err, text, sizeof(text)));
	return err;
}

int model_parse(const char *text, size_t length, struct model *model, char *why, size_t why_size)
{
	struct reader reader;
	char *copy;
	int err;

	if (length > MODEL_MAX_BYTES || memchr(text, '\0', length)) {
		snprintf(why, why_size, "it is not text of at most %d bytes", MODEL_MAX_BYTES);
		return -EINVAL;
	}
	copy = strndup(text, length);
	reader = (struct reader){ copy, newlocale(LC_ALL_MASK, "C", (locale_t)0) };
	if (copy && reader.locale)
		err = read_model(&reader, model, why, why_size);
	else
		err = explain_errno(-ENOMEM, why, why_size);
	if (reader.locale)
		freelocale(reader.locale);
	free(copy);
	return err;
}

int model_load(const char *path, struct model *model, char *why, size_t why_size)
{
	/* A pipe in the model's place must not hang the program. */
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	ssize_t length;
	char *text;
	int err;

	if (fd < 0)
		return explain_errno(-errno, why, why_size);
	text = malloc(MODEL_MAX_BYTES + 1);
	length = text ? read(fd, text, MODEL_MAX_BYTES + 1) : -1;
	if (length < 0)
		err = explain_errno(-errno, why, why_size);
	else
		err = model_parse(text, length, model, why, why_size);
	free(text);
	close(fd);
	return err;
}

void model_print(const struct model *model, FILE *file)
{
	fprintf(file, MAGIC " %d\n", MODEL_VERSION);
	for (const struct section *section = sections; section->name; section++) {
		const double *numbers = (const double *)((const char *)model + section->offset);

		fprintf(file, "%s\n", section->name);
		for (size_t i = 0; i < section->rows * section->columns; i++)
			fprintf(file, "%.17g%c", numbers[i],
				(i + 1) % section->columns ? ' ' : '\n');
	}
}
