/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Reads the files in which a host describes itself. Paths start at the working
 * directory, which is / except in tests. A file that cannot be read is empty.
 */
#ifndef HOTLIFT_DOCTOR_HOST_H
#define HOTLIFT_DOCTOR_HOST_H

#include <glob.h>
#include <stdbool.h>
#include <stdint.h>

#define PATH_FORMAT(position) __attribute__((format(printf, position, (position) + 1)))

/* The whole file. It lasts until the next is read. */
const char *host_bytes(const char *path, size_t *length);
/* The same, less a final newline. */
const char *host_text(const char *path, ...) PATH_FORMAT(1);
/* The number that the file starts with, or 0. */
uint64_t host_number(const char *path, ...) PATH_FORMAT(1);
bool host_has(const char *path, ...) PATH_FORMAT(1);
/* The caller frees the matches with globfree(). */
glob_t host_glob(const char *pattern, ...) PATH_FORMAT(1);

#define for_each_match(path, matches) \
	for (char **(path) = (matches).gl_pathv; (path) && *(path); (path)++)

/* The number after @label, which must start a word of @text; or 0. */
uint64_t number_after(const char *text, const char *label);
/* The number that @path ends with, as in "node3". */
int number_at_end(const char *path);
/* How many numbers below @end are in a list such as "0,2-3". */
uint64_t list_count_below(const char *list, uint64_t end);
bool list_has(const char *list, uint64_t number);

#endif /* HOTLIFT_DOCTOR_HOST_H */
