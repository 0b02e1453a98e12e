// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "rows.h"
#include "service/lines.h"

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

static int read_lines(struct lines *lines, char *line, size_t size, struct rows *rows, char *why,
		      size_t why_size)
{
	const char *fault = NULL;
	bool has_header = false;
	int err = 0;

	while (!fault && lines_next(lines, line, size)) {
		line[strcspn(line, "#")] = '\0';
		if (!line[strspn(line, BLANKS)])
			continue;
		fault = has_header ? read_row(line, rows, &err) : read_header(line);
		has_header = true;
	}
	if (*lines->why)
		fault = lines->why;
	else if (!has_header)
		fault = read_header((char[]){ "" });
	if (!fault)
		return 0;
	snprintf(why, why_size, "line %u: %s", lines->number ?: 1, fault);
	rows_free(rows);
	return err ?: -EINVAL;
}

int rows_parse(const char *text, size_t length, struct rows *rows, char *why, size_t why_size)
{
	/* UTF-16 can grow by half. */
	size_t size = 2 * length + 1;
	struct lines lines = {};
	int err = -ENOMEM;
	char *line;

	*rows = (struct rows){ 0 };
	if (length > ROWS_MAX_BYTES) {
		snprintf(why, why_size, "it is not text of at most %d MiB", ROWS_MAX_BYTES >> 20);
		return -EINVAL;
	}
	line = malloc(size);
	lines.file = fmemopen((void *)text, length, "r");
	if (line && lines.file)
		err = read_lines(&lines, line, size, rows, why, why_size);
	else
		snprintf(why, why_size, "memory ran out");
	if (lines.file)
		fclose(lines.file);
	free(line);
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
