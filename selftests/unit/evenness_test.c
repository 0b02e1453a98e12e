// SPDX-License-Identifier: GPL-2.0
#include "policy/evenness.h"
#include "policy/rate.h"
#include "support.h"

#define SLOTS 4
#define SEEDS 20

static struct hl_frame frames[HL_HUGE_PAGES];

/* In each slot, every 16th page is touched with the chance @few, and the others with @rest. */
static void survey(double few, double rest)
{
	for (u32 i = 0; i < HL_HUGE_PAGES; i++) {
		frames[i] = (struct hl_frame){};
		for (int slot = 0; slot < SLOTS; slot++) {
			frames[i].hits = chance(i % 16 ? rest : few) ? HL_SAMPLES : 0;
			frames[i].heat = hl_frame_next_heat(&frames[i], HL_HEAT_READ);
		}
	}
}

/* Return: how many of SEEDS surveys end in @verdict. */
static u32 verdicts(enum hl_evenness verdict, double few, double rest)
{
	u32 count = 0;

	for (int seed = 0; seed < SEEDS; seed++) {
		srand48(seed);
		survey(few, rest);
		count += hl_evenness_of(frames, HL_HUGE_PAGES) == verdict;
	}
	return count;
}

TEST(even_access_is_cold_tepid_or_hot)
{
	EXPECT_EQ(SEEDS, verdicts(HL_EVEN_COLD, 0, 0));
	EXPECT_EQ(SEEDS, verdicts(HL_EVEN_COLD, 0.03, 0.03));
	EXPECT_GE(verdicts(HL_EVEN_TEPID, 0.24, 0.24), SEEDS / 2);
	EXPECT_EQ(SEEDS, verdicts(HL_EVEN_HOT, 0.7, 0.7));
	EXPECT_EQ(SEEDS, verdicts(HL_EVEN_HOT, 1, 1));
}

TEST(a_few_hot_pages_are_a_minority)
{
	EXPECT_EQ(SEEDS, verdicts(HL_HOT_MINORITY, 0.9, 0));
	EXPECT_EQ(SEEDS, verdicts(HL_HOT_MINORITY, 0.9, 0.02));
}

TEST(a_minority_shows_through_a_long_exposure)
{
	EXPECT_GE(verdicts(HL_HOT_MINORITY, 1, 0.1), SEEDS * 2 / 3);
}

TEST(even_access_is_seldom_taken_for_a_minority)
{
	for (int percent = 1; percent <= 100; percent += 3)
		EXPECT_LE(verdicts(HL_HOT_MINORITY, percent / 100.0, percent / 100.0), 1);
}

TEST(the_rate_is_recovered_from_the_heat)
{
	srand48(1);
	for (int percent = 20; percent <= 80; percent += 30) {
		survey(percent / 100.0, percent / 100.0);
		EXPECT_NEAR(-log1p(-percent / 100.0) * 100 * HL_RATE_ONE,
			    hl_evenness_rate(frames, HL_HUGE_PAGES, SLOTS, 10000), 0.15);
	}
}

TEST_HARNESS_MAIN
