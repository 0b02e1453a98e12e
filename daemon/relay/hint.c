// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "report.h"
#include "service/lines.h"
#include "service/runtime.h"
#include "target.h"
#include "wire.h"

#define DEFAULT_SOCKET RUNTIME_FOLDER "/" RUNTIME_SOCKET
#define OPTION_SOCKET 's'

enum answer {
	ANSWER_OK,
	ANSWER_ERROR,
	ANSWER_NONE,
};

static FILE *connect_to(const char *path)
{
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	struct sockaddr_un address;

	if (fd >= 0 && wire_address(path, &address) &&
	    !connect(fd, (struct sockaddr *)&address, sizeof(address)))
		return report_if_null(fdopen(fd, "r"));
	report_failure("cannot reach the daemon at %s: %s; is 'hotlift daemon' running?", path,
		       strerror(errno));
	if (fd >= 0)
		close(fd);
	return NULL;
}

/* Sending may fail because the daemon has hung up, in which case it has said why. */
static enum answer ask(FILE *relay, const char *line, const char *place)
{
	struct iovec parts[] = { { (char *)line, strlen(line) }, { "\n", 1 } };
	char answer[HINT_MAX_ANSWER_BYTES];
	int why = 0;

	sendmsg(fileno(relay), &(struct msghdr){ .msg_iov = parts, .msg_iovlen = 2 }, MSG_NOSIGNAL);
	if (!fgets(answer, sizeof(answer), relay)) {
		report_failure("%sthe daemon has closed the connection", place);
		return ANSWER_NONE;
	}
	answer[strcspn(answer, "\n")] = '\0';
	if (!strcmp(answer, "ok"))
		return ANSWER_OK;
	if (sscanf(answer, "error %*s %n", &why) != 0)
		why = 0;
	report_failure("%s%s", place, answer + why);
	return ANSWER_ERROR;
}

static bool send_words(FILE *relay, char **words, int count)
{
	char line[HINT_MAX_LINE_BYTES + 1];
	size_t used = 0;

	for (int i = 0; i < count && used < sizeof(line); i++)
		used += snprintf(line + used, sizeof(line) - used, i ? " %s" : "%s", words[i]);
	if (used >= sizeof(line))
		return !report_failure("a hint has at most %d bytes", HINT_MAX_LINE_BYTES);
	/* A command substitution gives a range a line. */
	for (char *newline = line; (newline = strchr(newline, '\n'));)
		*newline = ' ';
	return ask(relay, line, "") == ANSWER_OK;
}

/* It goes on after a refusal, since a later line may unpin. */
static bool send_input(FILE *relay)
{
	struct lines lines = { .file = stdin };
	char line[HINT_MAX_LINE_BYTES + 1];
	enum answer answer = ANSWER_OK;
	bool all_taken = true;

	while (answer != ANSWER_NONE && lines_next(&lines, line, sizeof(line))) {
		char place[32];

		snprintf(place, sizeof(place), "line %u: ", lines.number);
		answer = ask(relay, line, place);
		all_taken &= answer == ANSWER_OK;
	}
	if (*lines.why)
		report_failure("line %u: %s", lines.number, lines.why);
	return all_taken && !*lines.why;
}

static int send_hints(const char *path, pid_t pid, char **words, int count)
{
	FILE *relay = connect_to(path);
	char introduction[32];
	bool taken;

	if (!relay)
		return EXIT_FAILURE;
	snprintf(introduction, sizeof(introduction), "pid %d", pid);
	taken = ask(relay, introduction, "") == ANSWER_OK &&
		(count ? send_words(relay, words, count) : send_input(relay));
	fclose(relay);
	return taken ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int hint(struct hotlift *hl, int argc, char **argv)
{
	static const struct option options[] = {
		{ "pid", required_argument, NULL, OPTION_PID },
		{ "socket", required_argument, NULL, OPTION_SOCKET },
		COMMON_OPTIONS,
	};
	const char *path = DEFAULT_SOCKET;
	struct target target = {};
	int option;

	(void)hl;
	while ((option = command_next_option(&hint_command, argc, argv, options,
					     OPTIONS_ANYWHERE)) != -1) {
		target_take_option(&target, option, optarg);
		path = option == OPTION_SOCKET ? optarg : path;
	}
	if (!target.pid)
		report_misuse("name one of your processes with --pid N");
	return send_hints(path, target.pid, argv + optind, argc - optind);
}

const struct command hint_command = {
	.name = "hint",
	.arguments = "--pid N [--socket FILE] [HINT]",
	.summary = "Send a hint about a process's memory, or one for each line of input",
	.details = "  --pid N         the process, which must be your own\n"
		   "  --socket FILE   the daemon's, by default " DEFAULT_SOCKET "\n"
		   "\nA HINT is hot, cold, pin or unpin, and then ranges. On standard input there\n"
		   "are also 'task NAME TYPE [in|out|inout RANGE]...', and ready, begin, end or\n"
		   "cancel with a task's NAME. Tasks end with the input.\n"
		   "\nA RANGE is START:LENGTH[:ROWS:STRIDE], such as 0x7f0000000000:64M, or\n"
		   "START-END in hexadecimal, as in /proc/PID/maps.\n",
	.run = hint,
};
