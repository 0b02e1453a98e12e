// SPDX-License-Identifier: GPL-2.0
/* The fixed-point arithmetic of rates, their bounds and their bands. */
#include "policy/rate.h"
#include "support.h"

#define MS 1000000

static double rate_of(double accesses, u64 exposure_ns)
{
	return accesses * 1e9 * HL_RATE_ONE / exposure_ns;
}

TEST(the_estimate_agrees_with_libm)
{
	static const u64 exposures_ns[] = { 20000, 500000, 128 * MS, 8000ULL * MS };

	srand48(1);
	for (int i = 0; i < 20000; i++) {
		u64 exposure_ns = exposures_ns[i % ARRAY_SIZE(exposures_ns)];
		u64 frames = 1 + (u64)ldexp(drand48(), below(32));
		u64 hits = i % 7 ? frames * drand48() : frames;
		double exact = rate_of(-log1p(-(double)hits / (frames + 1)), exposure_ns);

		/* Rounding in the logarithms, and in the result. */
		ASSERT_LE(fabs(hl_rate_of_hits(hits, frames, exposure_ns) - exact),
			  exact / 10000 + rate_of(0.000004, exposure_ns) + 1);
	}
}

TEST(odd_inputs_give_finite_answers)
{
	EXPECT_EQ(0, hl_rate_of_hits(0, 0, MS));
	EXPECT_EQ(hl_rate_of_hits(8, 8, MS), hl_rate_of_hits(99, 8, MS));
	EXPECT_EQ(~0U, hl_rate_of_hits(4, 8, 0));
}

TEST(the_bounds_hold_the_true_rate_19_times_in_20_and_are_close)
{
	double touched = 0.1, rate = rate_of(-log1p(-touched), MS);
	u32 held = 0;

	srand48(1);
	for (int i = 0; i < 1000; i++) {
		struct hl_estimate estimate = {};
		u32 hits = 0;

		for (int frame = 0; frame < 2000; frame++)
			hits += chance(touched);
		hl_estimate_add(&estimate, hits, hits, 2000, MS);
		held += hl_estimate_at_least(&estimate) <= rate &&
			hl_estimate_at_most(&estimate, 2000, MS) >= rate;
		ASSERT_LT(hl_estimate_at_most(&estimate, 2000, MS),
			  hl_estimate_at_least(&estimate) * 3 / 2);
	}
	EXPECT_GE(held, 930);
}

TEST(one_run_of_hits_proves_nothing_until_it_comes_again)
{
	struct hl_estimate estimate = {};

	hl_estimate_add(&estimate, 512, 1, 512, MS);
	EXPECT_EQ(0, hl_estimate_at_least(&estimate));
	hl_estimate_add(&estimate, 512, 1, 512, MS);
	EXPECT_GT(hl_estimate_at_least(&estimate), rate_of(1, MS));
}

TEST(enough_hits_replace_what_was_known)
{
	struct hl_estimate estimate = {};

	hl_estimate_add(&estimate, 900, 900, 1000, MS);
	hl_estimate_add(&estimate, 100, 100, 1000, MS);
	EXPECT_EQ(hl_rate_of_hits(100, 1000, MS), estimate.rate);
}

TEST(a_rate_lies_within_its_band)
{
	srand48(1);
	for (int i = 0; i < 20000; i++) {
		u32 rate = ldexp(drand48(), below(33)), band = hl_rate_band(rate);

		ASSERT_LE(hl_band_rate(band), rate);
		ASSERT_GT(hl_band_rate(band + 1), rate);
	}
	EXPECT_EQ(HL_TOP_BAND, hl_rate_band(~0ULL));
}

TEST_HARNESS_MAIN
