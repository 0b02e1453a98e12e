// SPDX-License-Identifier: GPL-2.0
/* The test runner's verdicts, on which every other test depends. */
#include "support.h"

#define ENDED_WELL "ok 1 selftests: suite: program\n"
#define ENDED_BADLY "not ok 1 selftests: suite: program # exit=1\n"

static struct outcome verdicts_of(const char *log, int status)
{
	char command[512];

	snprintf(command, sizeof(command),
		 "printf '%s' | awk -v programs=1 -v status=%d "
		 "-f \"$HOTLIFT_TOP\"/scripts/lib/count-cases.awk",
		 log, status);
	return shell(command);
}

#define EXPECT_VERDICTS(expected, log, status)                     \
	do {                                                       \
		struct outcome outcome = verdicts_of(log, status); \
		EXPECT_STREQ(expected, outcome.output);            \
	} while (0)

TEST(each_case_counts_once)
{
	EXPECT_VERDICTS("pass a\nfail b\n", "# 1..2\n# ok 1 a\n# not ok 2 b\n" ENDED_BADLY, 0);
}

TEST(skipped_is_not_passed)
{
	EXPECT_VERDICTS("fail a # SKIP why\n", "# 1..1\n# ok 1 a # SKIP why\n" ENDED_WELL, 0);
}

TEST(a_program_must_run_its_whole_plan_and_end_well)
{
	EXPECT_VERDICTS("pass a\nfail program: ran 1 of 2 cases\n", "# 1..2\n# ok 1 a\n" ENDED_WELL,
			0);
	EXPECT_VERDICTS("fail program: ran no case\n", ENDED_WELL, 0);
	EXPECT_VERDICTS("pass a\nfail program # exit=1\n", "# 1..1\n# ok 1 a\n" ENDED_BADLY, 0);
	EXPECT_VERDICTS("fail 0 of 1 programs ran\n", "", 0);
}

TEST(a_kernel_warning_fails_a_run_whose_cases_passed)
{
	EXPECT_VERDICTS("pass a\nfail the run ended with status 125\n",
			"# 1..1\n# ok 1 a\n" ENDED_WELL, 125);
}

TEST_HARNESS_MAIN
