/* SPDX-License-Identifier: GPL-2.0 */
/* Quantities as people type and read them. */
#ifndef HOTLIFT_UNITS_H
#define HOTLIFT_UNITS_H

#include <stdint.h>

/* Both return 0, -EINVAL for bad spelling, or -ERANGE for too large a value. */
int units_parse_number(const char *text, uint64_t max, uint64_t *number);
int units_parse_size(const char *text, uint64_t *bytes);

/* Returned by value, so that several can be arguments of one printf(). */
struct figure {
	char text[32];
};

struct figure units_size(uint64_t bytes); /* "1.5G"; at most 5 columns */
struct figure units_pages(uint64_t pages); /* their size */
struct figure units_count(uint64_t count); /* "12345", "123k"; at most 5 columns */
struct figure units_duration(int64_t ns); /* "-1.5 ms" */
struct figure units_share(uint64_t part, uint64_t rest); /* "93%", or "-" of nothing */
struct figure units_if_known(uint64_t value, const char *unit); /* "90 ns", or "-" for 0 */

#endif /* HOTLIFT_UNITS_H */
