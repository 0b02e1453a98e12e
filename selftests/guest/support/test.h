/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_GUEST_TEST_H
#define HOTLIFT_GUEST_TEST_H

#include <kselftest_harness.h>

#include "cgroup.h"
#include "disk.h"
#include "guest.h"
#include "leak.h"
#include "module.h"
#include "placement.h"
#include "shell.h"

#define GUEST_END_TEST()                                                \
	do {                                                            \
		if (!guest_end_test(_metadata->exit_code == KSFT_FAIL)) \
			_metadata->exit_code = KSFT_FAIL;               \
	} while (0)

/* A fixture whose tests all end with the byte check and the leak check. */
#define GUEST_TEARDOWN(fixture)   \
	FIXTURE_TEARDOWN(fixture) \
	{                         \
		GUEST_END_TEST(); \
	}

/* The same, for tests that share nothing else. */
#define GUEST_FIXTURE(fixture)      \
	FIXTURE(fixture) {          \
	};                          \
	FIXTURE_SETUP(fixture)      \
	{                           \
		guest_begin_test(); \
	}                           \
	GUEST_TEARDOWN(fixture)

#define GUEST_TEST(fixture, name) TEST_F_TIMEOUT(fixture, name, 5 * PATIENCE_S)

#define EXPECT_CONTAINS(text, part)                      \
	do {                                             \
		const char *whole = (text);              \
		EXPECT_TRUE(strstr(whole, part))         \
		TH_LOG("no \"%s\" in: %s", part, whole); \
	} while (0)

#endif /* HOTLIFT_GUEST_TEST_H */
