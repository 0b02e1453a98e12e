// SPDX-License-Identifier: GPL-2.0
/* Which processes are managed. Each "stays" is judged after a managed twin has moved. */
#include <libgen.h>
#include <limits.h>

#include "support/test.h"

#define BUFFER_MIB 2

GUEST_FIXTURE(enrolment)

/* Memory of its own: pages shared with a process that is not managed would stay. */
static struct workload *heat(struct workload *workload)
{
	workload_allocate(workload, BUFFER_MIB, BACKING_ANON, SLOW_NODE);
	workload_read_all(workload);
	return workload;
}

static struct workload *spawn_in(const char *cgroup)
{
	struct workload *workload = workload_spawn();

	cgroup_enter(cgroup, workload->pid);
	return workload;
}

static bool stays(const struct workload *workload)
{
	module_await_slots(2);
	return !fast_pages(workload);
}

GUEST_TEST(enrolment, all_manages_earlier_and_later_processes_of_any_user)
{
	struct workload *earlier = heat(workload_spawn()), *later;

	module_load("");
	later = workload_spawn();
	workload_become_user(later, NOBODY);
	heat(later);
	EXPECT_TRUE(promoted(earlier));
	EXPECT_TRUE(promoted(later));
}

GUEST_TEST(enrolment, a_process_brings_present_and_future_descendants)
{
	struct workload *parent = workload_spawn(), *stranger = heat(workload_spawn());
	struct workload *child = workload_fork(parent), *grandchild = workload_fork(child);
	struct workload *later_child, *daemon;

	module_load("manage=enrolled " EAGER);
	shell_must("hotlift add --pid %d", parent->pid);
	later_child = heat(workload_fork(parent));
	daemon = heat(workload_double_fork(parent));
	heat(parent);
	heat(child);
	heat(grandchild);

	EXPECT_TRUE(promoted(parent));
	EXPECT_TRUE(promoted(child));
	EXPECT_TRUE(promoted(grandchild));
	EXPECT_TRUE(promoted(later_child));
	EXPECT_TRUE(promoted(daemon));
	EXPECT_TRUE(stays(stranger));
	ASSERT_TRUE(module_workload(parent->pid));
	EXPECT_EQ(5, attr_number(module_workload(parent->pid), HOTLIFT_WORKLOAD_A_PROCESSES));
	EXPECT_FALSE(module_workload(stranger->pid));
}

GUEST_TEST(enrolment, descendants_stay_enrolled_after_the_first_process_exits)
{
	struct workload *parent = workload_spawn(), *child;
	pid_t first = parent->pid;

	module_load("manage=enrolled " EAGER);
	module_enrol(parent);
	child = workload_fork(parent);
	workload_stop(parent);
	EXPECT_TRUE(promoted(heat(child)));
	workload_stop(child);
	EXPECT_TRUE(EVENTUALLY(!module_workload(first)));
}

GUEST_TEST(enrolment, run_manages_the_command_and_its_children)
{
	char self_path[PATH_MAX] = "";

	ASSERT_GT(readlink("/proc/self/exe", self_path, sizeof(self_path) - 1), 0);
	module_load("manage=enrolled " EAGER);
	EXPECT_EQ(0, shell("hotlift run -- sh -c '\"$0\"; exit $?' '%s/await_promotion'",
			   dirname(self_path))
			     ->exit_code);
}

GUEST_TEST(enrolment, a_cgroup_brings_its_subtree_and_later_members)
{
	struct workload *member, *nested, *newcomer, *neighbour;

	cgroup_create("/app");
	cgroup_create("/app/worker");
	cgroup_create("/apple");
	member = heat(spawn_in("/app"));
	nested = heat(spawn_in("/app/worker"));
	neighbour = heat(spawn_in("/apple"));
	module_load("manage=enrolled " EAGER);
	shell_must("hotlift add --cgroup /app");
	newcomer = heat(spawn_in("/app"));

	EXPECT_TRUE(promoted(member));
	EXPECT_TRUE(promoted(nested));
	EXPECT_TRUE(promoted(newcomer));
	EXPECT_TRUE(stays(neighbour));
}

GUEST_TEST(enrolment, a_process_beats_a_cgroup_and_a_deeper_cgroup_its_ancestor)
{
	struct workload *limited, *deeper, *by_process;

	cgroup_create("/app");
	cgroup_create("/app/worker");
	module_load("manage=enrolled " EAGER);
	by_process = spawn_in("/app");
	shell_must("hotlift add --pid %d", by_process->pid);
	shell_must("hotlift add --cgroup /app/worker && hotlift add --cgroup /app --fast-limit 0");
	limited = heat(spawn_in("/app"));
	deeper = heat(spawn_in("/app/worker"));

	EXPECT_TRUE(promoted(heat(by_process)));
	EXPECT_TRUE(promoted(deeper));
	EXPECT_TRUE(stays(limited));
}

GUEST_TEST(enrolment, remove_ends_an_enrolment_and_leaves_pages_where_they_are)
{
	struct workload *removed = workload_spawn(), *twin = workload_spawn(), *member, *child;

	cgroup_create("/app");
	member = spawn_in("/app");
	child = workload_fork(removed);
	module_load("manage=enrolled " EAGER);
	module_enrol(removed);
	module_enrol(twin);
	shell_must("hotlift add --cgroup /app");
	ASSERT_TRUE(promoted(heat(removed)));

	shell_must("hotlift remove --pid %d && hotlift remove --cgroup /app", removed->pid);
	heat(child);
	heat(member);
	ASSERT_TRUE(promoted(heat(twin)));
	EXPECT_TRUE(stays(child));
	EXPECT_TRUE(stays(member));
	EXPECT_GE(percent_on(removed, all_of(removed), FAST_NODE), 95);
	EXPECT_FALSE(module_workload(removed->pid));
	EXPECT_EQ(1, shell("hotlift remove --pid %d", removed->pid)->exit_code);
}

GUEST_TEST(enrolment, remove_opts_out_of_manage_all_until_added_again)
{
	struct workload *removed = workload_spawn(), *member, *later_child;

	cgroup_create("/app");
	member = spawn_in("/app");
	module_load(EAGER);
	shell_must("hotlift remove --pid %d && hotlift remove --cgroup /app", removed->pid);
	later_child = heat(workload_fork(removed));
	heat(removed);
	heat(member);
	ASSERT_TRUE(promoted(heat(workload_spawn())));
	EXPECT_TRUE(stays(removed));
	EXPECT_TRUE(stays(later_child));
	EXPECT_TRUE(stays(member));

	shell_must("hotlift add --pid %d && hotlift add --cgroup /app", removed->pid);
	EXPECT_TRUE(promoted(removed));
	EXPECT_TRUE(promoted(member));
}

GUEST_TEST(enrolment, manage_can_change_while_loaded)
{
	struct workload *stranger = heat(workload_spawn()), *twin = heat(workload_spawn());

	module_load("manage=enrolled " EAGER);
	module_enrol(twin);
	ASSERT_TRUE(promoted(twin));
	EXPECT_TRUE(stays(stranger));
	module_set("manage", "all");
	EXPECT_TRUE(promoted(stranger));
}

GUEST_TEST(enrolment, a_page_that_several_processes_map_is_one_page)
{
	const enum backing backings[] = { BACKING_ANON, BACKING_SHMEM };
	const long pages = 8 * PAGES_PER_MIB;

	module_load("manage=enrolled " EAGER);
	for (int i = 0; i < ARRAY_SIZE(backings); i++) {
		struct workload *owner = workload_start(8, backings[i], SLOW_NODE);
		struct workload *first = workload_fork(owner), *second = workload_fork(owner);
		long moved_before = STATUS(MOVES, PROMOTED_PAGES);
		uint64_t *frames[2];

		/* The owner touches nothing, and the two readers overlap. */
		workload_run(first, reading(contiguous(0, pages * 3 / 4)));
		workload_run(second, reading(contiguous(pages / 4, pages * 3 / 4)));
		module_enrol(owner);
		ASSERT_TRUE(reaches(owner, all_of(owner), FAST_NODE, 100));
		EXPECT_LT(STATUS(MOVES, PROMOTED_PAGES) - moved_before, pages * 5 / 4);

		workload_idle(first);
		workload_idle(second);
		EXPECT_EQ(0, workload_wrong_pages(first));
		frames[0] = placement_frames(owner);
		frames[1] = placement_frames(first);
		EXPECT_EQ(0, memcmp(frames[0], frames[1], pages * sizeof(uint64_t)));
	}
}

TEST_HARNESS_MAIN
