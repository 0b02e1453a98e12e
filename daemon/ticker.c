// SPDX-License-Identifier: GPL-2.0
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "report.h"
#include "ticker.h"
#include "units.h"

#define FEWEST_SECONDS 0.05
#define MOST_SECONDS 86400

static volatile sig_atomic_t interrupted;

uint64_t ticker_parse_seconds(const char *option, const char *value)
{
	char *end;
	double seconds = strtod(value, &end);

	if (value[strspn(value, "0123456789.")] || *end || seconds < FEWEST_SECONDS ||
	    seconds > MOST_SECONDS)
		report_misuse("%s takes seconds from %g to %d, not '%s'", option, FEWEST_SECONDS,
			      MOST_SECONDS, value);
	return (uint64_t)(seconds * NS_PER_S);
}

void ticker_take_option(struct ticker *ticker, int option, const char *value)
{
	if (option == OPTION_INTERVAL)
		ticker->interval_ns = ticker_parse_seconds("--interval", value);
	if (option == OPTION_COUNT &&
	    (units_parse_number(value, UINT32_MAX, &ticker->count) || !ticker->count))
		report_misuse("--count takes a whole number from 1, not '%s'", value);
}

static void note_interruption(int signal)
{
	(void)signal;
	interrupted = true;
}

void ticker_start(struct ticker *ticker)
{
	const struct sigaction action = { .sa_handler = note_interruption, .sa_flags = SA_RESTART };

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	sigaction(SIGHUP, &action, NULL);
	ticker->due_ns = ticker_now_ns();
}

bool ticker_interrupted(void)
{
	return interrupted;
}

bool ticker_wait(struct ticker *ticker)
{
	uint64_t now_ns = ticker_now_ns();
	struct timespec due;

	/* Ticks that were missed are not made up for. */
	ticker->due_ns += ticker->interval_ns;
	if (ticker->due_ns < now_ns)
		ticker->due_ns = now_ns;
	due = (struct timespec){ ticker->due_ns / NS_PER_S, ticker->due_ns % NS_PER_S };
	while (!interrupted && clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL))
		;
	return !interrupted;
}

uint64_t ticker_now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NS_PER_S + now.tv_nsec;
}
