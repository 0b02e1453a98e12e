// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../guest/support/cgroup.h"
#include "../guest/support/shell.h"
#include "verdicts.h"

/* khugepaged's test prints colours, not TAP. */
#define GREEN "\033[32m"
#define RED "\033[31m"

static char verdict_of(const char *line)
{
	if (strstr(line, GREEN))
		return PASSED;
	if (strstr(line, RED))
		return MISSED;
	if (!strncmp(line, "not ok ", strlen("not ok ")))
		return FAILED;
	if (strncmp(line, "ok ", strlen("ok ")))
		return '\0';
	return strstr(line, "# SKIP") ? SKIPPED : PASSED;
}

/* Helpers of these programs give up when they meet a page that is in mid-move. */
static bool gives_up(const char *line)
{
	return strstr(line, "madvise(MADV_COLLAPSE): Resource temporarily unavailable") ||
	       strstr(line, "Bail out! read and ioctl return unmatched results");
}

static void read_cases(struct verdicts *verdicts, const char *log)
{
	FILE *file = fopen(log, "r");
	size_t size = 0, count = 0;
	char *line = NULL;

	must(file, log);
	while (getline(&line, &size, file) > 0) {
		verdicts->gave_up |= gives_up(line);
		verdicts->cases[count] = verdict_of(line);
		if (verdicts->cases[count] && ++count == sizeof(verdicts->cases))
			die("%s has too many cases", log);
	}
	free(line);
	fclose(file);
}

void verdicts_collect(struct verdicts *verdicts, const char *command, const char *cgroup,
		      const char *log)
{
	/* The log is on the host, so it is written last, where that cannot slow the program. */
	const struct outcome *outcome = shell("echo $$ >" CGROUP_ROOT
					      "%s/cgroup.procs && cd /tmp && "
					      "PATH=$MM_SELFTESTS:$PATH && { %s; } >output 2>&1; "
					      "status=$?; cp /tmp/output %s; exit $status",
					      cgroup, command, log);

	*verdicts = (struct verdicts){ .exit_code = outcome->exit_code };
	read_cases(verdicts, log);
}

int verdicts_count(const struct verdicts *verdicts, char letter)
{
	int count = 0;

	for (const char *at = verdicts->cases; *at; at++)
		count += *at == letter;
	return count;
}

/* Some cases fail now and then by themselves, so @b may do better than @a. */
bool verdicts_agree(const struct verdicts *a, const struct verdicts *b)
{
	if (!b->gave_up && strlen(a->cases) != strlen(b->cases))
		return false;
	for (int i = 0; a->cases[i] && b->cases[i]; i++)
		if (a->cases[i] != FAILED && b->cases[i] == FAILED)
			return false;
	if (b->gave_up || !b->exit_code)
		return true;
	/* Each miss adds one to the exit code. */
	return a->exit_code - verdicts_count(a, MISSED) == b->exit_code - verdicts_count(b, MISSED);
}

void verdicts_add_passes(struct verdicts *best, const struct verdicts *run)
{
	for (int i = 0; run->cases[i]; i++)
		if (best->cases[i] != PASSED)
			best->cases[i] = run->cases[i];
}

int verdicts_count_lacking(const struct verdicts *wanted, const struct verdicts *found)
{
	int count = 0;

	for (int i = 0; wanted->cases[i]; i++)
		count += wanted->cases[i] == PASSED && found->cases[i] != PASSED;
	return count;
}
