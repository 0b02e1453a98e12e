// SPDX-License-Identifier: GPL-2.0
/* Finding the tiers. "tests.topology=" on the kernel's command line names the fixture to run. */

#include "what_if.h"

static long node_figure(int pair, int side, int figure)
{
	const struct nlattr *nest = attr_find(module_status(), HOTLIFT_STATUS_A_PAIR, pair);

	return nest ? attr_number(attr_get(nest, side), figure) : -1;
}

#define EXPECT_PAIR(pair, fast, slow)                                                            \
	do {                                                                                     \
		EXPECT_EQ(fast, node_figure(pair, HOTLIFT_PAIR_A_FAST_NODE, HOTLIFT_NODE_A_ID)); \
		EXPECT_EQ(slow, node_figure(pair, HOTLIFT_PAIR_A_SLOW_NODE, HOTLIFT_NODE_A_ID)); \
	} while (0)

/* The one line must hold the advice given here. */
#define EXPECT_REFUSED(parameters, advice)                   \
	do {                                                 \
		EXPECT_NE(0, module_try_load(parameters));   \
		EXPECT_FALSE(module_is_loaded());            \
		EXPECT_EQ(1, count_lines(module_load_log())) \
		TH_LOG("the log: %s", module_load_log());    \
		EXPECT_CONTAINS(module_load_log(), advice);  \
	} while (0)

static const char *source(void)
{
	return attr_string(attr_get(module_status(), HOTLIFT_STATUS_A_PAIR), HOTLIFT_PAIR_A_SOURCE);
}

/* Whether a process on that CPU sees its hot pages go one way and its cold ones the other. */
static bool tiers_between(int fast, int slow, int cpu)
{
	struct workload *hot = workload_start(4, BACKING_ANON, slow);
	struct workload *cold = workload_start(4, BACKING_ANON, fast);
	bool tiered;

	confine_to_cpu(hot->pid, cpu);
	confine_to_cpu(cold->pid, cpu);
	workload_read_all(hot);
	module_limit(cold, 0);
	tiered = reaches(hot, all_of(hot), fast, 95) && reaches(cold, all_of(cold), slow, 95);
	workload_idle(hot);
	return tiered;
}

GUEST_FIXTURE(cxl)

GUEST_TEST(cxl, firmware_makes_the_cpuless_node_slow)
{
	module_load("");
	EXPECT_PAIR(0, 0, 1);
	EXPECT_PAIR(1, -1, -1);
	EXPECT_STRNE("parameters", source());
	EXPECT_EQ(90, node_figure(0, HOTLIFT_PAIR_A_FAST_NODE, HOTLIFT_NODE_A_READ_NS));
	EXPECT_EQ(300, node_figure(0, HOTLIFT_PAIR_A_SLOW_NODE, HOTLIFT_NODE_A_READ_NS));
	EXPECT_EQ(node_total_pages(1) * PAGE_BYTES,
		  node_figure(0, HOTLIFT_PAIR_A_SLOW_NODE, HOTLIFT_NODE_A_TOTAL_BYTES));
	EXPECT_TRUE(tiers_between(0, 1, 0));
}

GUEST_TEST(cxl, parameters_override_firmware)
{
	module_load("fast_nodes=1 slow_nodes=0");
	EXPECT_PAIR(0, 1, 0);
	EXPECT_STREQ("parameters", source());
	EXPECT_TRUE(tiers_between(1, 0, 0));
}

GUEST_TEST(cxl, bad_node_lists_are_refused)
{
	EXPECT_REFUSED("fast_nodes=0 slow_nodes=7", "slow_nodes");
	EXPECT_REFUSED("fast_nodes=7 slow_nodes=1", "fast_nodes");
	EXPECT_REFUSED("fast_nodes=0 slow_nodes=0-1", "both");
	EXPECT_REFUSED("fast_nodes=0 slow_nodes=99999", "slow_nodes");
	EXPECT_REFUSED("fast_nodes=dram slow_nodes=1", "fast_nodes");
	EXPECT_REFUSED("fast_nodes=0-1", "_nodes");
}

GUEST_TEST(cxl, bad_tunables_are_refused)
{
	EXPECT_NE(0, module_try_load("threshold=0"));
	EXPECT_CONTAINS(module_load_log(), "threshold");
	EXPECT_NE(0, module_try_load("manage=some"));
	EXPECT_CONTAINS(module_load_log(), "manage");
}

GUEST_FIXTURE(hbm)

GUEST_TEST(hbm, the_cpuless_node_is_the_fast_one)
{
	module_load("");
	EXPECT_PAIR(0, 1, 0);
	EXPECT_TRUE(tiers_between(1, 0, 0));
}

GUEST_FIXTURE(two_socket)

GUEST_TEST(two_socket, pages_stay_on_their_own_socket)
{
	module_load("");
	EXPECT_PAIR(0, 0, 2);
	EXPECT_PAIR(1, 1, 3);
	/* Touched from the other socket, so that following the CPU would be noticed. */
	EXPECT_TRUE(tiers_between(0, 2, 1));
	EXPECT_TRUE(tiers_between(1, 3, 0));
}

GUEST_TEST(two_socket, listed_nodes_are_paired_by_socket)
{
	module_load("fast_nodes=0-1 slow_nodes=2,3");
	EXPECT_PAIR(0, 0, 2);
	EXPECT_PAIR(1, 1, 3);
}

GUEST_TEST(two_socket, a_socket_that_is_not_listed_is_left_alone)
{
	struct workload *unlisted = workload_start(4, BACKING_ANON, 2);

	workload_read_all(unlisted);
	module_load("fast_nodes=1 slow_nodes=3");
	EXPECT_PAIR(1, -1, -1);
	EXPECT_TRUE(tiers_between(1, 3, 1));
	EXPECT_EQ(100, percent_on(unlisted, all_of(unlisted), 2));
}

GUEST_FIXTURE(clusters)

GUEST_TEST(clusters, each_is_served_from_the_shared_node)
{
	module_load("");
	EXPECT_PAIR(0, 0, 2);
	EXPECT_EQ(1, node_figure(0, HOTLIFT_PAIR_A_OTHER_FAST_NODE, HOTLIFT_NODE_A_ID));
	EXPECT_TRUE(tiers_between(1, 2, 1));
	EXPECT_TRUE(tiers_between(0, 2, 0));
}

GUEST_TEST(clusters, a_pod_gets_room_on_the_one_fast_node_of_its_cpuset)
{
	struct workload *pod = workload_start(8, BACKING_ANON, 2);
	int ballast;

	workload_start(24, BACKING_ANON, 1);
	ballast = node_squeeze(1, 2);
	cgroup_create("/pod");
	cgroup_enter("/pod", pod->pid);
	file_write("1-2", CGROUP_ROOT "/pod/cpuset.mems");
	placement_move(pod, all_of(pod), 2);
	confine_to_cpu(pod->pid, 0);
	workload_read_all(pod);
	module_load(EAGER);
	EXPECT_TRUE(reaches(pod, all_of(pod), 1, 95));
	close(ballast);
}

GUEST_FIXTURE(three_tiers)

GUEST_TEST(three_tiers, hot_pages_that_miss_the_best_tier_take_the_next_from_cold_ones)
{
	struct workload *cold = workload_start(64, BACKING_ANON, 0);
	struct workload *hot = workload_start(32, BACKING_ANON, 2);
	int ballast = node_squeeze(0, 12);

	workload_read_all(hot);
	module_load("page_cache=off " EAGER);
	module_limit(hot, 0);
	EXPECT_PAIR(0, 1, 0);
	EXPECT_TRUE(EVENTUALLY(percent_on(hot, all_of(hot), 2) <= 5));
	EXPECT_GE(pages_on(cold, all_of(cold), 2), 8 * PAGES_PER_MIB);
	module_limit(hot, 64);
	EXPECT_TRUE(reaches(hot, all_of(hot), 1, 95));
	close(ballast);
}

GUEST_FIXTURE(single)

GUEST_TEST(single, one_node_is_refused)
{
	EXPECT_REFUSED("", "tier");
	EXPECT_REFUSED("fast_nodes=0 slow_nodes=1", "slow_nodes");
}

GUEST_TEST(single, a_dry_run_loads_and_stays_one)
{
	module_load("dry_run=on");
	EXPECT_STREQ("none", source());
	EXPECT_CONTAINS(shell("hotlift set dry_run=off")->err, "only one tier");
	EXPECT_EQ(-EOPNOTSUPP, file_try_write("off", "/sys/module/hotlift/parameters/dry_run"));
	EXPECT_STREQ("on", module_get("dry_run"));
}

GUEST_TEST(single, a_dry_run_says_what_fast_memory_would_serve)
{
	struct workload *workload = workload_start(120, BACKING_ANON, ANY_NODE);
	long pages = workload->buffer.pages;

	workload_run(workload, paced(skewed(scattered(0, pages / 10), pages)));
	module_load(EAGER " dry_run=on");
	EXPECT_TRUE(EVENTUALLY(what_if_is_near(12, 91)));
	EXPECT_TRUE(EVENTUALLY(what_if_is_near(6, 46)));
}

GUEST_FIXTURE(flat)

GUEST_TEST(flat, two_equal_sockets_are_one_tier)
{
	EXPECT_REFUSED("", "fast_nodes=");
}

GUEST_TEST(flat, parameters_make_tiers_of_them)
{
	module_load("fast_nodes=0 slow_nodes=1");
	EXPECT_TRUE(tiers_between(0, 1, 0));
}

GUEST_FIXTURE(no_hmat)

GUEST_TEST(no_hmat, the_module_does_not_guess)
{
	EXPECT_REFUSED("", "fast_nodes=");
}

GUEST_TEST(no_hmat, parameters_stand_in_for_firmware)
{
	module_load("fast_nodes=0 slow_nodes=1");
	EXPECT_PAIR(0, 0, 1);
	EXPECT_EQ(0, node_figure(0, HOTLIFT_PAIR_A_SLOW_NODE, HOTLIFT_NODE_A_READ_NS));
	EXPECT_TRUE(tiers_between(0, 1, 0));
}

GUEST_FIXTURE(memoryless)

GUEST_TEST(memoryless, the_node_is_refused_in_either_list)
{
	EXPECT_REFUSED("fast_nodes=2 slow_nodes=1", "memory");
	EXPECT_REFUSED("fast_nodes=0 slow_nodes=1-2", "memory");
}

GUEST_TEST(memoryless, discovery_passes_over_it)
{
	module_load("");
	EXPECT_PAIR(0, 0, 1);
	EXPECT_PAIR(1, -1, -1);
	EXPECT_TRUE(tiers_between(0, 1, 1));
}

int main(int argc, char **argv)
{
	const char *option = strstr(file_read("/proc/cmdline"), "tests.topology=");
	char fixture[32];

	if (argc > 1)
		return test_harness_run(argc, argv);
	if (!option || sscanf(option, "tests.topology=%31s", fixture) != 1)
		die("the kernel's command line lacks tests.topology=");
	return test_harness_run(3, (char *[]){ argv[0], "-f", fixture, NULL });
}
