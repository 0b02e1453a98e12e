/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_TERMINAL_H
#define HOTLIFT_TERMINAL_H

#include <stdbool.h>

/* Whether stdout is a terminal that obeys escape sequences. */
bool terminal_is_capable(void);

/* The same, unless NO_COLOR is set. */
bool terminal_has_colour(void);

/* Its width, from 80 to TERMINAL_MAX_COLUMNS; 80 for a file. */
int terminal_columns(void);

#define TERMINAL_MAX_COLUMNS 400

#endif /* HOTLIFT_TERMINAL_H */
