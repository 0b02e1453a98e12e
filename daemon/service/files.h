/* SPDX-License-Identifier: GPL-2.0 */
/* Small files. Each function returns 0 or a negative errno. */
#ifndef HOTLIFT_FILES_H
#define HOTLIFT_FILES_H

#include <stddef.h>

/* Reads as much as fits, less a final newline. */
int files_read_line(const char *path, char *text, size_t size);

/* The file must exist. */
int files_write(const char *path, const char *text);

/* A crash leaves the old content or the new. */
int files_replace(const char *path, const char *text);

#endif /* HOTLIFT_FILES_H */
