// SPDX-License-Identifier: GPL-2.0
/* An ordinary user may lower the limit of their own job, and gains nothing by it. */
#include "support/test.h"

#define LIMIT_AS_USER AS_NOBODY "hotlift add --pid %d --fast-limit "

#define EXPECT_REFUSED(words, ...)                                  \
	do {                                                        \
		const struct outcome *refusal = shell(__VA_ARGS__); \
		EXPECT_EQ(1, refusal->exit_code);                   \
		EXPECT_CONTAINS(refusal->err, words);               \
	} while (0)

GUEST_FIXTURE(user_limits)

static struct workload *of_user(struct workload *workload)
{
	workload_become_user(workload, NOBODY);
	return workload;
}

static long figure_of(const struct workload *workload, int figure)
{
	const struct nlattr *entry = module_workload(workload->pid);

	return entry ? (long)attr_number(entry, figure) : 0;
}

#define FIGURE(workload, figure) figure_of(workload, HOTLIFT_WORKLOAD_A_##figure)

/* Return: 0 or a negative errno. */
static long limit_process(struct buffer *unused, long pid)
{
	struct request request;

	request_init(&request, HOTLIFT_CMD_ADD_WORKLOAD);
	request_put_u32(&request, HOTLIFT_WORKLOAD_A_PID, pid);
	request_put_u64(&request, HOTLIFT_WORKLOAD_A_FAST_LIMIT, MIB);
	return request_send(&request)->error;
}

GUEST_TEST(user_limits, run_keeps_the_user_and_the_environment)
{
	module_load("");
	EXPECT_STREQ("65534 kept\n",
		     shell_must(AS_NOBODY "env WORD=kept hotlift run --fast-limit 8M -- "
					  "sh -c 'echo $(id -u) $WORD'")
			     ->out);
	EXPECT_CONTAINS(
		shell_must(AS_NOBODY "hotlift run --fast-limit 8M -- hotlift status --json")->out,
		"\"enrolled\":true,\"by_user\":true");
}

GUEST_TEST(user_limits, a_limit_holds_and_can_only_fall)
{
	struct workload *job = of_user(workload_start(16, BACKING_ANON, FAST_NODE));
	struct workload *child = workload_fork(job);

	module_load(EAGER);
	shell_must(LIMIT_AS_USER "8M", job->pid);
	EXPECT_EQ(2, FIGURE(job, PROCESSES));
	EXPECT_REFUSED("only root may raise", LIMIT_AS_USER "9M", job->pid);
	EXPECT_REFUSED("only root may raise", LIMIT_AS_USER "9M", child->pid);
	EXPECT_REFUSED("needs root", LIMIT_AS_USER "none", job->pid);
	EXPECT_REFUSED("needs root", LIMIT_AS_USER "auto", job->pid);
	EXPECT_REFUSED("needs root", LIMIT_AS_USER "4M --fast-min 1M", job->pid);
	EXPECT_REFUSED("needs root", LIMIT_AS_USER "4M --priority 1", job->pid);
	EXPECT_REFUSED("needs root", AS_NOBODY "hotlift add --cgroup / --fast-limit 4M");
	EXPECT_REFUSED("another user's", LIMIT_AS_USER "4M", workload_spawn()->pid);
	shell_must(LIMIT_AS_USER "4M", job->pid);
	EXPECT_TRUE(EVENTUALLY(fast_pages(job) <= 5 * PAGES_PER_MIB));
}

GUEST_TEST(user_limits, roots_budget_can_be_lowered_but_not_left)
{
	struct workload *job = of_user(workload_spawn()), *child = workload_fork(job);
	struct workload *contained = of_user(workload_spawn()),
			*removed = of_user(workload_spawn());

	module_load("");
	cgroup_create("/box");
	cgroup_enter("/box", contained->pid);
	shell_must("hotlift add --pid %d --fast-limit 8M --priority 500 && "
		   "hotlift add --cgroup /box --fast-limit 8M && hotlift remove --pid %d",
		   job->pid, removed->pid);
	EXPECT_REFUSED("only root may divide", LIMIT_AS_USER "4M", child->pid);
	EXPECT_REFUSED("only root may divide", LIMIT_AS_USER "4M", contained->pid);
	EXPECT_REFUSED("not managed", LIMIT_AS_USER "4M", removed->pid);
	shell_must(LIMIT_AS_USER "4M", job->pid);
	EXPECT_EQ(4 * MIB, FIGURE(job, FAST_LIMIT));
	EXPECT_EQ(500, FIGURE(job, PRIORITY));
	EXPECT_REFUSED("only root may divide", LIMIT_AS_USER "4M", child->pid);
}

GUEST_TEST(user_limits, root_overrules_what_a_user_set_before)
{
	struct workload *parent = of_user(workload_spawn()), *child = workload_fork(parent);
	struct workload *contained = of_user(workload_spawn());

	module_load("");
	cgroup_create("/box");
	cgroup_enter("/box", contained->pid);
	shell_must(LIMIT_AS_USER "1G", child->pid);
	shell_must(LIMIT_AS_USER "1G", contained->pid);
	ASSERT_EQ(1, FIGURE(contained, PROCESSES));
	shell_must("hotlift add --pid %d && hotlift add --cgroup /box", parent->pid);
	EXPECT_EQ(2, FIGURE(parent, PROCESSES));
	EXPECT_EQ(0, FIGURE(contained, PROCESSES));
}

GUEST_TEST(user_limits, root_starts_from_the_defaults)
{
	struct workload *job = of_user(workload_spawn());

	module_load("");
	shell_must(LIMIT_AS_USER "0", job->pid);
	module_enrol_with(job, HOTLIFT_WORKLOAD_A_FAST_MIN, 4 * MIB);
	EXPECT_FALSE(attr_find(module_workload(job->pid), HOTLIFT_WORKLOAD_A_BY_USER, 0));
}

GUEST_TEST(user_limits, pages_that_others_use_are_not_pushed_out)
{
	struct workload *other = workload_start(4, BACKING_SHMEM, FAST_NODE);
	struct workload *job = of_user(workload_fork(other));
	struct workload *twin = of_user(workload_start(4, BACKING_SHMEM, FAST_NODE));

	workload_read_all(other);
	workload_read_all(job);
	module_load(EAGER);
	module_await_slots(2);
	shell_must(LIMIT_AS_USER "0", job->pid);
	shell_must(LIMIT_AS_USER "0", twin->pid);
	ASSERT_TRUE(reaches(twin, all_of(twin), SLOW_NODE, 95));
	module_await_slots(2);
	EXPECT_EQ(100, percent_on(other, all_of(other), FAST_NODE));
}

GUEST_TEST(user_limits, users_cannot_use_up_the_workloads_or_the_lock)
{
	struct workload *first = of_user(workload_spawn());
	char path[32];
	long err = 0;

	module_load("");
	for (int i = 0; i < HOTLIFT_MAX_USER_WORKLOADS; i++)
		ASSERT_EQ(0, workload_call(first, limit_process, workload_fork(first)->pid));
	for (int i = 0; i < 1000 && err != -EAGAIN; i++) {
		err = workload_call(first, limit_process, first->pid);
		ASSERT_TRUE(err == -ENOSPC || err == -EAGAIN);
	}
	EXPECT_EQ(-EAGAIN, err);

	for (int i = 0; i < HOTLIFT_MAX_WORKLOADS; i++) {
		struct request request;

		snprintf(path, sizeof(path), "/c%d", i);
		cgroup_create(path);
		request_init(&request, HOTLIFT_CMD_ADD_WORKLOAD);
		request_put_string(&request, HOTLIFT_WORKLOAD_A_CGROUP, path);
		ASSERT_EQ(0, request_send(&request)->error);
	}
}

TEST_HARNESS_MAIN
