/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Runs the daemon in a child of the test, so under the sanitizers and against the
 * fake module. It works in a scratch folder, where the file "sysctl" stands in for
 * the host's NUMA balancing and the file "module" for a loaded module.
 */
#ifndef HOST_DAEMON_RIG_H
#define HOST_DAEMON_RIG_H

#include <time.h>

#include "daemon_client.h"

/* The folder of its socket, from the scratch folder. */
#define RIG_RUNTIME "run"

/* Polls until the condition holds, and yields false if it never does. */
#define EVENTUALLY(condition)                                          \
	({                                                             \
		time_t deadline = time(NULL) + CLIENT_PATIENCE_S;      \
		bool held;                                             \
		while (!(held = (condition)) && time(NULL) < deadline) \
			usleep(20000);                                 \
		held;                                                  \
	})

/* A test of it fails unless the daemon then ends well, which includes its leak check. */
#define RIG_FIXTURE(fixture)                                       \
	FIXTURE(fixture) {                                         \
	};                                                         \
	FIXTURE_SETUP(fixture)                                     \
	{                                                          \
		rig_enter();                                       \
	}                                                          \
	FIXTURE_TEARDOWN(fixture)                                  \
	{                                                          \
		if (!rig_leave(_metadata->exit_code == KSFT_FAIL)) \
			_metadata->exit_code = KSFT_FAIL;          \
	}

#define RIG_TEST(fixture, name) TEST_F_TIMEOUT(fixture, name, 4 * CLIENT_PATIENCE_S)

void rig_enter(void);
bool rig_leave(bool failed);

void rig_write(const char *path, const char *text);
/* The text lasts until the next call, and is "" if there is no such file. */
const char *rig_read(const char *path);
bool rig_logs(const char *text);

/* Each first writes a configuration of @settings, which start in [daemon]. */
void rig_start(const char *settings);
void rig_reload(const char *settings);
/* Returns the wait status. */
int rig_stop(int signal);
/* Runs another "hotlift daemon" in the same folders to its end. Returns its exit status. */
int rig_run(char *option);

pid_t rig_pid(void);
/* The one that the daemon has announced last. */
int rig_port(void);

#endif /* HOST_DAEMON_RIG_H */
