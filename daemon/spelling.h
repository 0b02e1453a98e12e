/* SPDX-License-Identifier: GPL-2.0 */
/* The spellings that the command line and the configuration both take. */
#ifndef HOTLIFT_SPELLING_H
#define HOTLIFT_SPELLING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SPELLING_NO_LIMIT "none|max|infinity|unlimited"

/* Returns the place of @text, in either case, in @words, which are like "off|on"; or NULL. */
const char *spelling_find(const char *words, const char *text);

/* Makes "rate_limit_mib" of "Rate-Limit-MiB", in place. */
char *spelling_key(char *key);

/* Zero it, and offer each name that @text could have been meant for. */
struct nearest {
	const char *name;
	size_t distance;
};

void spelling_offer(struct nearest *nearest, const char *text, const char *name);

/* Whether a size is so small that its unit was probably left out. */
bool spelling_lacks_unit(const char *text, uint64_t bytes);
#define SPELLING_UNIT_ADVICE "'%s' is so many bytes; add a unit, as in 512M or 8G"

/* Returns the path for a line of /proc/PID/cgroup or a unit's name, or else a copy. Free it. */
char *spelling_cgroup(const char *text);

#endif /* HOTLIFT_SPELLING_H */
