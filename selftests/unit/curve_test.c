// SPDX-License-Identifier: GPL-2.0
/* The curve of the accesses, from sampled slots whose true skew is known. */
#include "machine.h"
#include "policy/curve.h"

#define PAGES (HL_TIERS * FRAMES)
#define SLOTS 10

static struct machine machine;

/* Every @stride-th page gets @hot accesses in an exposure, and the others @cold. */
static void run_slots(u32 stride, double hot, double cold)
{
	srand48(1);
	machine_init(&machine);
	for (int slot = 0; slot < SLOTS; slot++) {
		for (u32 page = 0; page < PAGES; page++) {
			struct hl_frame *frame = &machine.frames[page / FRAMES][page % FRAMES];

			frame->known = true;
			frame->hits = chance(1 - exp(page % stride ? -cold : -hot)) * HL_SAMPLES;
		}
		machine_reset_plan(&machine);
		machine_run_slot(&machine);
	}
}

static struct hl_curve curve_of_machine(void)
{
	struct hl_curve curve = {};

	for (int owner = 0; owner < OWNERS; owner++)
		hl_curve_add_census(&curve, &machine.censuses[owner]);
	return curve;
}

static double share_of_hottest(double pages)
{
	struct hl_curve curve = curve_of_machine();
	double served = 0, all = 0;

	for (int i = HL_BANDS - 1; i >= 0; i--) {
		const struct hl_band *band = &curve.bands[i];
		double taken = fmin(pages, band->pages);

		served += taken ? band->rate * taken / band->pages : 0;
		all += band->rate;
		pages -= taken;
	}
	return served / all;
}

TEST(a_hot_tenth_is_found_on_either_tier)
{
	run_slots(10, 2, 2.0 / 81);
	EXPECT_NEAR(0.45, share_of_hottest(PAGES / 20.0), 0.05);
	EXPECT_NEAR(0.9, share_of_hottest(PAGES / 10.0), 0.03);
	EXPECT_NEAR(0.9 + 0.1 * 4 / 9, share_of_hottest(PAGES / 2.0), 0.02);
}

/* Ranked by their own samples, a quarter of these pages would seem to take all accesses. */
TEST(luck_is_not_taken_for_skew)
{
	run_slots(1, 0.25, 0);
	EXPECT_NEAR(0.25, share_of_hottest(PAGES / 4.0), 0.08);
}

TEST(bands_hold_every_page_in_order_of_rate)
{
	u64 pages = 0, previous = 0;
	struct hl_curve curve;

	run_slots(3, 1.5, 0.1);
	curve = curve_of_machine();
	for (int i = 0; i < HL_BANDS; i++) {
		if (!curve.bands[i].pages)
			continue;
		EXPECT_LE(previous, curve.bands[i].rate / curve.bands[i].pages);
		previous = curve.bands[i].rate / curve.bands[i].pages;
		pages += curve.bands[i].pages;
	}
	EXPECT_EQ(PAGES, pages);
}

static double saturated_share(void)
{
	struct hl_curve curve = curve_of_machine();
	double saturated = 0, all = 0;

	for (int i = 0; i < HL_BANDS; i++) {
		saturated += curve.bands[i].saturated_rate;
		all += curve.bands[i].rate;
	}
	return saturated / all;
}

TEST(a_rate_that_is_too_high_to_count_is_marked)
{
	run_slots(10, 2, 2.0 / 81);
	EXPECT_GT(5, (int)(100 * saturated_share()));
	run_slots(50, 40, 0.1);
	EXPECT_LT(40, (int)(100 * saturated_share()));
}

TEST(huge_pages_count_whole)
{
	struct hl_curve curve;

	machine_init(&machine);
	machine.frames[HL_SLOW][0] = (struct hl_frame){ .known = 1, .seen = 1, .huge = 1 };
	machine.frames[HL_FAST][0] = (struct hl_frame){ .known = 1, .seen = 1 };
	machine_run_slot(&machine);
	curve = curve_of_machine();
	EXPECT_EQ(HL_HUGE_PAGES + 1, curve.bands[0].pages);
	EXPECT_EQ(HL_HUGE_PAGES, curve.bands[0].huge_pages);
}

TEST(saturation_is_that_of_the_hot_set_however_many_are_warm)
{
	run_slots(10, 40, 0.5);
	EXPECT_LT(970, hl_curve_saturation(&machine.censuses[0]));
	run_slots(50, 40, 0.3);
	EXPECT_LT(970, hl_curve_saturation(&machine.censuses[0]));
	run_slots(10, 1, 0.0125);
	EXPECT_NEAR(632, hl_curve_saturation(&machine.censuses[0]), 0.1);
}

TEST(a_handful_of_busy_pages_is_no_saturation)
{
	run_slots(PAGES / 64, 40, 0.02);
	EXPECT_GT(750, hl_curve_saturation(&machine.censuses[0]));
}

TEST(the_plan_says_what_it_evicts_and_why)
{
	const struct hl_frame idle = { .known = 1, .seen = 1 };

	machine_init(&machine);
	for (u32 i = 0; i < 1000; i++) {
		machine.frames[HL_SLOW][i] = idle;
		machine.frames[HL_SLOW][i].heat = 4 * HL_HEAT_READ - 4;
		machine.frames[HL_SLOW][i].hits = HL_SAMPLES;
		machine.frames[HL_FAST][i] = idle;
		machine.frames[HL_FAST][1000 + i] = idle;
		machine.frames[HL_FAST][1000 + i].owner = 1;
	}
	machine.claims[1] = (struct hl_claim){ .limit_pages = 700, .trim = true };
	machine_run_slot(&machine);
	EXPECT_EQ(300, machine.claims[1].trim_pages);
	EXPECT_EQ(1000, machine.claims[0].promote_pages);
	EXPECT_EQ(700, machine.claims[0].displace_pages);
}

TEST(a_dry_plan_counts_the_hot_pages_that_the_slot_missed)
{
	struct hl_census *by_owner[OWNERS];

	machine_init(&machine);
	for (u32 i = 0; i < FRAMES; i++) {
		machine.frames[HL_SLOW][i] = (struct hl_frame){ .known = 1 };
		machine.frames[HL_SLOW][i].heat = i < 1000 ? HL_HEAT_READ : 0;
		machine.frames[HL_SLOW][i].hits = i < 250 ? HL_SAMPLES : 0;
	}
	machine_count(&machine, by_owner);
	hl_census_offer_all(&machine.censuses[0]);
	machine.plan.room_pages = FRAMES;
	machine_plan(&machine);
	EXPECT_EQ(1000, machine.claims[0].promote_pages);
}

TEST_HARNESS_MAIN
