// SPDX-License-Identifier: GPL-2.0
/* Telling an evenly used huge page from one with a few hot parts. */
#include "policy/evenness.h"
#include "support.h"

/* The chances that a sample hits each of the first @hot pages, and each of the rest. */
static enum hl_evenness judge(u32 hot, double hot_chance, double other_chance)
{
	struct hl_frame frames[HL_HUGE_PAGES];

	for (u32 i = 0; i < HL_HUGE_PAGES; i++)
		frames[i] =
			(struct hl_frame){ .recent = chance(i < hot ? hot_chance : other_chance),
					   .sample = chance(i < hot ? hot_chance : other_chance) };
	return hl_evenness_of(frames, HL_HUGE_PAGES);
}

TEST(even_access_is_cold_or_hot)
{
	srand48(1);
	EXPECT_EQ(HL_EVEN_COLD, judge(0, 0, 0));
	EXPECT_EQ(HL_EVEN_COLD, judge(0, 0, .1));
	EXPECT_EQ(HL_EVEN_HOT, judge(0, 0, .5));
	EXPECT_EQ(HL_EVEN_HOT, judge(0, 0, 1));
}

TEST(a_few_hot_pages_are_a_minority_even_among_warm_ones)
{
	srand48(1);
	EXPECT_EQ(HL_HOT_MINORITY, judge(1, 1, 0));
	EXPECT_EQ(HL_HOT_MINORITY, judge(51, .9, .02));
	EXPECT_EQ(HL_HOT_MINORITY, judge(51, 1, .1));
}

TEST(even_access_is_seldom_taken_for_a_minority)
{
	int mistakes = 0;

	srand48(1);
	for (int i = 0; i < 2000; i++)
		mistakes += judge(0, 0, drand48()) == HL_HOT_MINORITY;
	EXPECT_LT(mistakes, 10);
}

TEST_HARNESS_MAIN
