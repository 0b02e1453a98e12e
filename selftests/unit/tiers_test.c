// SPDX-License-Identifier: GPL-2.0
#include "policy/tiers.h"
#include "support.h"

/* Read ns, write ns, MB/s. */
static const struct hl_figures dram = { 100, 100, 100000 };
static const struct hl_figures cxl = { 250, 250, 30000 };
static const struct hl_figures nvm = { 300, 900, 10000 };
static const struct hl_figures hbm = { 130, 130, 400000 };
static const struct hl_figures unknown;

static struct hl_costs costs_of(const struct hl_figures *fast, const struct hl_figures *slow,
				u32 write_weight_percent)
{
	struct hl_costs costs = {};

	hl_tiers_costs(&costs, fast, slow, write_weight_percent);
	return costs;
}

TEST(latency_or_bandwidth_alone_ranks_nodes)
{
	EXPECT_EQ(HL_SLOWER, hl_tiers_compare(&(struct hl_figures){ .read_ns = 170 }, &dram));
	EXPECT_EQ(HL_SLOWER,
		  hl_tiers_compare(&(struct hl_figures){ .bandwidth_mbps = 30000 }, &dram));
	EXPECT_EQ(HL_FASTER, hl_tiers_compare(&dram, &cxl));
}

TEST(bandwidth_outweighs_a_little_latency_but_not_a_lot)
{
	EXPECT_EQ(HL_FASTER, hl_tiers_compare(&hbm, &dram));
	EXPECT_EQ(HL_SLOWER, hl_tiers_compare(&(struct hl_figures){ 500, 500, 400000 }, &dram));
}

TEST(near_or_unknown_figures_are_alike)
{
	EXPECT_EQ(HL_ALIKE, hl_tiers_compare(&(struct hl_figures){ 105, 105, 90000 }, &dram));
	EXPECT_EQ(HL_ALIKE, hl_tiers_compare(&unknown, &dram));
}

TEST(firmware_latencies_become_the_costs)
{
	struct hl_costs costs = costs_of(&dram, &nvm, 0);

	EXPECT_EQ(100, costs.fast_read_ns);
	EXPECT_EQ(100, costs.fast_write_ns);
	EXPECT_EQ(300, costs.slow_read_ns);
	EXPECT_EQ(900, costs.slow_write_ns);
	EXPECT_EQ(100 * (costs.slow_write_ns - 100) / (costs.slow_read_ns - 100),
		  hl_costs_write_percent(&costs));
}

TEST(a_write_weight_overrides_firmware)
{
	EXPECT_EQ(450, costs_of(&dram, &nvm, 150).slow_write_ns);
}

TEST(a_gap_in_bandwidth_stands_in_for_latency)
{
	struct hl_costs costs = costs_of(&hbm, &dram, 0);

	EXPECT_EQ(4 * costs.fast_read_ns, costs.slow_read_ns);
}

static struct hl_figures random_figures(void)
{
	u32 values[3];

	for (int i = 0; i < 3; i++)
		values[i] = ldexp(drand48(), below(33));
	return (struct hl_figures){ values[0], values[1], values[2] };
}

TEST(two_nodes_agree_on_which_is_faster)
{
	srand48(1);
	for (int i = 0; i < 20000; i++) {
		struct hl_figures a = random_figures(), b = random_figures();

		ASSERT_EQ(hl_tiers_compare(&a, &b), -hl_tiers_compare(&b, &a));
	}
}

TEST(any_figures_leave_something_to_gain)
{
	srand48(1);
	for (int i = 0; i < 20000; i++) {
		struct hl_figures fast = random_figures(), slow = random_figures();
		struct hl_costs costs = costs_of(&fast, &slow, 0);

		ASSERT_GT(costs.fast_read_ns, 0);
		/* Whole nanoseconds can hide the gap at latencies that no memory has. */
		ASSERT_GE(costs.slow_read_ns, costs.fast_read_ns + costs.fast_read_ns / 10);
		ASSERT_GT(hl_costs_saving_ns(&costs), 0);
	}
}

TEST_HARNESS_MAIN
