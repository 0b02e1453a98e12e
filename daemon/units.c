// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "units.h"

#define DIGITS "0123456789"
#define SIZE_PREFIXES "KMGTPE"

int units_parse_number(const char *text, uint64_t max, uint64_t *number)
{
	if (!*text || text[strspn(text, DIGITS)])
		return -EINVAL;
	errno = 0;
	*number = strtoull(text, NULL, 10);
	return errno || *number > max ? -ERANGE : 0;
}

/* Returns the power of two that @suffix stands for, or -EINVAL. */
static int suffix_shift(const char *suffix)
{
	const char *prefix;

	if (!*suffix || !strcasecmp(suffix, "B"))
		return 0;
	prefix = strchr(SIZE_PREFIXES, toupper((unsigned char)*suffix++));
	suffix += toupper((unsigned char)*suffix) == 'I';
	if (!prefix || (*suffix && strcasecmp(suffix, "B") != 0))
		return -EINVAL;
	return 10 * (int)(sizeof(SIZE_PREFIXES) - strlen(prefix));
}

/* Scales the @count digits after a decimal point, exactly, rounding down. */
static uint64_t scale_fraction(const char *digits, size_t count, int shift)
{
	uint64_t bytes = 0;

	while (count--)
		bytes = (bytes + ((uint64_t)(digits[count] - '0') << shift)) / 10;
	return bytes;
}

int units_parse_size(const char *text, uint64_t *bytes)
{
	const char *point = text + strspn(text, DIGITS);
	size_t decimals = *point == '.' ? strspn(point + 1, DIGITS) : 0;
	const char *suffix = decimals ? point + 1 + decimals : point;
	int shift = suffix_shift(suffix + strspn(suffix, " \t"));
	uint64_t whole;

	if (point == text || shift < 0 || (decimals && !shift))
		return -EINVAL;
	errno = 0;
	whole = strtoull(text, NULL, 10);
	if (errno || whole > UINT64_MAX >> shift)
		return -ERANGE;
	*bytes = (whole << shift) + scale_fraction(point + 1, decimals, shift);
	return 0;
}

static struct figure scale(double value, double step, const char *const *units)
{
	const char *const *unit = units;
	struct figure figure;

	for (; __builtin_fabs(value) >= step - 0.5 && unit[1]; unit++)
		value /= step;
	snprintf(figure.text, sizeof(figure.text), "%.*f%s",
		 unit != units && __builtin_fabs(value) < 9.95, value, *unit);
	return figure;
}

struct figure units_size(uint64_t bytes)
{
	static const char *const units[] = { "B", "K", "M", "G", "T", "P", "E", NULL };

	return scale((double)bytes, 1024, units);
}

struct figure units_count(uint64_t count)
{
	static const char *const units[] = { "", "k", "M", "G", "T", "P", "E", NULL };
	static const char *const exact[] = { "", NULL };

	return scale((double)count, 1000, count < 100000 ? exact : units);
}

struct figure units_duration(int64_t ns)
{
	static const char *const units[] = { " ns", " us", " ms", " s", NULL };

	return scale((double)ns, 1000, units);
}

struct figure units_share(uint64_t part, uint64_t rest)
{
	struct figure figure = { "-" };

	if (part || rest)
		snprintf(figure.text, sizeof(figure.text), "%.0f%%",
			 100 * (double)part / ((double)part + (double)rest));
	return figure;
}

struct figure units_pages(uint64_t pages)
{
	return units_size(pages * sysconf(_SC_PAGESIZE));
}

struct figure units_if_known(uint64_t value, const char *unit)
{
	struct figure figure = { "-" };

	if (value)
		snprintf(figure.text, sizeof(figure.text), "%" PRIu64 "%s", value, unit);
	return figure;
}
