// SPDX-License-Identifier: GPL-2.0
/* What the interface for runtimes refuses by itself, whether or not a module is loaded. */
#include <pthread.h>

#include "hotlift_tasks.h"
#include "support.h"
#include "tasks/extent.h"
#include "tasks/tariff.h"

#define SOMEWHERE ((void *)0x10000)

TEST(bad_ranges_are_refused_by_name)
{
	static const struct {
		struct hotlift_range range;
		int err;
		const char *cause;
	} cases[] = {
		{ { SOMEWHERE, 0, 0, 0, HOTLIFT_IN }, -EINVAL, "range 1 is empty" },
		{ { (void *)-8, 9, 0, 0, HOTLIFT_IN }, -EINVAL, "range 1 wraps" },
		{ { SOMEWHERE, 8, SIZE_MAX / 2, 3, HOTLIFT_IN }, -EINVAL, "range 1 wraps" },
		{ { SOMEWHERE, 8, 16, 65536, HOTLIFT_IN }, -E2BIG, "65536 rows" },
		{ { SOMEWHERE, 64UL << 30, 0, 0, HOTLIFT_IN }, -E2BIG, "64 GiB" },
		{ { SOMEWHERE, 1UL << 63, 0, 2, HOTLIFT_IN }, -E2BIG, "64 GiB" },
	};
	struct hotlift_range ranges[257] = { { SOMEWHERE, 8, 0, 0, HOTLIFT_OUT } };
	struct hotlift_task *task = SOMEWHERE;
	struct hotlift_tasks *tasks;

	ASSERT_EQ(0, hotlift_tasks_open(0, &tasks));
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ranges[1] = cases[i].range;
		EXPECT_EQ(cases[i].err, hotlift_task_create(tasks, 1, ranges, 2, &task));
		EXPECT_CONTAINS(hotlift_tasks_error(), cases[i].cause);
		EXPECT_EQ(NULL, task);
		EXPECT_EQ(cases[i].err, hotlift_advise(tasks, HOTLIFT_HOT, ranges, 2));
	}
	EXPECT_EQ(-E2BIG, hotlift_task_create(tasks, 1, ranges, 257, &task));
	EXPECT_EQ(-EINVAL, hotlift_task_create(tasks, 1, NULL, 1, &task));
	EXPECT_EQ(-EINVAL, hotlift_advise(tasks, 4, ranges, 1));
	ranges[0].access = 0;
	EXPECT_EQ(-EINVAL, hotlift_task_create(tasks, 1, ranges, 1, &task));
	EXPECT_CONTAINS(hotlift_tasks_error(), "not in, out or inout");
	hotlift_tasks_close(tasks);
}

TEST(a_task_that_was_not_created_is_harmless)
{
	EXPECT_EQ(0, hotlift_task_ready(NULL));
	EXPECT_EQ(0, hotlift_task_begin(NULL));
	EXPECT_EQ(0, hotlift_task_end(NULL));
	EXPECT_EQ(0, hotlift_task_cancel(NULL));
}

TEST(bad_settings_are_refused_by_name)
{
	struct hotlift_tasks *tasks = SOMEWHERE;

	EXPECT_EQ(-EINVAL, hotlift_tasks_open(1U << 9, &tasks));
	EXPECT_EQ(NULL, tasks);
	EXPECT_EQ(-EINVAL, hotlift_tasks_open_for(0, 0, 0, &tasks));

	setenv("HOTLIFT_TASKS_OFF", "bypass,pre", 1);
	EXPECT_EQ(-EINVAL, hotlift_tasks_open(0, &tasks));
	EXPECT_CONTAINS(hotlift_tasks_error(), "HOTLIFT_TASKS_OFF has 'pre'");

	unsetenv("HOTLIFT_TASKS_OFF");
	setenv("HOTLIFT_CACHE_KIB", "-1", 1);
	EXPECT_EQ(-EINVAL, hotlift_tasks_open(0, &tasks));
	EXPECT_CONTAINS(hotlift_tasks_error(), "HOTLIFT_CACHE_KIB");
}

TEST(the_predictor_says_why_it_has_no_model)
{
	struct hotlift_tasks *tasks;

	ASSERT_EQ(0, hotlift_tasks_open_for(1, 0, 0, &tasks));
	EXPECT_CONTAINS(hotlift_tasks_predictor(tasks), "ratio, since the tasks run in another");
	hotlift_tasks_close(tasks);

	setenv("HOTLIFT_MODEL", "/dev/null", 1);
	ASSERT_EQ(0, hotlift_tasks_open(0, &tasks));
	EXPECT_TRUE(strstr(hotlift_tasks_predictor(tasks), "hardware counters") ||
		    strstr(hotlift_tasks_predictor(tasks), "no model in /dev/null"));
	hotlift_tasks_close(tasks);

	setenv("HOTLIFT_TASKS_OFF", "parallel, profile,", 1);
	ASSERT_EQ(0, hotlift_tasks_open(0, &tasks));
	EXPECT_CONTAINS(hotlift_tasks_predictor(tasks), "profiling is off");
	hotlift_tasks_close(tasks);
}

static void *fail_otherwise(void *unused)
{
	struct hotlift_tasks *tasks;

	hotlift_tasks_open_for(-5, 0, 0, &tasks);
	return strstr(hotlift_tasks_error(), "-5 is not") ? SOMEWHERE : NULL;
}

TEST(each_thread_has_its_own_sentence)
{
	struct hotlift_tasks *tasks;
	pthread_t thread;
	void *result;

	hotlift_tasks_open(1U << 9, &tasks);
	ASSERT_EQ(0, pthread_create(&thread, NULL, fail_otherwise, NULL));
	pthread_join(thread, &result);
	EXPECT_NE(NULL, result);
	EXPECT_CONTAINS(hotlift_tasks_error(), "flags 0x200");
}

TEST(statistics_fit_an_older_or_a_newer_caller)
{
	uint64_t words[64];
	struct hotlift_tasks *tasks;

	ASSERT_EQ(0, hotlift_tasks_open(0, &tasks));
	memset(words, 1, sizeof(words));
	hotlift_tasks_get_stats(tasks, (void *)words, sizeof(*words));
	EXPECT_EQ(0, words[0]);
	EXPECT_NE(0, words[1]);
	hotlift_tasks_get_stats(tasks, (void *)words, sizeof(words));
	EXPECT_EQ(0, words[63]);
	hotlift_tasks_close(tasks);
}

TEST(offsets_count_a_ranges_own_bytes)
{
	srand48(1);
	for (int round = 0; round < 500; round++) {
		struct hotlift_range range = { (void *)10, 1 + lrand48() % 9, lrand48() % 20,
					       1 + lrand48() % 5, 0 };
		struct hotlift_hint_range extent = extent_of(&range);
		bool is_named[128] = { false };
		uint64_t below = 0;

		for (size_t row = 0; row < range.rows; row++)
			memset(is_named + 10 + row * range.stride, true, range.length);
		for (size_t address = 0; address < ARRAY_SIZE(is_named); address++) {
			ASSERT_EQ(below, extent_offset(&extent, address));
			below += is_named[address];
		}
		EXPECT_EQ(below, extent_bytes(&extent));
	}
}

TEST(costs_follow_the_tiers)
{
	struct hotlift_node fast = { .read_ns = 100, .bandwidth_mbps = 400 };
	struct hotlift_node slow = { .read_ns = 200, .write_ns = 200, .bandwidth_mbps = 100 };
	struct tariff even = { .page_bytes = 4096 }, dear_writes = even, by_bandwidth = even;

	tariff_set_tiers(&even, &fast, &slow);
	slow.write_ns = 2000;
	tariff_set_tiers(&dear_writes, &fast, &slow);
	slow.read_ns = 90;
	tariff_set_tiers(&by_bandwidth, &fast, &slow);

	EXPECT_EQ(100, (long)(tariff_pass_ns(&even) * LINE_BYTES));
	EXPECT_TRUE(dear_writes.swap_ns > 1.5 * even.swap_ns);
	EXPECT_EQ(300, (long)(tariff_pass_ns(&by_bandwidth) * LINE_BYTES));
}

TEST_HARNESS_MAIN
