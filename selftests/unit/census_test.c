// SPDX-License-Identifier: GPL-2.0
/* From samples to cohorts, their worth, the what-if curve and changes of pattern. */
#include "policy/change.h"
#include "policy/curve.h"
#include "policy/tally.h"
#include "support.h"

#define FRAMES 30000
#define FAST_FRAMES 10000
#define EARLY_S .01
#define LATE_S .2

static const u64 exposures_ns[HL_SIZES][HL_READS] = { { LATE_S * 1e9, EARLY_S * 1e9 },
						      { LATE_S * 1e9 / 512, EARLY_S * 1e9 / 512 } };
static struct hl_census census;
static struct hl_frame frames[FRAMES];
static double rates[FRAMES];
static bool writes[FRAMES];

FIXTURE(census) {
};

FIXTURE_SETUP(census)
{
	srand48(1);
	hl_census_init(&census, 0);
	hl_census_weigh(&census, 1, 100);
}

FIXTURE_TEARDOWN(census)
{
}

static enum hl_tier tier_of(u32 frame)
{
	return frame < FAST_FRAMES ? HL_FAST : HL_SLOW;
}

/* Every tenth frame, from @first on. */
static void heat_a_tenth(u32 first, double hot, double cold)
{
	for (u32 i = 0; i < FRAMES; i++)
		rates[i] = i % 10 == first ? hot : cold;
}

static void sample(u32 first, u32 stride)
{
	struct hl_neighbour neighbour = {};

	for (u32 i = first; i < FRAMES; i += stride) {
		double wait_s = -log(drand48()) / rates[i];

		if (wait_s < EARLY_S)
			hl_tally_early(&census, &frames[i], tier_of(i));
		hl_tally_late(&census, &neighbour, &frames[i], tier_of(i), wait_s < LATE_S,
			      writes[i]);
	}
}

static void end_pass(bool offer_all)
{
	hl_census_end_pass(&census, exposures_ns, offer_all);
	census.pass = hl_next_tag(census.pass);
	hl_census_weigh(&census, census.heat_passes + 1, census.write_percent);
}

static void run_passes(int count)
{
	while (count--) {
		sample(0, 1);
		end_pass(false);
	}
}

static u64 demand_above(double rate)
{
	u64 pages = 0;

	for (u32 band = hl_rate_band(rate * HL_RATE_ONE); band < HL_RATE_BANDS; band++)
		pages += census.totals.demand[band][HL_BASE];
	return pages;
}

static u64 supply_below(double rate)
{
	u64 pages = 0;

	for (u32 band = 0; band < hl_rate_band(rate * HL_RATE_ONE); band++)
		pages += census.totals.supply[band];
	return pages;
}

/* Of the accesses, that so many of the hottest pages get. */
static double what_if(u64 pages)
{
	struct hl_curve curve = {};
	double served = 0, all = 0;

	hl_curve_add_census(&curve, &census);
	for (int band = HL_BANDS; band--;) {
		u64 taken = min(pages, curve.bands[band].pages);

		served += taken ? (double)curve.bands[band].rate * taken / curve.bands[band].pages :
				  0;
		all += curve.bands[band].rate;
		pages -= taken;
	}
	return served / all;
}

TEST_F(census, a_hot_tenth_is_wanted_and_the_rest_is_offered)
{
	heat_a_tenth(0, 90, 1);
	run_passes(8);
	EXPECT_NEAR(2000, demand_above(10), .05);
	EXPECT_NEAR(9000, supply_below(20), .05);
	EXPECT_NEAR(2000 * 90 + 18000, census.totals.rate[HL_SLOW] / HL_RATE_ONE, .1);
	EXPECT_NEAR(.91, what_if(FRAMES / 10), .05);
}

TEST_F(census, luck_is_not_taken_for_skew)
{
	heat_a_tenth(0, 5, 5);
	run_passes(12);
	EXPECT_LT(demand_above(7), FRAMES / 200);
	EXPECT_LT(supply_below(4), FRAMES / 200);
	EXPECT_NEAR(.25, what_if(FRAMES / 4), .1);
}

TEST_F(census, a_tail_of_pages_that_are_visited_seconds_apart_is_ranked)
{
	heat_a_tenth(0, .5, .02);
	run_passes(HL_HEAT_PASSES);
	EXPECT_GT(what_if(FRAMES / 10), .55);
}

TEST_F(census, one_access_is_never_enough)
{
	heat_a_tenth(0, 1000, 0);
	run_passes(1);
	EXPECT_EQ(0, demand_above(.01));
	heat_a_tenth(1, 1000, 0);
	run_passes(1);
	EXPECT_EQ(0, demand_above(.01));
	run_passes(1);
	EXPECT_EQ(2000, demand_above(10));
}

TEST_F(census, a_scan_that_is_met_twice_in_one_place_makes_nothing_there_hot)
{
	census.concurrent_slices = 8;
	for (u32 i = 0; i < FRAMES; i++)
		rates[i] = i < FRAMES - FAST_FRAMES ? 0 : 1e6;
	run_passes(2);
	EXPECT_EQ(0, supply_below(1 / LATE_S / 4));
	EXPECT_EQ(0, demand_above(1 / EARLY_S));
	/* What stays hot is believed in the end. */
	run_passes(HL_HEAT_PASSES);
	EXPECT_EQ(FAST_FRAMES, demand_above(1 / LATE_S));
}

TEST_F(census, a_dry_run_is_offered_the_hot_pages_that_the_pass_missed)
{
	heat_a_tenth(0, 5, 0);
	run_passes(8);
	EXPECT_LT(demand_above(2), 1400);
	sample(0, 1);
	end_pass(true);
	EXPECT_GT(demand_above(2), 1900);
}

TEST_F(census, writes_are_worth_their_weight)
{
	hl_census_weigh(&census, 1, 400);
	heat_a_tenth(0, 20, 20);
	for (u32 i = 0; i < FRAMES; i += 2)
		writes[i] = true;
	run_passes(6);
	EXPECT_NEAR(10000, demand_above(30), .15);
}

TEST_F(census, a_page_that_several_map_counts_once_and_takes_their_best_sample)
{
	for (int mapper = 0; mapper < 3; mapper++) {
		heat_a_tenth(mapper, 1e6, 0);
		sample(0, 1);
	}
	end_pass(false);
	EXPECT_EQ(FAST_FRAMES, hl_totals_pages(&census.totals, HL_FAST));
	EXPECT_EQ(FAST_FRAMES * 3 / 10, census.totals.hit_pages[HL_FAST]);
}

TEST_F(census, pages_that_move_in_mid_pass_are_counted_where_they_went)
{
	sample(0, 1);
	hl_tally_moved(&census, &frames[0], HL_FAST);
	end_pass(false);
	EXPECT_EQ(FAST_FRAMES - 1, hl_totals_pages(&census.totals, HL_FAST));
	EXPECT_EQ(FAST_FRAMES - 1, supply_below(1e6));
}

TEST_F(census, frames_that_cannot_move_are_counted_and_not_offered)
{
	frames[0].stuck = true;
	frames[1].apart = true;
	hl_tally_fixed(&census, &frames[2], HL_FAST);
	run_passes(1);
	EXPECT_EQ(FAST_FRAMES, hl_totals_pages(&census.totals, HL_FAST));
	EXPECT_EQ(FAST_FRAMES - 3, supply_below(1e6));
	census.unstick = true;
	run_passes(1);
	EXPECT_EQ(FAST_FRAMES - 1, supply_below(1e6));
}

TEST_F(census, a_victim_that_is_hit_is_rescued)
{
	frames[0].victim = true;
	frames[1].victim = true;
	writes[2] = true;
	heat_a_tenth(0, 1e6, 0);
	run_passes(1);
	EXPECT_EQ(1, census.rescued_pages);
	EXPECT_EQ(1, census.totals.list_pages[HL_VICTIM_LIST]);
	EXPECT_EQ(1, census.totals.list_pages[HL_DIRTY_LIST]);
	EXPECT_EQ(FAST_FRAMES - 2, census.totals.list_pages[HL_CLEAN_LIST]);
}

TEST_F(census, a_frame_that_passes_stop_meeting_is_forgotten)
{
	run_passes(1);
	EXPECT_TRUE(hl_census_knows(&census, &frames[0]));
	end_pass(false);
	EXPECT_FALSE(hl_census_knows(&census, &frames[0]));
}

#define SLICES 7

/* Return: the first slice of a pass that showed a change, or SLICES. */
static int slices_until_change(struct hl_change *change)
{
	struct hl_outturn outturn;
	int first = SLICES;

	change->taken = (struct hl_outturn){};
	for (int slice = 0; slice < SLICES; slice++) {
		sample(slice, SLICES);
		hl_census_outturn(&census, HL_BASE, &outturn);
		if (hl_change_is_seen(change, &outturn, false))
			first = min(first, slice);
	}
	end_pass(false);
	return first;
}

TEST_F(census, a_steady_pattern_shows_no_change_and_a_shift_shows_in_the_first_slice)
{
	struct hl_change change = {};

	heat_a_tenth(0, 90, 1);
	run_passes(6);
	for (int pass = 0; pass < 20; pass++)
		ASSERT_EQ(SLICES, slices_until_change(&change));
	/* Only the slow tier's hot pages are others now. */
	for (u32 i = FAST_FRAMES; i < FRAMES; i++)
		rates[i] = i % 10 < 3 ? 90 : 1;
	EXPECT_EQ(0, slices_until_change(&change));
}

TEST_F(census, a_shift_is_a_change_and_a_quicker_pace_is_none)
{
	struct hl_change change = {};

	for (u32 i = 0; i < FRAMES; i++)
		rates[i] = i < FAST_FRAMES / 3 ? 30 : .5;
	run_passes(6);
	for (u32 i = 0; i < FRAMES; i++)
		rates[i] *= 2;
	EXPECT_EQ(SLICES, slices_until_change(&change));
	for (u32 i = 0; i < FRAMES; i++)
		rates[i] = i > FRAMES - FAST_FRAMES / 3 ? 60 : 1;
	EXPECT_EQ(0, slices_until_change(&change));
}

TEST_HARNESS_MAIN
