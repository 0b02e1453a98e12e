/* SPDX-License-Identifier: GPL-2.0 */
/* Paces a command that looks again and again, until it is done or interrupted. */
#ifndef HOTLIFT_TICKER_H
#define HOTLIFT_TICKER_H

#include "command.h"

#define NS_PER_MS 1000000ULL
#define NS_PER_S 1000000000ULL

struct ticker {
	uint64_t interval_ns;
	uint64_t count; /* 0 for no end */
	uint64_t due_ns;
};

enum ticker_option {
	OPTION_INTERVAL = 0x400,
	OPTION_COUNT,
};

/* clang-format off */
#define TICKER_OPTIONS							\
	{ "interval", required_argument, NULL, OPTION_INTERVAL },	\
	{ "count", required_argument, NULL, OPTION_COUNT }
/* clang-format on */

/* Both exit on a bad value. The first ignores options that are not the ticker's. */
void ticker_take_option(struct ticker *ticker, int option, const char *value);
uint64_t ticker_parse_seconds(const char *option, const char *value);

/* From now on SIGINT, SIGTERM and SIGHUP only make ticker_interrupted() true. */
void ticker_start(struct ticker *ticker);
bool ticker_interrupted(void);

/* Sleeps until the next tick. Returns false if it was interrupted. */
bool ticker_wait(struct ticker *ticker);

/* On CLOCK_MONOTONIC. */
uint64_t ticker_now_ns(void);

#endif /* HOTLIFT_TICKER_H */
