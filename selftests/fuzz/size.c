// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "fuzz.h"
#include "units.h"

/* Floating point is a second opinion, good to its own precision. */
static void check_size(const char *text, uint64_t bytes)
{
	static const char prefixes[] = "KMGTPEkmgtpe";
	const char *prefix = strpbrk(text, prefixes);
	int shift = prefix ? 10 * (1 + (strchr(prefixes, *prefix) - prefixes) % 6) : 0;

	assert(fabsl(ldexpl(strtold(text, NULL), shift) - bytes) <= 4);
}

int LLVMFuzzerTestOneInput(const char *data, size_t size)
{
	char *text = strndup(data, size);
	uint64_t bytes, number;

	if (!units_parse_size(text, &bytes))
		check_size(text, bytes);
	if (!units_parse_number(text, UINT64_MAX, &number))
		assert(!units_parse_size(text, &bytes) && bytes == number);
	free(text);
	return 0;
}
