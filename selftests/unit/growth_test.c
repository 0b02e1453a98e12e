// SPDX-License-Identifier: GPL-2.0
/* Which changes of the footprint restart the search. */
#include "policy/growth.h"
#include "support.h"

#define PAGES (1 << 20)
#define HITS 10000

static enum hl_growth_news resize(struct hl_growth *growth, u64 from, u64 to)
{
	struct hl_footprint now = { .pages = to, .churn_pages = llabs((long long)(to - from)) };

	return hl_growth_follow(growth, &now);
}

TEST(a_sixteenth_more_is_a_new_workload)
{
	struct hl_growth growth = { .largest_pages = PAGES };

	EXPECT_EQ(HL_NO_NEWS, resize(&growth, PAGES, PAGES + PAGES / 100));
	EXPECT_EQ(HL_STIRRING, resize(&growth, PAGES, PAGES + PAGES / 20));
	EXPECT_EQ(HL_NEW_WORKLOAD, resize(&growth, PAGES, PAGES + PAGES / 10));
}

TEST(a_server_that_grows_as_it_works_is_news_only_when_it_doubles)
{
	struct hl_growth growth = { .largest_pages = PAGES, .changing = true };

	hl_growth_judge_slot(&growth, HITS, HITS / 4);
	EXPECT_EQ(HL_NO_NEWS, resize(&growth, PAGES, PAGES * 3 / 2));
	EXPECT_EQ(HL_DOUBLED, resize(&growth, PAGES, PAGES * 5 / 2));
}

TEST(filling_takes_more_faults_to_resume_than_to_go_on)
{
	struct hl_growth growth = { .changing = true };

	hl_growth_judge_slot(&growth, HITS, HITS * 2 / 3);
	EXPECT_EQ(HL_FILLING, growth.phase);
	hl_growth_judge_slot(&growth, HITS, HITS / 3);
	EXPECT_EQ(HL_FILLING, growth.phase_before);
	hl_growth_judge_slot(&growth, HITS, HITS * 2 / 3);
	EXPECT_EQ(HL_WORKING, growth.phase);
	hl_growth_judge_slot(&growth, HITS, HITS * 9 / 10);
	EXPECT_EQ(HL_FILLING, growth.phase);
}

TEST(a_workload_that_follows_a_larger_one_is_new)
{
	struct hl_growth growth = { .largest_pages = PAGES, .phase = HL_WORKING };

	resize(&growth, PAGES, PAGES / 8);
	EXPECT_EQ(HL_NEW_WORKLOAD, resize(&growth, PAGES / 8, PAGES / 6));
}

TEST(an_old_peak_fades)
{
	const struct hl_footprint now = { .pages = PAGES * 2 / 3 };
	struct hl_growth growth = { .largest_pages = PAGES };

	EXPECT_EQ(HL_STIRRING, resize(&growth, now.pages, PAGES * 9 / 10));
	for (int slot = 0; slot < 4; slot++)
		hl_growth_fade(&growth, &now);
	EXPECT_EQ(HL_NEW_WORKLOAD, resize(&growth, now.pages, PAGES * 9 / 10));
}

TEST_HARNESS_MAIN
