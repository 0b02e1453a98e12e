// SPDX-License-Identifier: GPL-2.0
/* Where steering takes the exposure, and what a blind slot does to it. */
#include "policy/exposure.h"
#include "support.h"

#define PAGES (1 << 20)
#define AMPLE_SLOTS 40
#define BUSY (1000 * HL_RATE_ONE) /* the least rate whose loss makes a slot blind */
#define HIGHEST_FLOOR_US 32000

FIXTURE(steering) {
	struct hl_exposure exposure;
	struct hl_exposure_input input;
};

FIXTURE_SETUP(steering)
{
	hl_exposure_set(&self->exposure, HL_EXPOSURE_START_US);
	self->input = (struct hl_exposure_input){ .capacity_pages = PAGES / 4,
						  .longest_us = HL_EXPOSURE_MAX_US };
}

FIXTURE_TEARDOWN(steering)
{
}

/* The share of frames found touched, if each base page is accessed @rate times a second. */
static double touched(const struct hl_exposure *exposure, bool huge, double rate)
{
	return -expm1(-rate * (huge ? HL_HUGE_PAGES : 1) * exposure->us[huge] / 1e6);
}

/* Return: whether it still changed in the last slot. */
static bool run_slots(FIXTURE_DATA(steering) * self, bool huge, double rate)
{
	u64 samples = (u64)PAGES / (huge ? HL_HUGE_PAGES : 1) * HL_SAMPLES;
	struct hl_exposure_input input = self->input;
	struct hl_totals totals = {};
	bool changed = false;

	input.totals = &totals;
	totals.pages[HL_SLOW][huge] = PAGES;
	for (int slot = 0; slot < AMPLE_SLOTS; slot++) {
		totals.hits[HL_SLOW][huge] = samples * touched(&self->exposure, huge, rate);
		changed = hl_exposure_adapt(&self->exposure, &input);
	}
	return changed;
}

TEST_F(steering, restarts_from_the_exposure_that_found_a_hot_set)
{
	u32 decisive_us;

	self->input.decisive = true;
	run_slots(self, false, 5);
	decisive_us = self->exposure.us[HL_BASE];
	self->input.decisive = false;
	run_slots(self, false, 0.2);
	ASSERT_GT(self->exposure.us[HL_BASE], 10 * decisive_us);
	hl_exposure_restart(&self->exposure);
	EXPECT_EQ(decisive_us, self->exposure.us[HL_BASE]);
}

TEST_F(steering, settles_where_the_bit_tells_pages_apart)
{
	static const double rates[] = { 0.2, 2, 0.5 };

	for (int huge = 0; huge <= 1; huge++) {
		for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
			EXPECT_FALSE(run_slots(self, huge, rates[i]));
			EXPECT_GT(touched(&self->exposure, huge, rates[i]) * 100, 2);
			EXPECT_LT(touched(&self->exposure, huge, rates[i]) * 100, 70);
		}
	}
}

TEST_F(steering, stays_within_its_range)
{
	run_slots(self, false, 1e6);
	EXPECT_EQ(HL_EXPOSURE_MIN_US, self->exposure.us[HL_BASE]);
	run_slots(self, true, 1e6);
	EXPECT_EQ(HL_EXPOSURE_HUGE_MIN_US, self->exposure.us[HL_HUGE]);
	run_slots(self, false, 0.001);
	EXPECT_EQ(HL_EXPOSURE_MAX_US, self->exposure.us[HL_BASE]);
}

TEST_F(steering, obeys_the_callers_cap)
{
	self->input.longest_us = 2 * HL_EXPOSURE_START_US;
	run_slots(self, false, 0.001);
	EXPECT_EQ(self->input.longest_us, self->exposure.us[HL_BASE]);
}

TEST_F(steering, saturation_shortens_it)
{
	self->input.saturation = 1000;
	run_slots(self, false, 0.001);
	EXPECT_LT(self->exposure.us[HL_BASE], HL_EXPOSURE_START_US);
}

TEST_F(steering, a_hold_stops_growth_only)
{
	self->input.hold = true;
	run_slots(self, false, 0.001);
	EXPECT_EQ(HL_EXPOSURE_START_US, self->exposure.us[HL_BASE]);
	run_slots(self, false, 1e6);
	EXPECT_EQ(HL_EXPOSURE_MIN_US, self->exposure.us[HL_BASE]);
}

TEST_F(steering, faint_pages_stretch_it_once_until_a_restart)
{
	u32 pace_us;

	run_slots(self, false, 2);
	pace_us = self->exposure.us[HL_BASE];
	self->input.faint = true;
	run_slots(self, false, 2);
	EXPECT_EQ(HL_EXPOSURE_STRETCH * pace_us, self->exposure.us[HL_BASE]);
	hl_exposure_restart(&self->exposure);
	EXPECT_EQ(pace_us, self->exposure.us[HL_BASE]);
	EXPECT_FALSE(self->exposure.stretched);
}

/* Return: how many slots in a row have now been blind. */
static u32 observe(FIXTURE_DATA(steering) * self, u64 slow_rate, u64 fast_rate)
{
	struct hl_totals totals = { .rate = { [HL_SLOW] = slow_rate, [HL_FAST] = fast_rate } };

	hl_exposure_observe(&self->exposure, &totals);
	return self->exposure.blind_slots;
}

static void go_blind_at(FIXTURE_DATA(steering) * self, u32 exposure_us)
{
	hl_exposure_set(&self->exposure, exposure_us);
	observe(self, BUSY, 0);
	observe(self, 0, 0);
}

TEST_F(steering, a_slot_is_blind_below_a_sixteenth_of_the_last_rate)
{
	EXPECT_EQ(0, observe(self, 16 * BUSY, 0));
	EXPECT_EQ(0, observe(self, BUSY, 0));
	EXPECT_EQ(0, self->exposure.floor_us);
	EXPECT_EQ(1, observe(self, BUSY / 16 - 1, 0));
}

TEST_F(steering, accesses_that_change_tier_are_still_seen)
{
	observe(self, BUSY, 0);
	EXPECT_EQ(0, observe(self, 0, BUSY));
	EXPECT_EQ(0, observe(self, BUSY, 0));
}

TEST_F(steering, a_workload_that_was_hardly_busy_is_never_missed)
{
	EXPECT_EQ(0, observe(self, 0, 0));
	observe(self, BUSY - 1, 0);
	EXPECT_EQ(0, observe(self, 0, 0));
	EXPECT_EQ(0, self->exposure.floor_us);
}

TEST_F(steering, after_two_blind_slots_the_quiet_is_believed)
{
	/* The quiet rate is a busy one too, and must become the new measure. */
	observe(self, 100 * BUSY, 0);
	EXPECT_EQ(1, observe(self, BUSY, 0));
	EXPECT_EQ(2, observe(self, BUSY, 0));
	EXPECT_EQ(0, observe(self, BUSY, 0));
	EXPECT_EQ(0, observe(self, BUSY, 0));
	EXPECT_EQ(1, observe(self, 0, 0));
}

TEST_F(steering, a_good_slot_ends_a_run_of_blind_ones)
{
	for (int burst = 0; burst < 4; burst++) {
		EXPECT_EQ(0, observe(self, BUSY, 0));
		EXPECT_EQ(1, observe(self, 0, 0));
	}
}

TEST_F(steering, the_floor_is_eight_blind_exposures_up_to_32_ms)
{
	go_blind_at(self, 1500);
	EXPECT_EQ(12000, self->exposure.floor_us);
	go_blind_at(self, HL_EXPOSURE_MAX_US);
	EXPECT_EQ(HIGHEST_FLOOR_US, self->exposure.floor_us);
}

TEST_F(steering, a_blind_slot_lengthens_it_to_the_floor_and_no_further)
{
	u32 huge_us;

	go_blind_at(self, 1500);
	huge_us = self->exposure.us[HL_HUGE];
	run_slots(self, false, 0);
	EXPECT_EQ(12000, self->exposure.us[HL_BASE]);
	run_slots(self, true, 0);
	EXPECT_EQ(huge_us, self->exposure.us[HL_HUGE]);
}

TEST_F(steering, the_floor_beats_all_that_would_shorten_it)
{
	go_blind_at(self, HL_EXPOSURE_START_US);
	observe(self, BUSY, 0);
	self->input.saturation = 1000;
	self->input.hold = true;
	run_slots(self, false, 1e6);
	EXPECT_GT(self->exposure.us[HL_BASE], HIGHEST_FLOOR_US * 9 / 10);
	EXPECT_EQ(self->exposure.floor_us, self->exposure.us[HL_BASE]);
}

/* A change would keep the search from settling. */
TEST_F(steering, the_floor_wears_off_too_slowly_to_count_as_a_change)
{
	struct hl_totals totals = { .pages[HL_SLOW][HL_BASE] = PAGES,
				    .hits[HL_SLOW][HL_BASE] = PAGES * HL_SAMPLES };

	self->input.totals = &totals;
	go_blind_at(self, HIGHEST_FLOOR_US);
	for (int slot = 0; slot < 4 * AMPLE_SLOTS; slot++) {
		observe(self, BUSY, 0);
		ASSERT_FALSE(hl_exposure_adapt(&self->exposure, &self->input));
	}
	EXPECT_EQ(HL_EXPOSURE_MIN_US, self->exposure.us[HL_BASE]);
}

TEST(saturation_counts_only_pages_that_were_hot)
{
	static struct hl_census census;

	census.cohorts[HL_ON_SLOW][HL_BASE][0].frames = PAGES;
	census.cohorts[HL_ON_CLEAN][HL_BASE][hl_heat_bin(4 * HL_HEAT_READ)] =
		(struct hl_cohort){ .frames = PAGES, .hits = PAGES / 2 * HL_SAMPLES };
	EXPECT_NEAR(500, hl_exposure_saturation(&census), 0.01);
}

TEST(only_a_slow_workload_with_missed_pages_gets_the_longest)
{
	static struct hl_census census;
	struct hl_cohort *warm = &census.cohorts[HL_ON_SLOW][HL_BASE][hl_heat_bin(HL_HEAT_READ)];

	*warm = (struct hl_cohort){ .frames = PAGES };
	EXPECT_EQ(HL_EXPOSURE_MAX_US, hl_exposure_longest_us(&census));
	warm->hits = PAGES / 4 * HL_SAMPLES;
	EXPECT_EQ(2 * HL_EXPOSURE_MAX_US, hl_exposure_longest_us(&census));
	warm->hits = PAGES * HL_SAMPLES;
	EXPECT_EQ(HL_EXPOSURE_MAX_US, hl_exposure_longest_us(&census));
}

TEST_F(steering, a_survey_ends_a_stretch_and_allows_none)
{
	u32 pace_us;

	run_slots(self, false, 2);
	pace_us = self->exposure.us[HL_BASE];
	self->input.faint = true;
	run_slots(self, false, 2);
	self->input.unstretched = true;
	run_slots(self, false, 2);
	EXPECT_EQ(pace_us, self->exposure.us[HL_BASE]);
}

TEST_HARNESS_MAIN
