/* SPDX-License-Identifier: GPL-2.0 */
/* Reads text as editors save it: UTF-8, or UTF-16 with its mark, and any ends of line. */
#ifndef HOTLIFT_LINES_H
#define HOTLIFT_LINES_H

#include <stdbool.h>
#include <stdio.h>

enum lines_encoding {
	LINES_UNDECIDED,
	LINES_BYTES,
	LINES_UTF16_LE,
	LINES_UTF16_BE,
};

/* Set @file, and zero the rest. */
struct lines {
	FILE *file;
	unsigned int number; /* of the latest line, from 1 */
	char why[80]; /* empty until reading fails */
	enum lines_encoding encoding;
	bool after_return;
};

/*
 * Gives the next line without its end, with plain spaces for the special ones.
 * Returns false at the end of the file, or with a reason in why.
 */
bool lines_next(struct lines *lines, char *line, size_t size);

#endif /* HOTLIFT_LINES_H */
