/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_STRESS_VERDICTS_H
#define HOTLIFT_STRESS_VERDICTS_H

#include <stdbool.h>

#define PASSED 'p'
#define FAILED 'F'
#define SKIPPED 's'
/* khugepaged's test did not get the huge page that it asked for. Wrong data ends it instead. */
#define MISSED 'm'

/* What an outside program found, without the times and addresses that differ between runs. */
struct verdicts {
	int exit_code;
	bool gave_up; /* before its last case */
	char cases[4096]; /* a letter for each, if it names them */
};

/* Runs a command line in a cgroup, and keeps all that it prints in the file @log. */
void verdicts_collect(struct verdicts *verdicts, const char *command, const char *cgroup,
		      const char *log);
int verdicts_count(const struct verdicts *verdicts, char letter);
/* Whether the two ran the same cases, failed the same ones, and ended alike. */
bool verdicts_agree(const struct verdicts *a, const struct verdicts *b);
/* Marks as passed in @best the cases that passed in @run. */
void verdicts_add_passes(struct verdicts *best, const struct verdicts *run);
/* How many cases passed in @wanted and not in @found. */
int verdicts_count_lacking(const struct verdicts *wanted, const struct verdicts *found);

#endif /* HOTLIFT_STRESS_VERDICTS_H */
