// SPDX-License-Identifier: GPL-2.0
/* The watch must see a plain change and sleep through noise. Its margins are left open. */
#include "policy/watch.h"
#include "support.h"

#define ROUNDS 100

/* A sample in which hot fast pages and cold slow ones are touched with these chances. */
static struct hl_signature sampled(u32 trials, double hot, double cold)
{
	struct hl_signature signature = {};

	for (u32 i = 0; i < trials; i++) {
		hl_signature_sample(&signature, HL_FAST, false, HL_HOT, chance(hot));
		hl_signature_sample(&signature, HL_SLOW, false, HL_COLD, chance(cold));
	}
	return signature;
}

static u32 alarms(double hot, double cold)
{
	struct hl_signature settled;
	u32 count = 0;

	srand48(1);
	settled = sampled(50000, 0.7, 0.01);
	for (int round = 0; round < ROUNDS; round++) {
		struct hl_signature now = sampled(1000, hot, cold);

		count += hl_signature_differs(&settled, &now);
	}
	return count;
}

TEST(chance_and_a_small_drift_raise_no_alarm)
{
	EXPECT_LE(alarms(0.7, 0.01), 1);
	EXPECT_LE(alarms(0.65, 0.009), 1);
}

TEST(a_hot_set_that_moves_to_slow_pages_raises_one)
{
	EXPECT_EQ(ROUNDS, alarms(0.01, 0.2));
	EXPECT_EQ(ROUNDS, alarms(0.7, 0.3));
}

TEST(a_census_is_in_the_units_of_a_sample)
{
	static struct hl_census census;
	struct hl_signature signature = {};
	const struct hl_tally *hot = &signature.classes[HL_FAST][HL_BASE][HL_HOT];

	census.cohorts[HL_ON_DIRTY][HL_BASE][hl_heat_bin(4 * HL_HEAT_READ)] =
		(struct hl_cohort){ .frames = 1000, .hits = 700 * HL_SAMPLES };
	hl_signature_add_census(&signature, &census);
	EXPECT_EQ(1000, hot->trials);
	EXPECT_EQ(700, hot->hits);
}

TEST(fading_loses_weight_and_keeps_the_share)
{
	struct hl_signature signature = {};
	struct hl_tally *tally = &signature.classes[HL_FAST][HL_HUGE][HL_HOT];

	*tally = (struct hl_tally){ .trials = 9000, .hits = 3000 };
	hl_signature_fade(&signature);
	EXPECT_LT(tally->trials, 9000);
	EXPECT_NEAR(tally->trials / 3.0, tally->hits, 0.01);
}

TEST_HARNESS_MAIN
