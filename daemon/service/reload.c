// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "reload.h"
#include "report.h"

/* Harmless to whoever has the sender's pid by the time of the answer. */
#define ANSWER_SIGNAL SIGURG
#define PATIENCE_S 60

int reload_ask(pid_t daemon)
{
	const struct timespec second = { .tv_sec = 1 };
	sigset_t signals;
	siginfo_t answer;

	sigemptyset(&signals);
	sigaddset(&signals, ANSWER_SIGNAL);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	if (sigqueue(daemon, SIGHUP, (union sigval){}))
		return report_failure("cannot signal process %d: %s", daemon, strerror(errno));
	for (int waited = 0; waited < PATIENCE_S; waited++) {
		if (sigtimedwait(&signals, &answer, &second) > 0 && answer.si_pid == daemon)
			return answer.si_value.sival_int ?
				       EXIT_SUCCESS :
				       report_failure(
					       "the settings were refused; the log says why");
		if (kill(daemon, 0))
			return report_failure("process %d ended without an answer", daemon);
	}
	return report_failure("process %d gave no answer in %d s", daemon, PATIENCE_S);
}

void reload_answer(const siginfo_t *request, bool applied)
{
	if (request->si_code == SI_QUEUE)
		sigqueue(request->si_pid, ANSWER_SIGNAL, (union sigval){ .sival_int = applied });
}
