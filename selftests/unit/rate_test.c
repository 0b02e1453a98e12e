// SPDX-License-Identifier: GPL-2.0
/* The fixed-point arithmetic of rates and heat. */
#include "policy/rate.h"
#include "support.h"

static double rate_of(double accesses, u32 exposure_us)
{
	return accesses * 1e6 * HL_RATE_ONE / exposure_us;
}

TEST(the_estimate_agrees_with_libm)
{
	static const u32 exposures_us[] = { 1, 40, 45000, 2000000 };

	srand48(1);
	for (int i = 0; i < 20000; i++) {
		u32 exposure_us = exposures_us[i % ARRAY_SIZE(exposures_us)];
		u64 trials = 1 + (u64)ldexp(drand48(), below(36));
		u64 hits = i % 7 ? trials * drand48() : trials;
		double exact = rate_of(-log1p(-(double)hits / (trials + 1)), exposure_us);
		double error = fabs(hl_rate_estimate(hits, trials, exposure_us, HL_LIKELY) - exact);

		/* Rounding in the logarithms, and in the result. */
		ASSERT_LE(error, exact / 10000 + rate_of(0.000004, exposure_us) + 1);
	}
}

TEST(odd_inputs_give_finite_answers)
{
	EXPECT_EQ(0, hl_rate_estimate(0, 0, 1000, HL_AT_MOST));
	EXPECT_EQ(0, hl_rate_estimate(0, 100, 1000, HL_LIKELY));
	EXPECT_GT(hl_rate_estimate(0, 100, 1000, HL_AT_MOST), 0);
	EXPECT_EQ(hl_rate_estimate(8, 8, 1000, HL_LIKELY),
		  hl_rate_estimate(99, 8, 1000, HL_LIKELY));
	EXPECT_EQ(hl_rate_estimate(4, 8, 1, HL_LIKELY), hl_rate_estimate(4, 8, 0, HL_LIKELY));
}

TEST(the_bounds_hold_the_true_rate_about_19_times_in_20)
{
	double touched = 0.3, rate = rate_of(-log1p(-touched), 1000);
	u32 held = 0;

	srand48(1);
	for (int i = 0; i < 1000; i++) {
		u32 hits = 0;

		for (int trial = 0; trial < 500; trial++)
			hits += chance(touched);
		held += hl_rate_estimate(hits, 500, 1000, HL_AT_LEAST) <= rate &&
			hl_rate_estimate(hits, 500, 1000, HL_AT_MOST) >= rate;
	}
	EXPECT_GE(held, 920);
	EXPECT_LE(held, 990);
}

TEST(an_octave_brackets_its_rate)
{
	for (u64 rate = 1; rate < 1ULL << (HL_HEAT_BINS - 1); rate += rate / 3 + 1) {
		ASSERT_LE(hl_rate_of_octave(hl_rate_octave(rate), HL_AT_LEAST), rate);
		ASSERT_GT(hl_rate_of_octave(hl_rate_octave(rate), HL_AT_MOST), rate);
	}
	EXPECT_EQ(1, hl_rate_octave(0));
	EXPECT_LT(hl_rate_octave(~0ULL), HL_HEAT_BINS);
}

TEST(heat_bins_rise_without_gaps_and_fill_the_table)
{
	EXPECT_EQ(0, hl_heat_bin(0));
	for (u32 heat = 1; heat <= HL_HEAT_MAX; heat++)
		ASSERT_LE(hl_heat_bin(heat) - hl_heat_bin(heat - 1), 1);
	EXPECT_EQ(HL_HEAT_BINS - 1, hl_heat_bin(HL_HEAT_MAX));
}

TEST(heat_weighs_writes_and_saturates)
{
	struct hl_frame frame = { .hits = HL_SAMPLES };

	EXPECT_EQ(HL_HEAT_READ, hl_frame_next_heat(&frame, 500));
	frame.written = 1;
	EXPECT_EQ(500, hl_frame_next_heat(&frame, 500));
	frame.heat = HL_HEAT_MAX;
	EXPECT_EQ(HL_HEAT_MAX, hl_frame_next_heat(&frame, 2000));
}

TEST_HARNESS_MAIN
