// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "shell.h"

#define PRELUDE "PATH=${HOTLIFT%/*}:$PATH:/usr/sbin:/sbin; eval \"$0\""

static char command[4096];

static void slurp(int fd, char *text, size_t size)
{
	ssize_t length = pread(fd, text, size - 1, 0);

	must(length >= 0, "pread");
	text[length] = '\0';
	close(fd);
}

const struct outcome *shell(const char *format, ...)
{
	int out = memfd_create("out", MFD_CLOEXEC), err = memfd_create("err", MFD_CLOEXEC);
	static struct outcome outcome;
	va_list args;
	int status;
	pid_t pid;

	va_start(args, format);
	vsnprintf(command, sizeof(command), format, args);
	va_end(args);

	must(out >= 0 && err >= 0, "memfd_create");
	pid = fork();
	must(pid >= 0, "fork");
	if (!pid) {
		dup2(out, STDOUT_FILENO);
		dup2(err, STDERR_FILENO);
		execl("/bin/sh", "sh", "-c", PRELUDE, command, NULL);
		die("/bin/sh: %m");
	}
	must(waitpid(pid, &status, 0) == pid, "waitpid");
	outcome.exit_code = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
	slurp(out, outcome.out, sizeof(outcome.out));
	slurp(err, outcome.err, sizeof(outcome.err));
	return &outcome;
}

const struct outcome *shell_insist(const struct outcome *outcome)
{
	if (outcome->exit_code)
		die("\"%s\" exited with %d: %s", command, outcome->exit_code, outcome->err);
	return outcome;
}
