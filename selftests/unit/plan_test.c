// SPDX-License-Identifier: GPL-2.0
/* What an account may promote, and at whose expense. */
#include "policy/budget.h"
#include "policy/plan.h"
#include "support.h"

#define GIB (1ULL << 18)
#define BAND(rate) hl_rate_band((rate)*HL_RATE_ONE)

static s64 free_pages;
static struct hl_worker worker, *peers[] = { &worker };
static struct hl_account ours, theirs;

static s64 room(struct hl_worker *unused)
{
	return free_pages;
}

FIXTURE(plan) {
};

FIXTURE_SETUP(plan)
{
	static const struct hl_machine_ops ops = { .room = room };

	worker.ops = &ops;
	worker.peers = peers;
	worker.peer_count = 1;
	/* That makes for a threshold of three accesses a second. */
	worker.settings = (struct hl_settings){ .costs = { 100, 100, 300, 300 },
						.pages_per_s = GIB / 2,
						.payback_exposures = 512 };
	worker.accounts[0] = &ours;
	worker.accounts[1] = &theirs;
	worker.account_end = 2;
	ours.threshold.level = HL_DEFAULT_LEVEL;
	ours.misses = 1;
	ours.budget.limit_pages = HL_NEVER;
	theirs.census.owner = 1;
}

FIXTURE_TEARDOWN(plan)
{
}

static void want(u32 frames, double rate, enum hl_size size)
{
	ours.census.totals.demand[BAND(rate)][size] += frames;
	ours.census.totals.slow_value[size] += rate * HL_RATE_ONE * frames * hl_size_pages(size);
}

static void offer(struct hl_account *account, u64 pages, double rate)
{
	account->census.totals.supply[BAND(rate)] += pages;
	account->census.totals.pages[HL_FAST][HL_BASE] += pages;
}

static u64 promotions(void)
{
	hl_plan_make(&worker, &ours);
	return ours.plan.pages[HL_FAST];
}

TEST_F(plan, a_page_must_beat_its_victim_by_the_threshold)
{
	free_pages = 100;
	want(1000, 1.2, HL_BASE);
	EXPECT_EQ(0, promotions());
	EXPECT_EQ(3 * HL_RATE_ONE, ours.plan.threshold);
	want(1000, 8, HL_BASE);
	offer(&ours, 200, 3);
	offer(&ours, 400, 6);
	EXPECT_EQ(300, promotions());
	EXPECT_EQ(200, ours.plan.pages[HL_SLOW]);
}

TEST_F(plan, a_free_frame_takes_one_move_and_so_half_the_threshold)
{
	free_pages = 100;
	want(1000, 2.5, HL_BASE);
	offer(&ours, 200, 0);
	EXPECT_EQ(100, promotions());
	EXPECT_EQ(0, ours.plan.pages[HL_SLOW]);
}

TEST_F(plan, cheap_moves_and_many_misses_for_a_bit_lower_the_threshold)
{
	worker.timed_ns = 4800;
	worker.timed_pages = 1;
	EXPECT_EQ(3 * HL_RATE_ONE / 4, hl_plan_threshold(&worker, HL_DEFAULT_LEVEL, 1));
	EXPECT_EQ(3 * HL_RATE_ONE / 64, hl_plan_threshold(&worker, HL_DEFAULT_LEVEL, 16));
}

TEST_F(plan, the_highest_level_admits_nothing)
{
	free_pages = 100;
	ours.threshold.level = HL_HIGHEST_LEVEL;
	want(100, 4e6, HL_BASE);
	EXPECT_EQ(0, promotions());
}

TEST_F(plan, a_hot_set_far_beyond_the_rate_limit_fills_the_queue_hottest_first)
{
	want(200 * GIB, 20, HL_BASE);
	want(GIB, 200, HL_BASE);
	offer(&ours, 500 * GIB, .1);
	EXPECT_EQ(201 * GIB, promotions());
	EXPECT_EQ(GIB, worker.quotas[BAND(200)][HL_BASE]);
	EXPECT_EQ(7 * GIB, worker.quotas[BAND(20)][HL_BASE]);
}

TEST_F(plan, a_sliver_of_gain_is_not_chased)
{
	free_pages = 100;
	want(1000000, 1, HL_BASE);
	want(100, 10, HL_BASE);
	EXPECT_EQ(0, promotions());
}

TEST_F(plan, room_for_part_of_a_huge_page_is_none)
{
	free_pages = 900;
	want(2, 100, HL_HUGE);
	EXPECT_EQ(HL_HUGE_PAGES, promotions());
	free_pages = 500;
	EXPECT_EQ(0, promotions());
	EXPECT_EQ(0, ours.plan.gain);
	EXPECT_GT(ours.plan.unmet, 0);
}

TEST_F(plan, at_its_limit_an_account_evicts_only_its_own)
{
	free_pages = 1000;
	want(1000, 100, HL_BASE);
	offer(&theirs, 1000, 0);
	offer(&ours, 50, 10);
	ours.budget.limit_pages = 80;
	EXPECT_EQ(80, promotions());
}

TEST_F(plan, an_account_gives_up_its_own_pages_before_others_like_them)
{
	offer(&theirs, 1000, .1);
	offer(&ours, 1000, 1);
	ours.plan.threshold = 3 * HL_RATE_ONE;
	EXPECT_FALSE(hl_plan_evicts_others(&worker, &ours, BAND(100)));
	ours.census.totals.supply[BAND(1)] = 0;
	offer(&ours, 1000, 10);
	EXPECT_TRUE(hl_plan_evicts_others(&worker, &ours, BAND(100)));
}

TEST_F(plan, a_minimum_is_kept_and_can_be_claimed_from_hotter_pages)
{
	want(1000, 100, HL_BASE);
	offer(&theirs, 1000, 0);
	theirs.budget.min_pages = 700;
	EXPECT_EQ(300, promotions());
	theirs.census.totals = (struct hl_totals){};
	offer(&theirs, 1000, 5000);
	EXPECT_EQ(0, promotions());
	ours.budget.min_pages = 200;
	EXPECT_EQ(200, promotions());
}

TEST_F(plan, trimming_starts_beyond_the_slack_and_goes_down_to_the_limit)
{
	ours.budget.limit_pages = 1600;
	offer(&ours, 1700, 1);
	hl_budget_apply(&worker, &ours);
	EXPECT_FALSE(ours.trimming);
	offer(&ours, 1, 1);
	hl_budget_apply(&worker, &ours);
	promotions();
	EXPECT_EQ(101, ours.plan.pages[HL_SLOW]);
}

TEST_HARNESS_MAIN
