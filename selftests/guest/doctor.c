// SPDX-License-Identifier: GPL-2.0
/* hotlift doctor on a real kernel's files. doctor_tiers.c has the tiers. */
#include "views.h"

#define FAST_POOL "/sys/devices/system/node/node0/hugepages/hugepages-2048kB/nr_hugepages"
#define DEMOTION "/sys/kernel/mm/numa/demotion_enabled"

GUEST_FIXTURE(doctor)

/* The checks that are not "ok", by name. */
static const char *complaints(void)
{
	shell(AS_NOBODY "hotlift doctor --json >/tmp/findings");
	return JQ("/tmp/findings", "[.[0].findings[] | select(.verdict != \"ok\") | .check] | "
				   "map(select(. != \"page_cache\")) | join(\" \")");
}

GUEST_TEST(doctor, finds_what_is_put_in_its_way)
{
	struct workload *locker = workload_start(32, BACKING_ANON, SLOW_NODE);

	EXPECT_STREQ("module", complaints());
	module_load("");
	EXPECT_STREQ("", complaints());
	shell_must("hotlift doctor");
	EXPECT_FALSE(strstr(shell_must("hotlift status")->out, "numa_balancing"));

	file_write("1", "/proc/sys/kernel/numa_balancing");
	file_write("true", DEMOTION);
	file_write("16", FAST_POOL);
	workload_call(locker, take_awkward_name, 0);
	EXPECT_EQ(0, workload_call(locker, lock_buffer, 0));
	EXPECT_STREQ("numa_balancing demotion hugetlb locked", complaints());
	EXPECT_CONTAINS(shell_must("hotlift status")->out, "numa_balancing");
	EXPECT_EQ(EXIT_FAILURE, shell("hotlift doctor >/run/job/doctor.txt")->exit_code);
	EXPECT_CONTAINS(shell("cat /run/job/doctor.txt")->out, AWKWARD_NAME_SHOWN);

	/* Its own commands must be the cure. */
	shell_must("jq -r '.findings[].command // empty' /tmp/findings | sh -e");
	file_write("0", FAST_POOL);
	workload_stop(locker);
	EXPECT_STREQ("", complaints());
}

GUEST_TEST(doctor, counts_unmapped_cache_on_the_fast_tier)
{
	guest_leave_fast_room(16);
	shell_must("hotlift doctor --json >/tmp/findings");
	EXPECT_STREQ("warning", JQ("/tmp/findings",
				   ".[0].findings[] | select(.check == \"page_cache\").verdict"));
}

TEST_HARNESS_MAIN
