/* SPDX-License-Identifier: GPL-2.0 */
/* The options that "run" and "add" share. */
#ifndef HOTLIFT_BUDGET_H
#define HOTLIFT_BUDGET_H

#include "command.h"

enum budget_option {
	OPTION_FAST_LIMIT = 0x100,
	OPTION_FAST_MIN,
	OPTION_PRIORITY,
};

/* clang-format off */
#define BUDGET_OPTIONS							\
	{ "fast-limit", required_argument, NULL, OPTION_FAST_LIMIT },	\
	{ "fast-min", required_argument, NULL, OPTION_FAST_MIN },	\
	{ "priority", required_argument, NULL, OPTION_PRIORITY }
/* clang-format on */

#define BUDGET_HELP                                                                     \
	"  --fast-limit SIZE   the fast memory it is kept to; 'auto' sizes the limit\n" \
	"                      by its hit rate, and 'none' lifts it\n"                  \
	"  --fast-min SIZE     fast memory that other workloads cannot take from it\n"  \
	"  --priority N        its rank when moves are scarce; lower is served first\n" \
	"\nSIZE is in bytes, or has a binary suffix: 512K, 64M, 1.5G, 2T.\n"

/* Takes one option into @budget if it is one of these. Exits on a bad value. */
void budget_take_option(struct hotlift_budget *budget, int option, const char *value);

#endif /* HOTLIFT_BUDGET_H */
