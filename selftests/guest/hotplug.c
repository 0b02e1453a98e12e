// SPDX-License-Identifier: GPL-2.0
/* Slow nodes that come and go, on the runner's topology "nvdimm". */
#include "support/kmem.h"
#include "support/test.h"

#define OTHER_FAST_NODE 1
#define FIRST_SLOW_NODE 2
#define OTHER_SOCKETS_SLOW_NODE 3
#define SECOND_SLOW_NODE 4
#define BUFFER_MIB 8

FIXTURE(hotplug) {
};

/* Before the leak check at either end, since a node's page records take memory. */
static void leave_one_slow_node(void)
{
	kmem_add(FIRST_SLOW_NODE);
	kmem_remove(OTHER_SOCKETS_SLOW_NODE);
	kmem_remove(SECOND_SLOW_NODE);
}

FIXTURE_SETUP(hotplug)
{
	leave_one_slow_node();
	guest_begin_test();
}

FIXTURE_TEARDOWN(hotplug)
{
	leave_one_slow_node();
	GUEST_END_TEST();
}

static bool is_promoted_from(int slow, int fast)
{
	struct workload *hot = workload_start(BUFFER_MIB, BACKING_ANON, slow);
	bool promoted;

	workload_read_all(hot);
	promoted = reaches(hot, all_of(hot), fast, 95);
	workload_idle(hot);
	return promoted;
}

GUEST_TEST(hotplug, the_slow_node_goes_in_mid_move_and_tiering_resumes_when_it_is_back)
{
	struct workload *rising = workload_start(2 * BUFFER_MIB, BACKING_ANON, FIRST_SLOW_NODE);
	struct workload *sinking = workload_start(8 * BUFFER_MIB, BACKING_ANON, FAST_NODE);
	long pages = rising->buffer.pages;

	workload_run(rising, skewed(all_of(rising), pages));
	module_load("manage=enrolled rate_limit_mib=2 " EAGER);
	module_enrol(rising);
	ASSERT_TRUE(EVENTUALLY(fast_pages(rising) > 0));
	module_limit(sinking, 0);
	ASSERT_TRUE(EVENTUALLY(pages_on(sinking, all_of(sinking), FIRST_SLOW_NODE) > 0));
	module_set("rate_limit_mib", "8");
	ASSERT_GT(fast_pages(sinking), 0);

	kmem_remove(FIRST_SLOW_NODE);
	EXPECT_STREQ("0-1\n", file_read("/sys/devices/system/node/has_memory"));
	module_set("rate_limit_mib", "512");
	placement_move(sinking, all_of(sinking), FAST_NODE);
	module_await_slots(2);
	ASSERT_TRUE(EVENTUALLY(STATUS(SCAN, SETTLED)));

	kmem_add(FIRST_SLOW_NODE);
	EXPECT_TRUE(reaches(sinking, all_of(sinking), FIRST_SLOW_NODE, 95));
}

GUEST_TEST(hotplug, a_second_slow_node_joins_its_sockets_pair)
{
	struct workload *cold = workload_start(BUFFER_MIB, BACKING_ANON, FAST_NODE);

	module_load(EAGER);
	kmem_add(SECOND_SLOW_NODE);
	EXPECT_TRUE(is_promoted_from(SECOND_SLOW_NODE, FAST_NODE));

	kmem_remove(FIRST_SLOW_NODE);
	module_limit(cold, 0);
	EXPECT_TRUE(reaches(cold, all_of(cold), SECOND_SLOW_NODE, 95));
}

GUEST_TEST(hotplug, a_sockets_first_slow_node_makes_a_new_pair)
{
	struct workload *cold = workload_start(BUFFER_MIB, BACKING_ANON, OTHER_FAST_NODE);

	module_load(EAGER);
	module_limit(cold, 0);
	module_await_slots(2);
	ASSERT_EQ(NULL, attr_find(module_status(), HOTLIFT_STATUS_A_PAIR, 1));

	kmem_add(OTHER_SOCKETS_SLOW_NODE);
	EXPECT_TRUE(is_promoted_from(OTHER_SOCKETS_SLOW_NODE, OTHER_FAST_NODE));
	EXPECT_TRUE(reaches(cold, all_of(cold), OTHER_SOCKETS_SLOW_NODE, 95));
	EXPECT_NE(NULL, attr_find(module_status(), HOTLIFT_STATUS_A_PAIR, 1));
}

GUEST_TEST(hotplug, a_node_that_slow_nodes_leaves_out_stays_out)
{
	struct workload *unlisted;

	module_load("fast_nodes=0 slow_nodes=2 " EAGER);
	kmem_add(SECOND_SLOW_NODE);
	unlisted = workload_start(BUFFER_MIB, BACKING_ANON, SECOND_SLOW_NODE);
	workload_read_all(unlisted);
	ASSERT_TRUE(is_promoted_from(FIRST_SLOW_NODE, FAST_NODE));
	module_await_slots(2);
	EXPECT_EQ(100, percent_on(unlisted, all_of(unlisted), SECOND_SLOW_NODE));
}

TEST_HARNESS_MAIN
