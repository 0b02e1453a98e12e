// SPDX-License-Identifier: GPL-2.0
/* How long accessed bits stay clear. */
#include "policy/exposure.h"
#include "support.h"

#define MS 1000000ULL
#define LATE(exposure, size) ((exposure).ns[size][HL_READ(HL_LATE)])
#define EARLY(exposure, size) ((exposure).ns[size][HL_READ(HL_EARLY)])

static struct hl_exposure settle(double typical, double marginal, u64 pattern_ns, bool *growing)
{
	const struct hl_exposure_aim aim = { typical * HL_RATE_ONE, marginal * HL_RATE_ONE,
					     pattern_ns, 0, false };
	struct hl_exposure exposure = {};

	hl_exposure_restart(&exposure, 0);
	for (int pass = 0; pass < 8; pass++)
		*growing = hl_exposure_adapt(&exposure, &aim);
	return exposure;
}

TEST(each_read_is_timed_for_one_access_to_its_pages)
{
	bool growing;
	struct hl_exposure exposure = settle(20, 2, 60000 * MS, &growing);

	EXPECT_EQ(50 * MS, EARLY(exposure, HL_BASE));
	EXPECT_EQ(500 * MS, LATE(exposure, HL_BASE));
	EXPECT_EQ(500 * MS / HL_HUGE_PAGES, LATE(exposure, HL_HUGE));
	EXPECT_FALSE(growing);
}

TEST(a_young_pattern_is_not_kept_waiting)
{
	bool growing;
	struct hl_exposure exposure = settle(1, .1, 1000 * MS, &growing);

	EXPECT_EQ(500 * MS, LATE(exposure, HL_BASE));
	EXPECT_TRUE(growing);
	hl_exposure_restart(&exposure, 0);
	EXPECT_EQ(HL_START_EXPOSURE_US * 1000ULL, LATE(exposure, HL_BASE));
}

TEST(any_rates_give_exposures_that_can_be_timed)
{
	bool growing;

	srand48(1);
	for (int i = 0; i < 2000; i++) {
		struct hl_exposure exposure = settle(ldexp(drand48(), (int)below(44) - 22),
						     ldexp(drand48(), (int)below(44) - 22),
						     HL_NEVER, &growing);

		ASSERT_GE(EARLY(exposure, HL_BASE), HL_SHORTEST_EXPOSURE_US * 1000ULL);
		ASSERT_GE(EARLY(exposure, HL_HUGE), HL_SHORTEST_HUGE_US * 1000ULL);
		ASSERT_LT(EARLY(exposure, HL_BASE), LATE(exposure, HL_BASE));
		ASSERT_LT(EARLY(exposure, HL_HUGE), LATE(exposure, HL_HUGE));
		ASSERT_LE(LATE(exposure, HL_BASE), HL_LONGEST_EXPOSURE_US * 1000ULL);
		ASSERT_LE(LATE(exposure, HL_HUGE), HL_LONGEST_HUGE_US * 1000ULL);
	}
}

TEST(a_sample_of_huge_pages_can_be_spoilt_and_a_blind_one_lengthens_the_next)
{
	const struct hl_huge_sample sound = { 100000, 30000, { 1000000, 100000 },
					      512,    30,    { 200, 50 } };
	struct hl_huge_sample late = sound, premature = sound, blind = sound;
	struct hl_exposure exposure = {};

	late.took_ns[HL_READ(HL_EARLY)] = 950000;
	premature.arming_ns = 5000000;
	blind.hits[HL_READ(HL_EARLY)] = 2;
	EXPECT_TRUE(hl_exposure_check_huge(&exposure, &sound));
	EXPECT_FALSE(hl_exposure_check_huge(&exposure, &late));
	EXPECT_FALSE(hl_exposure_check_huge(&exposure, &premature));
	EXPECT_EQ(0, hl_exposure_huge_early_ns(&exposure));
	EXPECT_FALSE(hl_exposure_check_huge(&exposure, &blind));
	EXPECT_EQ(200000, hl_exposure_huge_early_ns(&exposure));
}

TEST(the_operators_exposure_holds)
{
	const struct hl_exposure_aim aim = { HL_RATE_ONE, 1, HL_NEVER, 3000, false };
	struct hl_exposure exposure = {};

	hl_exposure_restart(&exposure, 3000);
	EXPECT_EQ(3 * MS, LATE(exposure, HL_BASE));
	EXPECT_FALSE(hl_exposure_adapt(&exposure, &aim));
	EXPECT_EQ(3 * MS, LATE(exposure, HL_BASE));
}

TEST_HARNESS_MAIN
