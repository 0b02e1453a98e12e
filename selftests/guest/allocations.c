// SPDX-License-Identifier: GPL-2.0
/* Any allocation that the module makes may fail. Needs the debug kernel, whose kmemleak judges. */
#include "support/forge.h"
#include "support/test.h"

#define FAILSLAB "/sys/kernel/debug/failslab"
#define FAIL_PAGE_ALLOC "/sys/kernel/debug/fail_page_alloc"
#define FAIL_NTH "/proc/thread-self/fail-nth"
/* Where x86-64 puts modules. Ours is the only one on the debug kernel. */
#define MODULES_START "0xffffffffa0000000"
#define MODULES_END "0xffffffffff000000"

#define CGROUP "/starved"
#define FORGED_PER_COMMAND 100

static void aim_at_the_module(const char *injector)
{
	file_write(MODULES_START, "%s/require-start", injector);
	file_write(MODULES_END, "%s/require-end", injector);
	file_write("N", "%s/ignore-gfp-wait", injector);
	file_write("0", "%s/verbose", injector);
	file_write("-1", "%s/times", injector);
}

static void fail_at_random(const char *percent)
{
	file_write(percent, FAILSLAB "/probability");
	file_write(percent, FAIL_PAGE_ALLOC "/probability");
}

static void fail_nth(int nth)
{
	char text[16];

	snprintf(text, sizeof(text), "%d", nth);
	file_write(text, FAIL_NTH);
}

/* Returns whether there were as many allocations as fail_nth() was told. */
static bool one_failed(void)
{
	bool failed = !atoi(file_read(FAIL_NTH));

	fail_nth(0);
	return failed;
}

FIXTURE(failing) {
};

FIXTURE_SETUP(failing)
{
	guest_begin_test();
	aim_at_the_module(FAILSLAB);
	aim_at_the_module(FAIL_PAGE_ALLOC);
	file_write("N", FAIL_PAGE_ALLOC "/ignore-gfp-highmem");
	file_write("0", FAIL_PAGE_ALLOC "/min-order");
	fail_at_random("0");
}

GUEST_TEARDOWN(failing)

GUEST_TEST(failing, each_allocation_of_a_load_in_turn)
{
	int nth = 0, refusals = 0, err;
	bool failed;

	do {
		fail_nth(++nth);
		err = module_try_load("");
		failed = one_failed();
		if (err) {
			refusals++;
			EXPECT_EQ(-ENOMEM, err);
			EXPECT_FALSE(module_is_loaded());
			EXPECT_EQ(-ENOENT, genl_family());
		} else {
			module_await_slots(1);
			module_unload();
		}
	} while (failed);
	TH_LOG("%d allocations failed, and %d of them stopped the load", nth - 1, refusals);
	EXPECT_EQ(0, err);
	EXPECT_GT(refusals, 0);
}

/* Not every failure is refused: a large allocation falls back on vmalloc. */
struct starvation {
	int failures, refusals, other_errors;
	int last_error;
};

/* Sends it until no allocation is left to fail. */
static struct starvation send_starved(struct request *request)
{
	struct starvation result = {};

	for (;; result.failures++) {
		fail_nth(result.failures + 1);
		result.last_error = request_send(request)->error;
		if (!one_failed())
			return result;
		result.refusals += result.last_error == -ENOMEM;
		result.other_errors += result.last_error && result.last_error != -ENOMEM;
	}
}

#define EXPECT_RECOVERS(request, least_refusals)                  \
	do {                                                      \
		struct starvation result = send_starved(request); \
		EXPECT_GT(result.failures, 0);                    \
		EXPECT_GE(result.refusals, least_refusals);       \
		EXPECT_EQ(0, result.other_errors);                \
		EXPECT_EQ(0, result.last_error);                  \
	} while (0)

GUEST_TEST(failing, each_allocation_of_a_request_in_turn)
{
	struct workload *workload = workload_spawn();
	struct request request;

	module_load("");
	cgroup_create(CGROUP);
	request_init(&request, HOTLIFT_CMD_ADD_WORKLOAD);
	request_put_string(&request, HOTLIFT_WORKLOAD_A_CGROUP, CGROUP);
	ASSERT_EQ(0, request_send(&request)->error);

	workload_fork(workload);
	request_init(&request, HOTLIFT_CMD_ADD_WORKLOAD);
	request_put_u32(&request, HOTLIFT_WORKLOAD_A_PID, workload->pid);
	EXPECT_RECOVERS(&request, 1);
	EXPECT_EQ(2, attr_number(module_workload(workload->pid), HOTLIFT_WORKLOAD_A_PROCESSES));

	request_init(&request, HOTLIFT_CMD_GET_STATUS);
	EXPECT_RECOVERS(&request, 1);
	request_init(&request, HOTLIFT_CMD_GET_WORKLOADS);
	EXPECT_RECOVERS(&request, 0);
	request_init(&request, HOTLIFT_CMD_SET_TUNABLES);
	request_put_setting(&request, "policy", "static");
	EXPECT_RECOVERS(&request, 1);
	EXPECT_STREQ("static", module_get("policy"));
}

/* This reaches the commands, and the forms of them, that the test above does not spell out. */
GUEST_TEST(failing, each_allocation_of_seeded_requests_in_turn)
{
	static struct schema schema;
	struct workload sender = { .pid = getpid() };
	struct forge forge = { .seed = test_seed(),
			       .schema = &schema,
			       .sender = &sender,
			       .other = workload_start(1, BACKING_ANON, SLOW_NODE),
			       .cgroup = CGROUP };
	int index = 0, all_refusals = 0;

	cgroup_create(CGROUP);
	buffer_create(&sender.buffer, PAGES_PER_MIB, BACKING_ANON, SLOW_NODE);
	do {
		const struct schema_command *command = &schema.commands[index];
		struct starvation result;
		struct request request;
		int refusals = 0;

		module_load("");
		schema_read(&schema);
		for (int i = 0; i < (command->policy ? FORGED_PER_COMMAND : 1); i++) {
			forge_request(&forge, command, &request);
			result = send_starved(&request);
			refusals += result.refusals;
			EXPECT_NE(-ENOMEM, result.last_error);
		}
		TH_LOG("command %d met ENOMEM %d times", command->id, refusals);
		all_refusals += refusals;
		module_unload();
	} while (++index < schema.command_count);
	EXPECT_GT(all_refusals, 0);
	EXPECT_EQ(0, buffer_count_wrong_pages(&sender.buffer, 0));
}

GUEST_TEST(failing, at_random_while_pages_move)
{
	struct workload *workloads[] = { workload_start_hot(4, BACKING_ANON),
					 workload_start_hot(4, BACKING_HUGE) };

	module_load("manage=enrolled " EAGER);
	for (int i = 0; i < ARRAY_SIZE(workloads); i++)
		module_enrol(workloads[i]);
	fail_at_random("10");
	for (int i = 0; i < ARRAY_SIZE(workloads); i++)
		EXPECT_TRUE(reaches(workloads[i], all_of(workloads[i]), FAST_NODE, 50));
	fail_at_random("0");
	for (int i = 0; i < ARRAY_SIZE(workloads); i++) {
		EXPECT_TRUE(promoted(workloads[i]));
		module_limit(workloads[i], 0);
	}
	fail_at_random("10");
	for (int i = 0; i < ARRAY_SIZE(workloads); i++)
		EXPECT_TRUE(demoted(workloads[i]));
	fail_at_random("0");
}

TEST_HARNESS_MAIN
