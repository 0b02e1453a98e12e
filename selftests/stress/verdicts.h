/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_STRESS_VERDICTS_H
#define HOTLIFT_STRESS_VERDICTS_H

#define PASSED 'p'
#define FAILED 'F'
#define SKIPPED 's'

/* What an outside program found, without the times and addresses that differ between runs. */
struct verdicts {
	int exit_code;
	char cases[4096]; /* a letter for each TAP line, if it prints TAP */
};

/* Runs a command line in a cgroup, and keeps all that it prints in the file @log. */
void verdicts_collect(struct verdicts *verdicts, const char *command, const char *cgroup,
		      const char *log);
int verdicts_count(const struct verdicts *verdicts, char letter);

#endif /* HOTLIFT_STRESS_VERDICTS_H */
