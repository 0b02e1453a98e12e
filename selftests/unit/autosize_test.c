// SPDX-License-Identifier: GPL-2.0
/* Each branch of DepSpawn's Listing 2, then the loop closed around a model workload. */
#include <linux/minmax.h>

#include "policy/autosize.h"
#include "support.h"

#define SIZE 6000
#define TIER_PAGES 1000000

FIXTURE(sizing) {
	struct hl_autosize state;
	struct hl_autosize_input period;
};

/* So many accesses that a round of evaluation takes one period. */
FIXTURE_SETUP(sizing)
{
	hl_autosize_init(&self->state, SIZE);
	self->period = (struct hl_autosize_input){ .accesses = SIZE,
						   .size_pages = SIZE,
						   .deepest_pages = SIZE,
						   .most_pages = TIER_PAGES };
}

FIXTURE_TEARDOWN(sizing)
{
}

/* Both run one period, and return the limit. */
static u64 hits(FIXTURE_DATA(sizing) * self, u32 permille)
{
	self->period.hit_permille = permille;
	hl_autosize_tune(&self->state, &self->period);
	return self->state.max_pages;
}

static u64 reaches(FIXTURE_DATA(sizing) * self, u64 deepest_pages)
{
	self->period.deepest_pages = deepest_pages;
	return hits(self, 1000);
}

TEST_F(sizing, rests_from_96_to_98_percent)
{
	EXPECT_EQ(SIZE, hits(self, 960));
	EXPECT_EQ(SIZE, hits(self, 980));
	EXPECT_FALSE(self->state.evaluating);
}

TEST_F(sizing, evaluates_above_98_percent)
{
	EXPECT_EQ(SIZE, hits(self, 981));
	EXPECT_TRUE(self->state.evaluating);
}

TEST_F(sizing, grows_by_the_miss_rate_below_96_percent)
{
	EXPECT_EQ(SIZE * 3 / 2, hits(self, 500));
	EXPECT_EQ(SIZE * 3 / 2 * 1041 / 1000, hits(self, 959));
}

TEST_F(sizing, grows_by_the_accesses_while_small)
{
	hl_autosize_init(&self->state, HL_AUTOSIZE_MIN_PAGES - 1);
	EXPECT_EQ(HL_AUTOSIZE_MIN_PAGES - 1 + SIZE, hits(self, 500));
	hl_autosize_init(&self->state, HL_AUTOSIZE_MIN_PAGES);
	EXPECT_EQ(HL_AUTOSIZE_MIN_PAGES * 3 / 2, hits(self, 500));
}

TEST_F(sizing, never_outgrows_the_tier)
{
	self->period.most_pages = SIZE + 1;
	EXPECT_EQ(SIZE + 1, hits(self, 0));
}

TEST_F(sizing, evaluates_after_four_fruitless_growths)
{
	hits(self, 500);
	for (int i = 1; i <= 4; i++) {
		EXPECT_FALSE(self->state.evaluating);
		hits(self, 500 + 49 * i);
	}
	EXPECT_TRUE(self->state.evaluating);
}

TEST_F(sizing, five_points_more_restart_the_count)
{
	for (int i = 0; i < 16; i++) {
		hits(self, 500 + 50 * (i / 4));
		ASSERT_FALSE(self->state.evaluating);
	}
}

TEST_F(sizing, shrinks_halfway_to_a_deepest_hit_that_holds)
{
	hits(self, 1000);
	EXPECT_EQ(SIZE, reaches(self, 2000));
	EXPECT_EQ((SIZE + 2000) / 2, reaches(self, 1000));
	EXPECT_FALSE(self->state.evaluating);
}

TEST_F(sizing, looks_again_while_hits_go_deeper)
{
	hits(self, 1000);
	for (u64 deepest = 1000; deepest <= 4000; deepest += 1000)
		EXPECT_EQ(SIZE, reaches(self, deepest));
	EXPECT_EQ((SIZE + 4000) / 2, reaches(self, 4000));
}

TEST_F(sizing, a_round_lasts_by_the_pages_left_to_cover)
{
	self->period.accesses = SIZE / 9;
	hits(self, 1000);
	/* Three periods for all of it, then two for the part below the deepest hit. */
	for (int i = 0; i < 3 + 2; i++) {
		EXPECT_TRUE(self->state.evaluating);
		reaches(self, SIZE / 3);
	}
	EXPECT_FALSE(self->state.evaluating);
}

TEST_F(sizing, few_accesses_do_not_drag_an_evaluation_out)
{
	self->period.accesses = 1;
	hits(self, 1000);
	for (int i = 0; i < 10; i++)
		reaches(self, 1);
	EXPECT_LT(self->state.max_pages, SIZE);
}

TEST_F(sizing, each_evaluation_starts_afresh)
{
	for (int i = 0; i < 3; i++)
		reaches(self, 4000);
	for (int i = 0; i < 3; i++)
		reaches(self, 1000);
	EXPECT_EQ((SIZE + 1000) / 2, self->state.max_pages);
}

TEST_F(sizing, does_not_grow_while_evaluating)
{
	hits(self, 1000);
	EXPECT_EQ(SIZE, hits(self, 0));
}

TEST_F(sizing, an_idle_period_is_no_evidence)
{
	self->period.accesses = 0;
	EXPECT_EQ(SIZE, hits(self, 0));
}

TEST_F(sizing, admits_the_slack_once_growth_has_stopped)
{
	hits(self, 960);
	EXPECT_EQ(SIZE + hl_slack_pages(SIZE), hl_autosize_admits(&self->state));
	hits(self, 959);
	EXPECT_EQ(self->state.max_pages, hl_autosize_admits(&self->state));
}

TEST_F(sizing, follows_a_hot_set_that_grows_and_shrinks)
{
	static const u64 hot_sets[] = { 20000, 80000, 10000 };

	for (size_t i = 0; i < ARRAY_SIZE(hot_sets); i++) {
		u64 hot = hot_sets[i];

		/* Hot pages come in as far as admitted, and cold ones stay until trimmed. */
		for (int period = 0; period < 40; period++) {
			u64 size = min(max(self->period.size_pages, hot),
				       hl_autosize_admits(&self->state));

			self->period.accesses = hot;
			self->period.size_pages = size;
			self->period.deepest_pages = min(size, hot);
			hits(self, min(size, hot) * 1000 / hot);
		}
		EXPECT_GE(self->period.hit_permille, 990);
		EXPECT_LE(self->period.size_pages, hot * 3 / 2);
	}
}

TEST_HARNESS_MAIN
