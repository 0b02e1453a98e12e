// SPDX-License-Identifier: GPL-2.0
/* Which frames the policy chooses, in set scenes and over many slots of sampled access. */
#include "machine.h"

#define GROUP 1024
#define STEADY (4 * HL_HEAT_READ - 4) /* the heat of a page that is read in every slot */

#define IDLE(...) ((struct hl_frame){ .known = 1, .seen = 1, __VA_ARGS__ })
#define HOT(...) IDLE(.heat = STEADY, .hits = HL_SAMPLES, __VA_ARGS__)

static struct machine machine;

FIXTURE(scene) {
};

FIXTURE_SETUP(scene)
{
	srand48(1);
	machine_init(&machine);
}

FIXTURE_TEARDOWN(scene)
{
}

static void fill_group(enum hl_tier tier, u32 group, struct hl_frame like)
{
	for (u32 i = 0; i < GROUP; i += hl_frame_pages(&like))
		machine.frames[tier][group * GROUP + i] = like;
}

static u32 leaving_from(enum hl_tier tier, u32 group)
{
	u32 frames = 0;

	for (u32 i = 0; i < leaving_count(&machine, tier); i++)
		frames += leaving_index(&machine, tier, i) / GROUP == group;
	return frames;
}

TEST_F(scene, hot_pages_take_free_room_before_victims)
{
	fill_group(HL_SLOW, 0, HOT());
	fill_group(HL_FAST, 0, IDLE());
	machine.plan.room_pages = 1000;
	machine_run_slot(&machine);
	EXPECT_EQ(GROUP, machine.plan.promotions);
	EXPECT_EQ(GROUP - 1000, machine.plan.victims);
}

TEST_F(scene, hints_are_lent_cold_frames_only)
{
	fill_group(HL_FAST, 0, HOT());
	fill_group(HL_FAST, 1, IDLE());
	for (u32 i = 0; i < GROUP; i++)
		machine.frames[HL_FAST][2 * GROUP + i] =
			IDLE(.heat = HL_HEAT_TWO_READS, .hits = i % 2 * HL_SAMPLES);
	machine.plan.loan_pages = 3 * GROUP;
	machine_run_slot(&machine);
	EXPECT_EQ(GROUP, machine.plan.lent_pages);
	EXPECT_EQ(GROUP, machine.plan.victims);
	EXPECT_EQ(GROUP, leaving_from(HL_FAST, 1));
	EXPECT_EQ(2 * GROUP, hl_census_hot_pages(&machine.censuses[0]));
}

TEST(a_gain_is_faint_if_it_matters_and_is_mostly_from_pages_seldom_hit)
{
	struct hl_claim claim = { .penalty = 6400, .gain = 101, .promote_pages = 100 };

	claim.faint_pages = 51;
	EXPECT_TRUE(hl_plan_is_faint(&claim));
	claim.faint_pages = 50;
	EXPECT_FALSE(hl_plan_is_faint(&claim));
	claim.faint_pages = 100;
	claim.gain = 100;
	EXPECT_FALSE(hl_plan_is_faint(&claim));
}

TEST_F(scene, huge_pages_swap_whole_unless_held_for_a_survey)
{
	for (int held = 0; held <= 1; held++) {
		machine_init(&machine);
		fill_group(HL_SLOW, 0, HOT(.huge = 1));
		fill_group(HL_FAST, 0, IDLE());
		machine.claims[0].hold_huge = held;
		machine_run_slot(&machine);
		EXPECT_EQ(held ? 0 : GROUP / HL_HUGE_PAGES, machine.plan.promotions);
		EXPECT_EQ(held ? 0 : GROUP, machine.plan.victims);
	}
}

TEST_F(scene, victims_are_clean_and_old_first)
{
	/* In the reverse of the right order, so that the order of frames cannot pass for it. */
	fill_group(HL_FAST, 0, IDLE(.dirty = 1, .heat = STEADY));
	fill_group(HL_FAST, 1, IDLE(.dirty = 1));
	fill_group(HL_FAST, 2, IDLE(.heat = STEADY));
	fill_group(HL_FAST, 3, IDLE());
	machine.plan.watermark_pages = 4 * GROUP;
	machine_run_slot(&machine);
	ASSERT_EQ(4 * GROUP, machine.plan.victims);
	for (u32 i = 0; i < 4 * GROUP; i++)
		ASSERT_EQ(3 - i / GROUP, leaving_index(&machine, HL_FAST, i) / GROUP);
}

TEST_F(scene, victims_are_refilled_up_to_the_watermark)
{
	for (s64 room = -100; room <= 400; room += 100) {
		machine_init(&machine);
		fill_group(HL_FAST, 0, IDLE());
		machine.plan.watermark_pages = 300;
		machine.plan.room_pages = room;
		machine_run_slot(&machine);
		EXPECT_EQ(room < 300 ? 300 - room : 0, machine.lists.victim_pages);
	}
}

TEST_F(scene, a_victim_that_turns_hot_is_rescued)
{
	u32 index;

	fill_group(HL_FAST, 0, IDLE());
	machine.plan.watermark_pages = 100;
	machine_run_slot(&machine);
	ASSERT_EQ(100, machine.plan.victims);
	index = leaving_index(&machine, HL_FAST, 0);

	machine.frames[HL_FAST][index].hits = HL_SAMPLES;
	machine_reset_plan(&machine);
	machine.plan.watermark_pages = 100;
	machine_run_slot(&machine);
	EXPECT_FALSE(!!machine.frames[HL_FAST][index].victim);
	EXPECT_EQ(1, machine.lists.rescued_pages);
	EXPECT_EQ(100, machine.lists.victim_pages);
}

TEST_F(scene, the_threshold_gates_promotion)
{
	u32 heat = hl_frame_next_heat(&HOT(), HL_HEAT_READ);

	for (int over = 0; over <= 1; over++) {
		machine_init(&machine);
		fill_group(HL_SLOW, 0, HOT());
		machine.plan.room_pages = GROUP;
		machine.threshold = heat + over;
		machine_run_slot(&machine);
		EXPECT_EQ(over ? 0 : GROUP, machine.plan.promotions);
		EXPECT_EQ(over, hl_plan_matters(&machine.claims[0], machine.claims[0].withheld));
	}
}

TEST_F(scene, a_move_that_cannot_repay_itself_is_not_made)
{
	fill_group(HL_SLOW, 0, HOT());
	machine.plan.room_pages = GROUP;
	machine.costs.payback_exposures = 1;
	machine_run_slot(&machine);
	EXPECT_EQ(0, machine.plan.promotions);
}

TEST_F(scene, at_its_limit_an_owner_swaps_with_itself)
{
	fill_group(HL_SLOW, 0, HOT());
	fill_group(HL_FAST, 0, IDLE(.dirty = 1));
	fill_group(HL_FAST, 1, IDLE(.owner = 1));
	machine.plan.room_pages = GROUP;
	machine.claims[0].limit_pages = GROUP;
	machine_run_slot(&machine);
	EXPECT_EQ(GROUP, machine.plan.promotions);
	EXPECT_EQ(GROUP, leaving_from(HL_FAST, 0));
	EXPECT_EQ(0, leaving_from(HL_FAST, 1));
}

TEST_F(scene, trimming_stops_at_the_limit_and_takes_hot_pages_last)
{
	fill_group(HL_FAST, 0, HOT());
	fill_group(HL_FAST, 1, IDLE());
	machine.claims[0].limit_pages = GROUP - 100;
	machine.claims[0].trim = true;
	machine_run_slot(&machine);
	EXPECT_EQ(100, leaving_from(HL_FAST, 0));
	EXPECT_EQ(GROUP, leaving_from(HL_FAST, 1));
}

TEST_F(scene, an_owner_gets_its_minimum_from_an_equally_hot_neighbour)
{
	fill_group(HL_SLOW, 0, HOT());
	fill_group(HL_FAST, 0, HOT(.owner = 1));
	machine.claims[0].min_pages = 300;
	machine_run_slot(&machine);
	EXPECT_EQ(300, machine.plan.promotions);
	EXPECT_EQ(300, machine.plan.victims);
}

/* A blind slot makes a minimum of all that an account has, even past its limit. */
TEST_F(scene, a_minimum_above_the_limit_entitles_to_the_limit)
{
	fill_group(HL_SLOW, 0, HOT());
	fill_group(HL_FAST, 0, HOT(.owner = 1));
	machine.claims[0].min_pages = 300;
	machine.claims[0].limit_pages = 200;
	machine_run_slot(&machine);
	EXPECT_EQ(200, machine.plan.promotions);
	EXPECT_EQ(200, machine.plan.victims);
}

TEST_F(scene, pages_below_the_deepest_hit_are_unused)
{
	fill_group(HL_FAST, 0, HOT());
	fill_group(HL_FAST, 1, IDLE());
	fill_group(HL_SLOW, 0, IDLE());
	/* A stray access does not make the rest of its cohort used. */
	machine.frames[HL_FAST][GROUP].hits = HL_SAMPLES;
	machine_run_slot(&machine);
	EXPECT_EQ(GROUP, hl_census_unused_pages(&machine.censuses[0]));
}

TEST_F(scene, the_benefit_is_what_moves_saved_less_their_cost)
{
	const struct hl_costs *costs = &machine.costs;
	double saved_ns = log(GROUP + 1) * costs->payback_exposures *
			  (costs->slow_read_ns - costs->fast_read_ns);
	double fetch_ns = hl_cost_move_ns(costs, HL_ON_SLOW, false);
	double evict_ns = hl_cost_move_ns(costs, HL_ON_CLEAN, false);

	fill_group(HL_FAST, 0, HOT(.fresh = 1));
	fill_group(HL_SLOW, 0, IDLE(.fresh = 1));
	machine_run_slot(&machine);
	EXPECT_NEAR(GROUP * (saved_ns - fetch_ns - evict_ns),
		    hl_cost_benefit_ns(costs, &machine.censuses[0]), 0.002);

	fill_group(HL_FAST, 0, IDLE(.fresh = 1));
	fill_group(HL_SLOW, 0, HOT(.fresh = 1));
	machine_run_slot(&machine);
	EXPECT_NEAR(GROUP * (-saved_ns - fetch_ns - evict_ns),
		    hl_cost_benefit_ns(costs, &machine.censuses[0]), 0.002);
}

/* What a program does to a page. It follows the page when that moves. */
struct habit {
	double touched; /* the chance in one exposure */
	bool writes;
	bool marked; /* the test asks where it ends up */
};

static struct habit habits[HL_TIERS][FRAMES];

static void populate(enum hl_tier tier, u32 first, u32 count, struct habit habit)
{
	for (u32 i = first; i < first + count; i++) {
		habits[tier][i] = habit;
		machine.frames[tier][i] = IDLE();
	}
}

static void sample(struct hl_frame *frame, const struct habit *habit)
{
	frame->seen = frame->known;
	if (!chance(habit->touched))
		return;
	frame->hits = HL_SAMPLES;
	frame->written = habit->writes;
	frame->dirty |= habit->writes;
}

static void swap_pages(u32 slow, u32 fast)
{
	u32 slow_heat = machine.frames[HL_SLOW][slow].heat;
	struct habit habit = habits[HL_SLOW][slow];

	machine.frames[HL_SLOW][slow] =
		IDLE(.heat = machine.frames[HL_FAST][fast].heat, .fresh = 1);
	machine.frames[HL_FAST][fast] = IDLE(.heat = slow_heat, .fresh = 1);
	habits[HL_SLOW][slow] = habits[HL_FAST][fast];
	habits[HL_FAST][fast] = habit;
}

/* Return: the swaps made, all that were planned, on a full fast tier. */
static u32 run_slots(u32 slots)
{
	u32 swaps = 0;

	while (slots--) {
		for (int tier = 0; tier < HL_TIERS; tier++)
			for (u32 i = 0; i < FRAMES; i++)
				sample(&machine.frames[tier][i], &habits[tier][i]);
		machine_reset_plan(&machine);
		machine_run_slot(&machine);
		for (u32 i = 0; i < machine.plan.promotions; i++)
			swap_pages(leaving_index(&machine, HL_SLOW, i),
				   leaving_index(&machine, HL_FAST, i));
		swaps += machine.plan.promotions;
	}
	return swaps;
}

static u32 marked_fast_pages(void)
{
	u32 pages = 0;

	for (u32 i = 0; i < FRAMES; i++)
		pages += habits[HL_FAST][i].marked;
	return pages;
}

TEST_F(scene, a_hot_set_comes_in_with_few_spare_moves_and_stays)
{
	populate(HL_FAST, 0, 2 * GROUP, (struct habit){ .touched = 0.02 });
	populate(HL_SLOW, 0, FRAMES, (struct habit){ .touched = 0.02 });
	populate(HL_SLOW, GROUP, GROUP, (struct habit){ .touched = 0.7, .marked = true });
	EXPECT_LE(run_slots(12), GROUP * 5 / 4);
	EXPECT_GE(marked_fast_pages(), GROUP * 95 / 100);
	EXPECT_LE(run_slots(12), GROUP / 20);
}

TEST_F(scene, uniform_access_plans_almost_no_swap)
{
	static const double chances[] = { 0.05, 0.15, 0.5, 0.9, 1 };

	for (size_t i = 0; i < ARRAY_SIZE(chances); i++) {
		populate(HL_FAST, 0, FRAMES / 3, (struct habit){ .touched = chances[i] });
		populate(HL_SLOW, 0, FRAMES, (struct habit){ .touched = chances[i] });
		EXPECT_LE(run_slots(20), FRAMES / 100);
	}
}

/* Return: how much of the written set displaced a set that is read as often. */
static u32 written_set_gains(u32 write_slowdown)
{
	machine.costs.slow_write_ns = write_slowdown * machine.costs.slow_read_ns;
	populate(HL_FAST, 0, 2 * GROUP, (struct habit){ .touched = 0.5 });
	populate(HL_SLOW, 0, 2 * GROUP,
		 (struct habit){ .touched = 0.5, .writes = true, .marked = true });
	run_slots(20);
	return marked_fast_pages() * 100 / (2 * GROUP);
}

TEST_F(scene, a_written_set_beats_a_read_set_only_if_writes_are_slower)
{
	EXPECT_LE(written_set_gains(1), 2);
	EXPECT_GE(written_set_gains(3), 90);
}

TEST_HARNESS_MAIN
