// SPDX-License-Identifier: GPL-2.0
/* What settles and what wakes. The number of slots that each takes is left open. */
#include "policy/backoff.h"
#include "support.h"

#define FOREVER 10000

FIXTURE(search) {
	struct hl_backoff backoff;
};

FIXTURE_SETUP(search)
{
	hl_backoff_reset(&self->backoff);
}

FIXTURE_TEARDOWN(search)
{
}

static u32 slots_to_settle(struct hl_backoff *backoff, enum hl_outcome outcome)
{
	u32 slots;

	for (slots = 0; slots < FOREVER && !backoff->settled; slots++)
		hl_backoff_slot(backoff, outcome);
	return slots;
}

TEST_F(search, calm_settles_sooner_than_doubt_but_both_do)
{
	u32 calm = slots_to_settle(&self->backoff, HL_CALM), unsure;

	hl_backoff_reset(&self->backoff);
	unsure = slots_to_settle(&self->backoff, HL_UNSURE);
	EXPECT_LT(calm, unsure);
	EXPECT_LT(unsure, FOREVER);
}

TEST_F(search, goes_on_while_work_is_in_hand)
{
	EXPECT_EQ(FOREVER, slots_to_settle(&self->backoff, HL_FRUITFUL));
	EXPECT_EQ(FOREVER, slots_to_settle(&self->backoff, HL_EXPECTANT));
}

TEST_F(search, an_alarm_or_a_move_wakes_it)
{
	slots_to_settle(&self->backoff, HL_CALM);
	hl_backoff_alarm(&self->backoff);
	EXPECT_FALSE(self->backoff.settled);
	slots_to_settle(&self->backoff, HL_UNSURE);
	hl_backoff_slot(&self->backoff, HL_FRUITFUL);
	EXPECT_FALSE(self->backoff.settled);
}

TEST_F(search, a_check_takes_one_slot_if_that_is_calm)
{
	slots_to_settle(&self->backoff, HL_CALM);
	hl_backoff_check(&self->backoff);
	EXPECT_EQ(1, slots_to_settle(&self->backoff, HL_CALM));
	hl_backoff_check(&self->backoff);
	hl_backoff_slot(&self->backoff, HL_UNSURE);
	EXPECT_LT(1, slots_to_settle(&self->backoff, HL_CALM));
}

TEST_F(search, false_alarms_are_ignored_until_time_has_paid_for_them)
{
	for (int i = 0; i < FOREVER; i++) {
		slots_to_settle(&self->backoff, HL_CALM);
		hl_backoff_alarm(&self->backoff);
	}
	EXPECT_TRUE(self->backoff.settled);

	for (int i = 0; i < FOREVER; i++)
		hl_backoff_earn(&self->backoff);
	hl_backoff_alarm(&self->backoff);
	EXPECT_FALSE(self->backoff.settled);
	/* A long quiet does not pay for an endless search. */
	EXPECT_LT(slots_to_settle(&self->backoff, HL_UNSURE), FOREVER);
}

TEST_HARNESS_MAIN
