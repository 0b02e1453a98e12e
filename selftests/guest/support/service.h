/* SPDX-License-Identifier: GPL-2.0 */
/* Runs "hotlift daemon" with its default folder and port. */
#ifndef HOTLIFT_GUEST_SERVICE_H
#define HOTLIFT_GUEST_SERVICE_H

#include "../../host/daemon_client.h"

#define SERVICE_FOLDER "/run/hotlift"
#define SERVICE_PORT 9747

/* The daemon must end first, and well. */
#define SERVICE_FIXTURE(fixture)                                 \
	FIXTURE(fixture) {                                       \
	};                                                       \
	FIXTURE_SETUP(fixture)                                   \
	{                                                        \
		guest_begin_test();                              \
	}                                                        \
	FIXTURE_TEARDOWN(fixture)                                \
	{                                                        \
		bool failed = _metadata->exit_code == KSFT_FAIL; \
		bool ended_well = service_finish(failed);        \
		if (!guest_end_test(failed) || !ended_well)      \
			_metadata->exit_code = KSFT_FAIL;        \
	}

/* Both return once the daemon has applied @config, or has found no module. */
void service_start(const char *config);
void service_reload(const char *config);

/* Returns the wait status. */
int service_stop(int signal);
bool service_finish(bool failed);

/* Whether @text is among what was logged since the latest start or reload. */
bool service_has_logged(const char *text);

#endif /* HOTLIFT_GUEST_SERVICE_H */
