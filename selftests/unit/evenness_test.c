// SPDX-License-Identifier: GPL-2.0
/* Telling an evenly used huge page from one with a few hot parts. */
#include "policy/evenness.h"
#include "support.h"

/* The chances that a sample hits each of the first @hot pages, and each of the rest. */
static bool judge(u32 hot, double hot_chance, double other_chance)
{
	struct hl_frame frames[HL_HUGE_PAGES];

	for (u32 i = 0; i < HL_HUGE_PAGES; i++)
		frames[i] =
			(struct hl_frame){ .recent = chance(i < hot ? hot_chance : other_chance),
					   .sample = chance(i < hot ? hot_chance : other_chance) };
	return hl_has_hot_minority(frames, HL_HUGE_PAGES);
}

TEST(a_folio_is_worth_the_mean_of_its_pages)
{
	static struct hl_account account = { .census.pass = 1 };
	static struct hl_worker worker = { .accounts = { &account } };
	/* One is hot, two are cold, and nobody maps the last. */
	struct hl_frame frames[4] = { { .pass = 1, .heat = HL_HEAT_ONE },
				      { .pass = 1 },
				      { .pass = 1 } };
	struct hl_cohort *cohorts = account.census.cohorts[HL_BASE];

	cohorts[hl_cohort_index(&frames[0], HL_SLOW)] =
		(struct hl_cohort){ .frames = 1, .rate = 1000 };
	cohorts[hl_cohort_index(&frames[1], HL_SLOW)] =
		(struct hl_cohort){ .frames = 2, .rate = 10 };
	EXPECT_EQ(255, hl_mean_rate(&worker, frames, 4, HL_SLOW));
	/* In a cohort that is new, its last hit is all there is to go by. */
	frames[0].recent = HL_WAS_EARLY;
	account.exposure.ns[HL_BASE][HL_READ(HL_EARLY)] = HL_NS_PER_S / 4;
	EXPECT_EQ(HL_RATE_ONE + 5, hl_mean_rate(&worker, frames, 4, HL_SLOW));
}

TEST(a_few_hot_pages_are_a_minority_even_among_warm_ones)
{
	srand48(1);
	EXPECT_TRUE(judge(1, 1, 0));
	EXPECT_TRUE(judge(51, .9, .02));
	EXPECT_TRUE(judge(51, 1, .1));
}

TEST(even_access_is_seldom_taken_for_a_minority)
{
	int mistakes = 0;

	srand48(1);
	for (int i = 0; i < 2000; i++)
		mistakes += judge(0, 0, drand48());
	EXPECT_LT(mistakes, 10);
}

TEST_HARNESS_MAIN
