// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "rows.h"

#define MAGIC "hotlift-rows"
#define VERSION "1"
#define BLANKS " \t\r"
#define NAME_BYTES "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_.:/+"
/* Beyond any machine, and small enough that training cannot overflow. */
#define MAX_RATIO 1000000

int rows_add(struct rows *rows, const char *workload, struct training_row row)
{
	row.workload = 0;
	while (row.workload < rows->workload_count &&
	       strcmp(rows->workloads[row.workload], workload) != 0)
		row.workload++;
	if (row.workload == ROWS_MAX_WORKLOADS || rows->count == ROWS_MAX_COUNT)
		return -E2BIG;
	if (rows->count == rows->room) {
		struct training_row *more =
			reallocarray(rows->rows, 2 * rows->room + 1, sizeof(row));

		if (!more)
			return -ENOMEM;
		rows->rows = more;
		rows->room = 2 * rows->room + 1;
	}
	if (row.workload == rows->workload_count)
		snprintf(rows->workloads[rows->workload_count++], ROWS_MAX_NAME + 1, "%s",
			 workload);
	rows->rows[rows->count++] = row;
	return 0;
}

void rows_free(struct rows *rows)
{
	free(rows->rows);
	*rows = (struct rows){ 0 };
}

static const char *next_word(char **line)
{
	return strtok_r(*line, BLANKS, line) ?: "";
}

static bool read_count(char **line, uint64_t *count)
{
	const char *word = next_word(line);

	errno = 0;
	*count = strtoull(word, NULL, 10);
	return *word && !word[strspn(word, "0123456789")] && !errno;
}

static bool are_comparable(uint64_t a, uint64_t b)
{
	return a / MAX_RATIO < b && b / MAX_RATIO < a;
}

/* These two return what is wrong with the line, or NULL. */
static const char *read_header(char *line)
{
	if (strcmp(next_word(&line), MAGIC) != 0)
		return "it is not '" MAGIC " " VERSION "'";
	if (strcmp(next_word(&line), VERSION) != 0 || *next_word(&line))
		return "only version " VERSION " is known";
	return NULL;
}

static const char *read_row(char *line, struct rows *rows, int *err)
{
	const char *name = next_word(&line);
	struct training_row row;

	if (strlen(name) > ROWS_MAX_NAME || name[strspn(name, NAME_BYTES)])
		return "a workload's name is up to 31 letters, digits and -_.:/+";
	if (!read_count(&line, &row.instructions) || !read_count(&line, &row.slow_cycles) ||
	    !read_count(&line, &row.misses) || !read_count(&line, &row.fast_cycles) ||
	    *next_word(&line))
		return "a row is a name and four whole numbers";
	if (!are_comparable(row.instructions, row.slow_cycles) ||
	    !are_comparable(row.slow_cycles, row.fast_cycles))
		return "instructions and cycles must be above 0, and of like size";
	*err = rows_add(rows, name, row);
	if (*err == -E2BIG)
		return "there are more than 20000 rows or 32 workloads";
	return *err ? "memory ran out" : NULL;
}

static int read_lines(char *text, struct rows *rows, char *why, size_t why_size)
{
	bool has_header = false;

	for (size_t number = 1; text; number++) {
		char *line = strsep(&text, "\n");
		const char *fault;
		int err = 0;

		line[strcspn(line, "#")] = '\0';
		if (!line[strspn(line, BLANKS)] && (has_header || text))
			continue;
		fault = has_header ? read_row(line, rows, &err) : read_header(line);
		has_header = true;
		if (fault) {
			snprintf(why, why_size, "line %zu: %s", number, fault);
			rows_free(rows);
			return err ?: -EINVAL;
		}
	}
	return 0;
}

int rows_parse(const char *text, size_t length, struct rows *rows, char *why, size_t why_size)
{
	char *copy;
	int err;

	*rows = (struct rows){ 0 };
	if (length > ROWS_MAX_BYTES || memchr(text, '\0', length)) {
		snprintf(why, why_size, "it is not text of at most %d MiB", ROWS_MAX_BYTES >> 20);
		return -EINVAL;
	}
	copy = strndup(text, length);
	if (!copy) {
		snprintf(why, why_size, "memory ran out");
		return -ENOMEM;
	}
	err = read_lines(copy, rows, why, why_size);
	free(copy);
	return err;
}

void rows_print(const struct rows *rows, FILE *file)
{
	fputs(MAGIC " " VERSION "\n# workload instructions slow-cycles misses fast-cycles\n", file);
	for (const struct training_row *row = rows->rows; row != rows->rows + rows->count; row++)
		fprintf(file, "%s %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 "\n",
			rows->workloads[row->workload], row->instructions, row->slow_cycles,
			row->misses, row->fast_cycles);
}
