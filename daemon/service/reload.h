/* SPDX-License-Identifier: GPL-2.0 */
/* A reload whose sender hears how it went. A plain SIGHUP gets no answer. */
#ifndef HOTLIFT_RELOAD_H
#define HOTLIFT_RELOAD_H

#include <signal.h>
#include <stdbool.h>

/* Returns an exit status, once the daemon has applied its file or refused it. */
int reload_ask(pid_t daemon);
void reload_answer(const siginfo_t *request, bool applied);

#endif /* HOTLIFT_RELOAD_H */
