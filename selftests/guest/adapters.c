// SPDX-License-Identifier: GPL-2.0
/* hotlift run --tasks, on programs that ask the kernel where each task's pages are. */
#include "support/test.h"

/* Every named page is to be fetched, whether that pays or not. */
#define SETTINGS                                                                            \
	"export HOTLIFT_TASKS_OFF=bypass,profile OMP_WAIT_POLICY=passive STARPU_NOPENCL=0 " \
	"STARPU_SILENT=1 HWLOC_PLUGINS_PATH=/nonexistent "                                  \
	"PATH=\"$PATH:${HOTLIFT%%/*}/selftests/adapters\"; "

GUEST_FIXTURE(run_tasks)

/* The program's 32 MiB start out slow. */
static void expect_placed(struct __test_metadata *_metadata, const char *launcher,
			  const char *program)
{
	const struct outcome *outcome = shell_must(SETTINGS "%s placement", program);
	long checksum = number_after(outcome->out, "checksum");
	/* A runtime may have remarks of its own. */
	char *remarks = strdup(outcome->err);

	EXPECT_EQ(0, number_after(outcome->out, "fast_percent"));
	module_load("");
	outcome = shell_must(SETTINGS "%s --tasks -- %s placement", launcher, program);
	EXPECT_STREQ(remarks, outcome->err);
	free(remarks);
	EXPECT_LE(90, number_after(outcome->out, "fast_percent"));
	EXPECT_EQ(checksum, number_after(outcome->out, "checksum"));
}

GUEST_TEST(run_tasks, places_gccs_tasks_within_a_budget)
{
	expect_placed(_metadata, "hotlift run --fast-limit 16M", "openmp-gcc");
}

GUEST_TEST(run_tasks, places_clangs_tasks_for_any_user)
{
	expect_placed(_metadata, AS_NOBODY "hotlift run", "openmp-clang");
}

#ifdef HAVE_STARPU
GUEST_TEST(run_tasks, places_starpus_strided_tiles)
{
	expect_placed(_metadata, "STARPU_SCHED=dmda hotlift run", "starpu");
}
#endif

GUEST_TEST(run_tasks, keeps_the_users_preloads)
{
	const struct outcome *outcome;

	module_load("");
	outcome = shell_must("LD_PRELOAD=libm.so.6 hotlift run --tasks -- "
			     "$HOTLIFT run --tasks -- printenv LD_PRELOAD");
	EXPECT_STREQ("/libhotlift-adapters.so:libm.so.6\n",
		     strstr(outcome->out, "/libhotlift-adapters"));
	EXPECT_STREQ("", outcome->err);
}

static void expect_refusal(struct __test_metadata *_metadata, const char *launcher,
			   const char *reason)
{
	const struct outcome *outcome = shell("%s --tasks -- echo ran", launcher);

	EXPECT_EQ(1, outcome->exit_code);
	EXPECT_STREQ("", outcome->out);
	EXPECT_CONTAINS(outcome->err, reason);
}

GUEST_TEST(run_tasks, says_why_it_cannot)
{
	expect_refusal(_metadata, "hotlift run", "the module is not loaded");
	module_load("");
	expect_refusal(_metadata, AS_NOBODY "hotlift run --fast-min 1M", "CAP_SYS_ADMIN");
	module_set("manage", "enrolled");
	expect_refusal(_metadata, AS_NOBODY "hotlift run", "CAP_SYS_ADMIN");
	shell_must("mkdir /tmp/bare && cp $HOTLIFT ${HOTLIFT%%/*}/libhotlift.so.0 /tmp/bare");
	expect_refusal(_metadata, "/tmp/bare/hotlift run", "needs hotlift/libhotlift-adapters.so");
}

TEST_HARNESS_MAIN
