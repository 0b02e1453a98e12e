// SPDX-License-Identifier: GPL-2.0
/* Algorithm 1, and what feeds it. */
#include "policy/threshold.h"
#include "support.h"

#define S HL_NS_PER_S
#define PAYBACK 512

FIXTURE(threshold) {
	struct hl_threshold threshold;
	struct hl_threshold_input pass;
};

FIXTURE_SETUP(threshold)
{
	hl_threshold_init(&self->threshold, HL_DEFAULT_LEVEL);
	self->pass = (struct hl_threshold_input){ .pass_ns = S,
						  .pattern_ns = HL_NEVER,
						  .payback_exposures = PAYBACK,
						  .under_pressure = true };
}

FIXTURE_TEARDOWN(threshold)
{
}

static double payback_s(const struct hl_threshold *threshold)
{
	return hl_threshold_payback_us(threshold->level, PAYBACK) / 1e6;
}

/* Return: how many trials began. */
static int run(FIXTURE_DATA(threshold) * self, int seconds, double saving)
{
	int trials = 0;

	self->pass.saving = saving * S;
	while (seconds--)
		trials += hl_threshold_adjust(&self->threshold, &self->pass);
	return trials;
}

/* They cost 10 s, and save half of that in 10 s. Then they save nothing. */
static void move_in_vain(FIXTURE_DATA(threshold) * self, bool evicted)
{
	hl_threshold_charge(&self->threshold, 10 * S, evicted);
	run(self, 10, .5);
	run(self, 1, 0);
}

static void fail_twice(FIXTURE_DATA(threshold) * self)
{
	move_in_vain(self, true);
	move_in_vain(self, true);
}

TEST(levels_stand_for_payback_times)
{
	EXPECT_EQ(64000000, hl_threshold_payback_us(HL_DEFAULT_LEVEL, PAYBACK));
	EXPECT_EQ(32000000, hl_threshold_payback_us(HL_DEFAULT_LEVEL + 16, PAYBACK));
	EXPECT_EQ(0, hl_threshold_payback_us(HL_HIGHEST_LEVEL, 65536));
	for (u32 level = 1; level < HL_HIGHEST_LEVEL; level++)
		ASSERT_GE(hl_threshold_payback_us(level, 65536),
			  hl_threshold_payback_us(level + 1, 65536));
}

TEST_F(threshold, the_payback_time_grows_with_the_pattern_until_it_changes)
{
	run(self, 1000, 0);
	EXPECT_NEAR(1064, payback_s(&self->threshold), .05);
	hl_threshold_note_change(&self->threshold, 10 * S);
	EXPECT_EQ(HL_DEFAULT_LEVEL, self->threshold.level);
	run(self, 100000, 0);
	EXPECT_EQ(1, self->threshold.level);
}

TEST_F(threshold, moves_that_are_repaying_themselves_do_not_throttle)
{
	hl_threshold_charge(&self->threshold, 10 * S, true);
	run(self, 30, .2);
	EXPECT_LT(self->threshold.benefit_ns, 0);
	EXPECT_LT(self->threshold.level, HL_DEFAULT_LEVEL);
}

TEST_F(threshold, vain_moves_double_it)
{
	move_in_vain(self, true);
	EXPECT_NEAR(37, payback_s(&self->threshold), .1);
	move_in_vain(self, false);
	run(self, 20, 0);
	EXPECT_NEAR(23, payback_s(&self->threshold), .1);
}

TEST_F(threshold, repeated_vain_evictions_raise_it_to_the_time_that_they_paid_for)
{
	fail_twice(self);
	EXPECT_NEAR(10, payback_s(&self->threshold), .1);
}

TEST_F(threshold, while_patterns_keep_changing_it_comes_down_only_as_the_loss_is_forgiven)
{
	fail_twice(self);
	self->pass.forgiven_ns = S / 100;
	for (int pattern = 0; pattern < 59; pattern++) {
		run(self, 10, 0);
		hl_threshold_note_change(&self->threshold, 10 * S);
		ASSERT_EQ(pattern < 49,
			  payback_s(&self->threshold) < 11 && self->threshold.throttled);
	}
	EXPECT_EQ(HL_DEFAULT_LEVEL, self->threshold.level);
}

TEST_F(threshold, a_pattern_that_lasts_is_tried_again_and_later_after_each_failure)
{
	fail_twice(self);
	EXPECT_EQ(22 * S, hl_threshold_wait_ns(&self->threshold));
	EXPECT_EQ(0, run(self, 21, 0));
	EXPECT_EQ(1, run(self, 1, 0));
	EXPECT_NEAR(32, payback_s(&self->threshold), .1);
	move_in_vain(self, true);
	EXPECT_EQ(66 * S, hl_threshold_wait_ns(&self->threshold));
}

TEST_F(threshold, a_pause_is_no_failure)
{
	hl_threshold_charge(&self->threshold, 10 * S, true);
	run(self, 5, .5);
	self->pass.pass_ns = S / 10;
	run(self, 5, 0);
	EXPECT_LT(self->threshold.level, HL_DEFAULT_LEVEL);
}

TEST_F(threshold, a_node_with_room_to_spare_does_not_throttle)
{
	self->pass.under_pressure = false;
	move_in_vain(self, true);
	EXPECT_LT(self->threshold.level, HL_DEFAULT_LEVEL);
}

TEST_F(threshold, old_gains_do_not_hide_new_waste)
{
	EXPECT_EQ(1, run(self, 128, 1));
	move_in_vain(self, true);
	EXPECT_NEAR(101, payback_s(&self->threshold), .1);
}

TEST_F(threshold, a_static_one_holds_still)
{
	self->pass.is_static = true;
	move_in_vain(self, true);
	run(self, 1000, 1);
	EXPECT_EQ(HL_DEFAULT_LEVEL, self->threshold.level);
}

TEST_HARNESS_MAIN
