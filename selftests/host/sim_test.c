// SPDX-License-Identifier: GPL-2.0
/* The simulator's quick scenarios, and how it takes a bad one. */
#include "support.h"

#define SIM "\"$(dirname \"$HOTLIFT\")\"/selftests/sim/sim "
#define SCENARIOS "\"$HOTLIFT_TOP\"/selftests/sim/scenarios/"
#define SMALL_MACHINE "machine sockets=1 fast=64M slow=256M frame=64K fast_ns=90 slow_ns=300\n"

#define QUICK_SCENARIO(name, file)                                              \
	TEST_F_TIMEOUT(sim, name, 600)                                          \
	{                                                                       \
		struct outcome outcome = shell(SIM SCENARIOS file ".scenario"); \
		EXPECT_EQ(0, outcome.exit_code) TH_LOG("%s", outcome.output);   \
	}

FIXTURE(sim) {
};

FIXTURE_SETUP(sim)
{
}

FIXTURE_TEARDOWN(sim)
{
}

QUICK_SCENARIO(hot_sets_of_any_size_move_at_the_rate_limit, "hot-set")
QUICK_SCENARIO(a_zipf_tail_is_ranked, "zipf-busy")
QUICK_SCENARIO(uniform_access_costs_next_to_nothing, "uniform")
QUICK_SCENARIO(a_collector_is_not_chased, "collector")
QUICK_SCENARIO(enrolments_do_not_disturb_the_others, "enrolment")
QUICK_SCENARIO(each_of_three_tiers_gets_its_due, "three-tiers")
QUICK_SCENARIO(clusters_get_their_own_hot_pages, "clusters")
QUICK_SCENARIO(uneven_huge_pages_are_split, "lab-scatter")

static struct outcome run_text(const char *text)
{
	setenv("TEXT", text, 1);
	return shell("printf %s \"$TEXT\" | " SIM "/dev/stdin 2>&1");
}

TEST(a_missed_target_fails_the_run_and_is_named)
{
	struct outcome outcome = run_text(SMALL_MACHINE "run 10s\nworkload size=256M\n"
							"phase rate=1M\ntarget share >= 0.9\n");

	EXPECT_EQ(1, outcome.exit_code);
	EXPECT_CONTAINS(outcome.output, "MISSED: stdin: share is 0.2");
}

TEST(a_fault_in_a_scenario_is_refused_with_its_line)
{
	static const char *const faults[][2] = {
		{ "machine frame=4Q\n", ":1: '4Q' is not a number" },
		{ "\nmachine colour=red\n", ":2: 'colour' is no KEY=VALUE" },
		{ "phase rate=1M\n", ":1: a phase comes after its workload" },
		{ "target speed <= 1\n", ":1: there is no figure 'speed'" },
		{ SMALL_MACHINE "workload size=1M\nphase size=2M\n", ":3: a phase has at least" },
		{ SMALL_MACHINE "run 1s\nworkload size=1G\n", "do not fit" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
		struct outcome outcome = run_text(faults[i][0]);

		EXPECT_EQ(2, outcome.exit_code);
		EXPECT_CONTAINS(outcome.output, faults[i][1]);
	}
}

TEST_HARNESS_MAIN
