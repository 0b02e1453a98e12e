// SPDX-License-Identifier: GPL-2.0
/* A file as "hotlift hint" reads it, and each of its lines as the daemon does. */
#include "fuzz.h"
#include "relay/hint_line.h"
#include "service/lines.h"

static void check_line(const char *text)
{
	static struct hint_line line;
	struct refusal refusal = {};
	char *copy = strdup(text);

	if (hint_line_parse(copy, &line, &refusal)) {
		assert(*refusal.why);
	} else if (line.verb >= VERB_HOT) {
		assert(line.range_count && line.range_count <= HOTLIFT_MAX_HINT_RANGES);
	} else if (line.verb >= VERB_TASK) {
		assert(*line.task && strlen(line.task) <= HINT_MAX_NAME_BYTES);
		for (size_t i = 0; i < line.range_count; i++)
			assert(line.ranges[i].access && line.ranges[i].rows);
	}
	free(copy);
}

int LLVMFuzzerTestOneInput(const char *data, size_t size)
{
	struct lines lines = { .file = fmemopen((char *)data, size, "r") };
	char text[HINT_MAX_LINE_BYTES + 1];
	char *raw = strndup(data, size);

	check_line(raw);
	free(raw);
	while (lines_next(&lines, text, sizeof(text)))
		check_line(text);
	fclose(lines.file);
	return 0;
}
