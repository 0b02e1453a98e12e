// SPDX-License-Identifier: GPL-2.0
/* The daemon's rules, tunables and metrics, with the real module. */
#include <sys/prctl.h>
#include <sys/stat.h>

#include "support/service.h"
#include "support/test.h"

#define BALANCING "/proc/sys/kernel/numa_balancing"
#define ABSENT (-1)

SERVICE_FIXTURE(rules)

static long set_name(struct buffer *unused, long name)
{
	return prctl(PR_SET_NAME, name);
}

/* @name is a literal, so the workload has it at the same address. */
static struct workload *named(struct workload *workload, const char *name)
{
	workload_call(workload, set_name, (long)name);
	return workload;
}

static long figure_of(int kind, const char *name, int figure)
{
	const struct reply *reply = genl_get(HOTLIFT_CMD_GET_WORKLOADS);
	const struct nlattr *entry;

	for (int i = 0; (entry = attr_find(&reply->root, REPLY_MESSAGE, i)); i++)
		if (attr_find(entry, kind, 0) && !strcmp(attr_string(entry, kind), name))
			return attr_number(entry, figure);
	return ABSENT;
}

#define FIGURE(kind, name, figure) \
	figure_of(HOTLIFT_WORKLOAD_A_##kind, name, HOTLIFT_WORKLOAD_A_##figure)

/* Managed, and part of no enrolled workload. */
static bool is_common(const struct workload *workload)
{
	const struct nlattr *entry = module_workload(workload->pid);

	return entry && !attr_find(entry, HOTLIFT_WORKLOAD_A_ENROLLED, 0);
}

static struct workload *in_new_cgroup(const char *path)
{
	struct workload *workload = workload_spawn();

	cgroup_create(path);
	cgroup_enter(path, workload->pid);
	return workload;
}

GUEST_TEST(rules, later_processes_share_their_rules_limit)
{
	struct workload *first, *second;

	module_load(EAGER);
	service_start("[rule pair]\ncommand = twin-?\nfast_limit = 8 MiB\n");
	first = named(workload_start(8, BACKING_ANON, FAST_NODE), "twin-a");
	second = named(workload_start(8, BACKING_ANON, FAST_NODE), "twin-b");
	EXPECT_TRUE(EVENTUALLY(FIGURE(GROUP, "pair", PROCESSES) == 2));
	EXPECT_TRUE(EVENTUALLY(fast_pages(first) + fast_pages(second) <= 9 * PAGES_PER_MIB));

	EXPECT_EQ(8 * MIB, (long)scraped(SERVICE_PORT, "workload_fast_limit_bytes"
						       "{kind=\"group\",workload=\"pair\"}"));
	EXPECT_TRUE(EVENTUALLY(scraped(SERVICE_PORT, "moved_bytes_total{to=\"slow\"}") >= 7 * MIB));
	workload_stop(first);
	named(workload_spawn(), "twin-c");
	named(workload_spawn(), "twin-d");
	EXPECT_TRUE(EVENTUALLY(FIGURE(GROUP, "pair", PROCESSES) == 3));
}

GUEST_TEST(rules, processes_follow_reloads_and_restarts)
{
	static const char config[] = "[rule out]\ncommand = shy\nmanage = no\n"
				     "[rule guests]\nuser = nobody\npriority = 7\n";
	struct workload *shy = named(workload_spawn(), "shy"), *guest = workload_spawn();
	struct workload *child = named(workload_fork(shy), "child"), *by_hand;

	by_hand = named(workload_fork(shy), "by-hand");
	module_load("");
	module_limit(by_hand, 12);
	workload_become_user(by_hand, NOBODY);
	workload_become_user(guest, NOBODY);
	service_start(config);
	EXPECT_FALSE(service_has_logged("governs nothing"));
	EXPECT_FALSE(module_workload(shy->pid) || module_workload(child->pid));
	EXPECT_EQ(1, FIGURE(GROUP, "guests", PROCESSES));
	EXPECT_EQ(7, FIGURE(GROUP, "guests", PRIORITY));

	service_reload("[rule guests]\nuser = nobody\nfast_limit = 4M\n");
	EXPECT_TRUE(is_common(shy) && is_common(child));
	EXPECT_EQ(HOTLIFT_DEFAULT_PRIORITY, FIGURE(GROUP, "guests", PRIORITY));
	EXPECT_EQ(4 * MIB, FIGURE(GROUP, "guests", FAST_LIMIT));

	service_reload(config);
	service_stop(SIGKILL);
	EXPECT_FALSE(module_workload(shy->pid));
	service_start("");
	EXPECT_TRUE(is_common(shy) && is_common(child) && is_common(guest));
	ASSERT_TRUE(module_workload(by_hand->pid));
	EXPECT_EQ(12 * MIB,
		  attr_number(module_workload(by_hand->pid), HOTLIFT_WORKLOAD_A_FAST_LIMIT));
}

GUEST_TEST(rules, a_rule_beats_a_users_own_limit)
{
	struct workload *job = workload_spawn();

	workload_become_user(job, NOBODY);
	module_load("");
	shell_must(AS_NOBODY "hotlift add --pid %d --fast-limit 1G", job->pid);
	service_start("[rule guests]\nuser = nobody\nfast_limit = 4M\n");
	EXPECT_EQ(1, FIGURE(GROUP, "guests", PROCESSES));
}

GUEST_TEST(rules, cgroups_are_found_later_and_let_go)
{
	struct workload *outer, *inner, *shy;

	module_load("");
	service_start("[rule out]\ncgroup = /job-2/shy\nmanage = no\n"
		      "[rule one]\ncgroup = /job-1\npriority = 1\n"
		      "[rule jobs]\ncgroup = /job-*\npriority = 2\n");
	EXPECT_TRUE(service_has_logged("rule jobs governs nothing yet"));
	outer = in_new_cgroup("/job-2");
	inner = in_new_cgroup("/job-2/inner");
	shy = in_new_cgroup("/job-2/shy");
	cgroup_create("/job-1");
	EXPECT_TRUE(EVENTUALLY(FIGURE(CGROUP, "/job-1", PRIORITY) == 1));
	EXPECT_TRUE(EVENTUALLY(FIGURE(CGROUP, "/job-2", PROCESSES) == 2));

	ASSERT_EQ(0, rmdir(CGROUP_ROOT "/job-1"));
	ASSERT_TRUE(EVENTUALLY(FIGURE(CGROUP, "/job-1", PRIORITY) == ABSENT));
	cgroup_create("/job-1");
	EXPECT_TRUE(EVENTUALLY(FIGURE(CGROUP, "/job-1", PRIORITY) == 1));

	service_reload("[rule out]\ncgroup = /job-2\nmanage = no\n"
		       "[rule in]\ncgroup = /job-2/inner\n");
	EXPECT_EQ(ABSENT, FIGURE(CGROUP, "/job-1", PRIORITY));
	EXPECT_EQ(1, FIGURE(CGROUP, "/job-2/inner", PROCESSES));
	EXPECT_FALSE(module_workload(outer->pid));
	service_reload("");
	EXPECT_TRUE(is_common(outer) && is_common(inner) && is_common(shy));
}

GUEST_TEST(rules, a_cgroup_beyond_the_limit_waits_for_room)
{
	char path[32];

	for (int i = 0; i <= HOTLIFT_MAX_WORKLOADS; i++) {
		snprintf(path, sizeof(path), CGROUP_ROOT "/c%03d", i);
		ASSERT_EQ(0, mkdir(path, 0755));
	}
	module_load("");
	service_start("[rule many]\ncgroup = /c???\n");
	EXPECT_TRUE(service_has_logged("rule many: /c255: 255 workloads are enrolled already"));
	EXPECT_EQ(1, (long)scraped(SERVICE_PORT, "rule_refusals"));
	EXPECT_FALSE(strstr(scrape(SERVICE_PORT), "/c050"));
	ASSERT_EQ(0, rmdir(CGROUP_ROOT "/c000"));
	EXPECT_TRUE(EVENTUALLY(FIGURE(CGROUP, "/c255", PROCESSES) == 0));
}

#define BURSTABLE "/kubepods.slice/kubepods-burstable.slice"
#define POD BURSTABLE "/kubepods-burstable-pod%03d.slice"
#define PODS 300

GUEST_TEST(rules, of_too_many_pods_the_largest_have_budgets_and_all_are_tiered)
{
	struct workload *large = workload_spawn(), *small = workload_spawn();
	char path[128];

	cgroup_create("/kubepods.slice");
	file_write("+memory", CGROUP_ROOT "/kubepods.slice/cgroup.subtree_control");
	cgroup_create(BURSTABLE);
	file_write("+memory", CGROUP_ROOT BURSTABLE "/cgroup.subtree_control");
	for (int i = 0; i < PODS; i++) {
		snprintf(path, sizeof(path), POD, i);
		cgroup_create(path);
	}
	module_load(EAGER);
	service_start("[rule pods]\ncgroup = " BURSTABLE "/*-pod*.slice\nfast_limit = 4M\n");
	ASSERT_EQ(ABSENT, FIGURE(CGROUP, path, PROCESSES));

	cgroup_enter(path, large->pid);
	workload_allocate(large, 16, BACKING_ANON, FAST_NODE);
	EXPECT_TRUE(EVENTUALLY(fast_pages(large) <= 5 * PAGES_PER_MIB));
	EXPECT_TRUE(
		EVENTUALLY(scraped(SERVICE_PORT, "rule_refusals") == PODS - HOTLIFT_MAX_WORKLOADS));

	workload_allocate(small, 2, BACKING_ANON, SLOW_NODE);
	workload_read_all(small);
	snprintf(path, sizeof(path), POD, PODS - 2);
	cgroup_enter(path, small->pid);
	EXPECT_TRUE(promoted(small));
}

GUEST_TEST(rules, tunables_return_to_what_they_were)
{
	struct workload *shy = named(workload_spawn(), "shy");

	module_load("threshold=200");
	service_start("[tunables]\nthreshold = 150\nmanage = enrolled\n"
		      "[rule out]\ncommand = shy\nmanage = no\n");
	EXPECT_STREQ("150", module_get("threshold"));
	module_set("manage", "all");
	EXPECT_TRUE(EVENTUALLY(!module_workload(shy->pid)));
	service_reload("[tunables]\nthreshold = 160\nsplit = off\n");
	EXPECT_STREQ("160", module_get("threshold"));
	service_stop(SIGTERM);
	service_start("");
	EXPECT_STREQ("200", module_get("threshold"));
	EXPECT_STREQ("on", module_get("split"));
}

GUEST_TEST(rules, the_daemon_waits_for_the_module_and_outlives_it)
{
	named(workload_spawn(), "server");
	file_write("1", BALANCING);
	service_start("[tunables]\nthreshold = 150\n[rule s]\ncommand = server\npriority = 3\n");
	EXPECT_STREQ("0\n", file_read(BALANCING));
	EXPECT_EQ(0, (long)scraped(SERVICE_PORT, "module_up"));
	EXPECT_CONTAINS(relay_ask(relay_connect(SERVICE_FOLDER), "hot 0x1000:4K"), "error ENODEV");
	EXPECT_FALSE(module_is_loaded());
	for (int load = 0; load < 2; load++) {
		module_unload();
		module_load("");
		EXPECT_TRUE(EVENTUALLY(FIGURE(GROUP, "s", PRIORITY) == 3));
		EXPECT_STREQ("150", module_get("threshold"));
	}
	EXPECT_EQ(0, service_stop(SIGTERM));
	EXPECT_STREQ("1\n", file_read(BALANCING));
}

TEST_HARNESS_MAIN
