// SPDX-License-Identifier: GPL-2.0
/* How hard an account is sampled. */
#include "policy/effort.h"
#include "support.h"

#define PASS_COST_NS 1000000

static void run_pass(struct hl_effort *effort, struct hl_effort_input pass)
{
	hl_effort_charge(effort, PASS_COST_NS);
	hl_effort_pace(effort, 0, 1000, 0);
	pass.slow_value = 1 << 30;
	pass.worth_ns = pass.worth_ns ?: pass.gain;
	hl_effort_end_pass(effort, &pass);
}

/* Return: the passes that it took to settle. */
static int search_in_vain(struct hl_effort *effort)
{
	int passes = 0;

	for (hl_effort_search(effort, 0); effort->permille; passes++)
		run_pass(effort, (struct hl_effort_input){});
	return passes;
}

TEST(effort_follows_the_gain)
{
	struct hl_effort effort = {};

	run_pass(&effort, (struct hl_effort_input){ .gain = 1 << 28, .moved = true });
	EXPECT_EQ(HL_FULL_EFFORT, effort.permille);
	run_pass(&effort, (struct hl_effort_input){ .gain = 1 << 25, .moved = true });
	EXPECT_NEAR(HL_FULL_EFFORT / 2, effort.permille, .01);
}

TEST(a_gain_that_is_not_worth_its_pass_earns_nothing)
{
	struct hl_effort effort = {};

	run_pass(&effort,
		 (struct hl_effort_input){ .gain = 1 << 28, .worth_ns = PASS_COST_NS / 8 });
	EXPECT_EQ(0, effort.permille);
}

TEST(false_alarms_use_up_the_credit_and_time_restores_it)
{
	struct hl_effort effort = {};
	int passes = 0;

	EXPECT_EQ(HL_SEARCH_PASSES + 1, search_in_vain(&effort));
	for (int alarm = 0; alarm < 100; alarm++)
		passes += search_in_vain(&effort);
	EXPECT_LE(passes, HL_WASTED_PASSES);
	run_pass(&effort, (struct hl_effort_input){ .forgiven_ns = 8 * PASS_COST_NS });
	EXPECT_EQ(HL_SEARCH_PASSES + 1, search_in_vain(&effort));
}

TEST(a_gain_that_is_never_taken_does_not_keep_the_search_going)
{
	struct hl_effort effort = {};

	for (int pass = 0; pass < 2 * HL_WASTED_PASSES; pass++)
		run_pass(&effort, (struct hl_effort_input){ .gain = 1 << 30 });
	EXPECT_EQ(0, effort.permille);
}

TEST(slices_are_spaced_by_their_cost_or_by_their_interrupts)
{
	struct hl_effort effort = {};

	hl_effort_charge(&effort, 1000);
	hl_effort_pace(&effort, 5, 10000, 0);
	EXPECT_EQ(100005, effort.next_ns);
	hl_effort_charge(&effort, 1000);
	hl_effort_pace(&effort, 0, 10000, 700000);
	EXPECT_EQ(700000, effort.next_ns);
	/* This one was preempted. */
	hl_effort_charge(&effort, 1000000);
	hl_effort_pace(&effort, 0, 10000, 0);
	EXPECT_EQ(100000 * HL_AVERAGE_SAMPLES, effort.next_ns);
}

TEST_HARNESS_MAIN
