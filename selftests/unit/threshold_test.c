// SPDX-License-Identifier: GPL-2.0
/* Each branch of HSCC's Algorithm 1, then the bounds and the way back that it lacks. */
#include "policy/frame.h"
#include "policy/threshold.h"
#include "support.h"

#define START (HL_THRESHOLD_FLOOR + 2 * HL_THRESHOLD_STEP)
#define UP (START + HL_THRESHOLD_STEP)
#define DOWN (START - HL_THRESHOLD_STEP)
#define HOTNESS 1000
#define HOTTER (HOTNESS + 1)
#define COLDER (HOTNESS - 1)
#define PRESSURE 70
#define ROOMY (PRESSURE - 1)

static struct hl_threshold_input slot_of(u32 utilisation, s64 benefit_ns, u64 hotness)
{
	return (struct hl_threshold_input){ .hotness = hotness,
					    .benefit_ns = benefit_ns,
					    .utilisation_percent = utilisation,
					    .utilisation_threshold = PRESSURE,
					    .write_heat = HL_HEAT_READ };
}

static u32 adjust(struct hl_threshold *threshold, struct hl_threshold_input slot)
{
	hl_threshold_adjust(threshold, &slot);
	return threshold->value;
}

static u32 after_slot(u32 value, bool rose, struct hl_threshold_input slot)
{
	struct hl_threshold threshold = { .value = value, .rose = rose, .hotness = HOTNESS };

	return adjust(&threshold, slot);
}

/* Every way into the hill climb. */
FIXTURE(climb) {
};

FIXTURE_VARIANT(climb) {
	u32 utilisation;
	s64 benefit_ns;
};

FIXTURE_VARIANT_ADD(climb, with_room) {
	ROOMY, 1
};

FIXTURE_VARIANT_ADD(climb, with_room_at_a_loss) {
	ROOMY, -1
};

FIXTURE_VARIANT_ADD(climb, under_pressure_at_a_gain) {
	PRESSURE, 1
};

FIXTURE_VARIANT_ADD(climb, under_pressure_breaking_even) {
	PRESSURE, 0
};

FIXTURE_SETUP(climb)
{
}

FIXTURE_TEARDOWN(climb)
{
}

#define SLOT(hotness) slot_of(variant->utilisation, variant->benefit_ns, hotness)

TEST_F(climb, repeats_a_step_that_made_the_fast_tier_hotter)
{
	EXPECT_EQ(UP, after_slot(START, true, SLOT(HOTTER)));
	EXPECT_EQ(DOWN, after_slot(START, false, SLOT(HOTTER)));
}

TEST_F(climb, reverses_a_step_that_did_not)
{
	EXPECT_EQ(DOWN, after_slot(START, true, SLOT(COLDER)));
	EXPECT_EQ(UP, after_slot(START, false, SLOT(COLDER)));
	EXPECT_EQ(DOWN, after_slot(START, true, SLOT(HOTNESS)));
	EXPECT_EQ(UP, after_slot(START, false, SLOT(HOTNESS)));
}

TEST(each_slot_is_judged_against_the_one_before)
{
	struct hl_threshold threshold;

	hl_threshold_init(&threshold, START);
	EXPECT_EQ(DOWN, adjust(&threshold, slot_of(ROOMY, 0, 100)));
	EXPECT_EQ(START, adjust(&threshold, slot_of(ROOMY, 0, 50)));
	EXPECT_EQ(UP, adjust(&threshold, slot_of(ROOMY, 0, 60)));
	EXPECT_EQ(START, adjust(&threshold, slot_of(ROOMY, 0, 55)));
}

TEST(a_loss_under_pressure_doubles_it)
{
	EXPECT_EQ(2 * START, after_slot(START, false, slot_of(PRESSURE, -1, HOTTER)));
	EXPECT_EQ(2 * START, after_slot(START, true, slot_of(100, -1, COLDER)));
}

TEST(a_loss_with_evictions_more_than_doubles_it)
{
	struct hl_threshold_input slot = slot_of(PRESSURE, -1, HOTTER);

	slot.evicted = true;
	EXPECT_GT(after_slot(START, false, slot), 2 * START);
}

TEST(throttling_counts_as_a_rise)
{
	struct hl_threshold threshold;

	hl_threshold_init(&threshold, START);
	adjust(&threshold, slot_of(PRESSURE, -1, HOTNESS));
	EXPECT_LT(adjust(&threshold, slot_of(PRESSURE, 0, COLDER)), 2 * START);
}

TEST(the_ceiling_rises_with_the_heat_of_writes)
{
	struct hl_threshold_input slot = slot_of(PRESSURE, -1, HOTNESS);

	EXPECT_EQ(HL_THRESHOLD_CEILING, after_slot(HL_THRESHOLD_CEILING, true, slot));
	slot.write_heat = HL_HEAT_READ / 2;
	EXPECT_EQ(HL_THRESHOLD_CEILING, after_slot(HL_THRESHOLD_CEILING, true, slot));
	slot.write_heat = 3 * HL_HEAT_READ;
	EXPECT_EQ(3 * HL_THRESHOLD_CEILING, after_slot(2 * HL_THRESHOLD_CEILING, true, slot));
}

TEST(climbing_stops_at_its_limit_and_at_the_floor)
{
	struct hl_threshold rising = { .value = START, .rose = true };
	struct hl_threshold falling = { .value = START };

	for (u64 hotness = 1; hotness < 100; hotness++) {
		adjust(&rising, slot_of(ROOMY, 0, hotness));
		adjust(&falling, slot_of(ROOMY, 0, hotness));
	}
	EXPECT_EQ(HL_THRESHOLD_CLIMB_LIMIT, rising.value);
	EXPECT_EQ(HL_THRESHOLD_FLOOR, falling.value);
}

TEST(the_bounds_stop_one_read_and_pass_steady_reads)
{
	struct hl_frame frame = { .hits = HL_SAMPLES };

	EXPECT_LT(hl_frame_next_heat(&frame, HL_HEAT_READ), HL_THRESHOLD_FLOOR);
	for (int slot = 0; slot < 16; slot++)
		frame.heat = hl_frame_next_heat(&frame, HL_HEAT_READ);
	EXPECT_GE((u32)frame.heat, HL_THRESHOLD_CEILING);
}

TEST(starvation_lowers_it_unless_moves_lose)
{
	struct hl_threshold_input slot = slot_of(PRESSURE, 0, HOTTER);

	slot.starved = true;
	EXPECT_EQ(DOWN, after_slot(START, true, slot));
	slot.benefit_ns = -1;
	EXPECT_EQ(2 * START, after_slot(START, true, slot));
}

/* Return: by how many steps a starved slot lowers it from @value. */
static u32 starve(struct hl_threshold *threshold, u32 value)
{
	struct hl_threshold_input slot = slot_of(PRESSURE, 0, HOTNESS);

	slot.starved = true;
	threshold->value = value;
	return (value - adjust(threshold, slot)) / HL_THRESHOLD_STEP;
}

TEST(starved_slots_in_a_row_double_the_step_down_to_the_start)
{
	static const u32 steps[] = { 1, 2, 4, 8, 8 };
	struct hl_threshold threshold;

	hl_threshold_init(&threshold, START);
	for (size_t i = 0; i < ARRAY_SIZE(steps); i++)
		EXPECT_EQ(steps[i], starve(&threshold, HL_THRESHOLD_CEILING));
	EXPECT_EQ(1, starve(&threshold, UP));
	EXPECT_EQ(1, starve(&threshold, START));
}

TEST(a_fed_or_a_wasteful_slot_ends_the_doubling)
{
	struct hl_threshold_input wasteful = slot_of(PRESSURE, -1, HOTNESS);
	struct hl_threshold threshold;

	wasteful.starved = true;
	hl_threshold_init(&threshold, START);
	starve(&threshold, HL_THRESHOLD_CEILING);
	adjust(&threshold, slot_of(PRESSURE, 0, HOTNESS));
	EXPECT_EQ(1, starve(&threshold, HL_THRESHOLD_CEILING));
	adjust(&threshold, wasteful);
	EXPECT_EQ(1, starve(&threshold, HL_THRESHOLD_CEILING));
}

TEST(it_recovers_from_any_height_when_starved)
{
	struct hl_threshold_input slot = slot_of(PRESSURE, 0, HOTNESS);
	struct hl_threshold threshold;

	slot.starved = true;
	hl_threshold_init(&threshold, HL_HEAT_MAX);
	for (int i = 0; i < 32; i++)
		adjust(&threshold, slot);
	EXPECT_EQ(HL_THRESHOLD_FLOOR, threshold.value);
}

TEST(a_throttle_wears_off_once_moves_stop_losing)
{
	struct hl_threshold threshold;

	hl_threshold_init(&threshold, HL_THRESHOLD_CEILING);
	for (int i = 0; i < 32; i++)
		adjust(&threshold, slot_of(PRESSURE, 0, HOTNESS));
	EXPECT_LE(threshold.value, HL_THRESHOLD_CLIMB_LIMIT);
}

TEST(without_moves_it_relaxes_to_its_start_whatever_the_hotness)
{
	struct hl_threshold_input slot = slot_of(PRESSURE, -1, HOTNESS);
	struct hl_threshold threshold;

	hl_threshold_init(&threshold, START);
	ASSERT_EQ(2 * START, adjust(&threshold, slot));
	slot.benefit_ns = 0;
	slot.idle = true;
	for (u32 value = 2 * START; value > START; value -= HL_THRESHOLD_STEP) {
		slot.hotness++;
		ASSERT_EQ(value - HL_THRESHOLD_STEP, adjust(&threshold, slot));
	}
	slot.hotness = COLDER;
	EXPECT_EQ(START, adjust(&threshold, slot));
	slot.hotness = HOTTER;
	EXPECT_EQ(START, adjust(&threshold, slot));
	slot.starved = true;
	EXPECT_EQ(DOWN, adjust(&threshold, slot));
}

TEST(no_history_takes_it_out_of_bounds)
{
	struct hl_threshold threshold;

	srand48(1);
	hl_threshold_init(&threshold, 1);
	for (int i = 0; i < 100000; i++) {
		struct hl_threshold_input slot = slot_of(below(101), 0, below(4));

		slot.benefit_ns = chance(0.05) ? -1 : 1;
		slot.evicted = chance(0.5);
		slot.starved = chance(0.3);
		slot.idle = chance(0.3);
		ASSERT_GE(adjust(&threshold, slot), HL_THRESHOLD_FLOOR);
		ASSERT_LE(threshold.value, HL_THRESHOLD_CEILING);
	}
}

TEST(a_start_above_the_ceiling_is_never_throttled_down)
{
	struct hl_threshold threshold;

	hl_threshold_init(&threshold, 1000);
	EXPECT_EQ(1000, adjust(&threshold, slot_of(PRESSURE, -1, HOTNESS)));
}

TEST(relaxing_stops_at_a_high_start)
{
	struct hl_threshold threshold = { .value = 320, .start = 300 };

	EXPECT_EQ(300, adjust(&threshold, (struct hl_threshold_input){ .idle = true }));
}

TEST(a_few_moves_are_not_judged)
{
	struct hl_threshold_input slot = { .idle = true };

	EXPECT_FALSE(hl_threshold_add_benefit(&slot, -1000, 31));
	EXPECT_TRUE(slot.idle);
	EXPECT_TRUE(hl_threshold_add_benefit(&slot, -7, 32));
	EXPECT_FALSE(slot.idle);
	EXPECT_EQ(-7, slot.benefit_ns);
}

TEST(a_gain_excuses_a_small_loss_once)
{
	static const s64 benefits[] = { 4000, -900, -900 }, judged[] = { 4000, 100, -875 };
	struct hl_threshold threshold = {};

	for (size_t i = 0; i < ARRAY_SIZE(benefits); i++) {
		struct hl_threshold_input slot = { .benefit_ns = benefits[i] };

		hl_threshold_carry_benefit(&threshold, &slot);
		EXPECT_EQ(judged[i], slot.benefit_ns);
	}
}

TEST(it_starves_when_little_passes_or_a_throttle_holds_back_most)
{
	const struct hl_threshold open = { .value = START };
	const struct hl_threshold throttled = { .value = HL_THRESHOLD_CEILING };
	struct hl_claim claim = { .penalty = 3200, .withheld = 500 };

	EXPECT_TRUE(hl_threshold_starves(&open, &claim));
	claim.gain = 400;
	EXPECT_FALSE(hl_threshold_starves(&open, &claim));
	EXPECT_TRUE(hl_threshold_starves(&throttled, &claim));
	claim.gain = 600;
	EXPECT_FALSE(hl_threshold_starves(&throttled, &claim));
}

TEST(a_new_pattern_undoes_a_rise_but_not_a_descent)
{
	struct hl_threshold threshold;

	hl_threshold_init(&threshold, HL_THRESHOLD_CLIMB_LIMIT);
	threshold.value = HL_THRESHOLD_CEILING;
	hl_threshold_forget(&threshold);
	EXPECT_EQ(HL_THRESHOLD_CLIMB_LIMIT, threshold.value);
	threshold.value = HL_THRESHOLD_FLOOR;
	hl_threshold_forget(&threshold);
	EXPECT_EQ(HL_THRESHOLD_FLOOR, threshold.value);
}

TEST_HARNESS_MAIN
