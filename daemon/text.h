/* SPDX-License-Identifier: GPL-2.0 */
/* Makes text of names that may hold any byte. The caller frees each result. */
#ifndef HOTLIFT_TEXT_H
#define HOTLIFT_TEXT_H

#include <stddef.h>

/* Valid UTF-8: each byte that is part of no character becomes U+FFFD. */
char *text_for_json(const char *bytes);

/* Whatever the locale cannot print becomes \xNN, and a backslash is doubled. */
char *text_for_terminal(const char *bytes);

/* As text_for_terminal(), padded or cut to @columns. A cut keeps the end, after "...". */
char *text_for_column(const char *bytes, size_t columns);

#endif /* HOTLIFT_TEXT_H */
