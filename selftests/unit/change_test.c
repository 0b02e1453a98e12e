// SPDX-License-Identifier: GPL-2.0
/* Which misses of the forecast are a change of pattern. */
#include "policy/change.h"
#include "support.h"

#define SLOW_HITS 2000
#define FAST_HITS 10000

/* Takes in a slice whose hits on each tier are so many times the forecast. */
static bool alarms(struct hl_change *change, double slow, double fast, bool searching)
{
	struct hl_outturn pass = change->taken;

	pass.frames += 100000;
	for (u32 read = 0; read < HL_READS; read++) {
		pass.expected[HL_SLOW][read] += (u64)SLOW_HITS * HL_CHANCE_ONE;
		pass.expected[HL_FAST][read] += (u64)FAST_HITS * HL_CHANCE_ONE;
		pass.seen[HL_SLOW][read] += (u64)(SLOW_HITS * slow) * HL_CHANCE_ONE;
		pass.seen[HL_FAST][read] += (u64)(FAST_HITS * fast) * HL_CHANCE_ONE;
	}
	return hl_change_is_seen(change, &pass, searching);
}

#define ALARMS(slow, fast, searching) alarms(&(struct hl_change){}, slow, fast, searching)

TEST(a_rise_on_the_slow_tier_alone_is_a_change)
{
	EXPECT_TRUE(ALARMS(1.5, 1, false));
	EXPECT_FALSE(ALARMS(1.2, 1, false));
	EXPECT_FALSE(ALARMS(.5, 1, false));
}

TEST(a_change_of_pace_is_none_unless_it_is_vast)
{
	EXPECT_FALSE(ALARMS(2, 2, false));
	EXPECT_FALSE(ALARMS(.5, .5, false));
	EXPECT_FALSE(ALARMS(5, 5, false));
	EXPECT_TRUE(ALARMS(8, 8, false));
	EXPECT_TRUE(ALARMS(0, 0, false));
}

TEST(a_search_notices_slow_pages_that_wake_up_meanwhile)
{
	EXPECT_TRUE(ALARMS(5, 1, true));
	EXPECT_FALSE(ALARMS(2, 1, true));
	EXPECT_FALSE(ALARMS(1, 0, true));
}

TEST(the_misses_of_a_search_do_not_hide_the_next_shift)
{
	struct hl_change change = {};

	for (int slice = 0; slice < 32; slice++)
		alarms(&change, slice % 2 * 3, 1, true);
	EXPECT_TRUE(alarms(&change, 3, 1, false));
}

TEST(a_change_that_no_one_slice_can_prove_is_not_learnt_as_usual)
{
	const u32 early = HL_READ(HL_EARLY), late = HL_READ(HL_LATE);
	struct hl_change change = {};
	struct hl_outturn pass = {};
	bool seen = false;

	for (int slice = 0; !seen && slice < 8; slice++) {
		pass.frames += 100;
		pass.expected[HL_SLOW][late] += 40ULL * HL_CHANCE_ONE;
		pass.seen[HL_SLOW][late] += 40ULL * HL_CHANCE_ONE;
		pass.expected[HL_SLOW][early] += HL_CHANCE_ONE;
		pass.seen[HL_SLOW][early] += 7ULL * HL_CHANCE_ONE;
		seen = hl_change_is_seen(&change, &pass, false);
	}
	EXPECT_TRUE(seen);
}

TEST(no_hit_where_a_fraction_of_one_was_forecast_is_no_change)
{
	struct hl_outturn pass = { .frames = 100 };

	pass.expected[HL_SLOW][HL_READ(HL_LATE)] = 40ULL * HL_CHANCE_ONE;
	pass.seen[HL_SLOW][HL_READ(HL_LATE)] = 40ULL * HL_CHANCE_ONE;
	pass.expected[HL_SLOW][HL_READ(HL_EARLY)] = HL_CHANCE_ONE / 2;
	EXPECT_FALSE(hl_change_is_seen(&(struct hl_change){}, &pass, false));
}

TEST(swings_that_are_usual_stop_raising_alarms)
{
	struct hl_change change = {};
	int raised = 0;

	for (int slice = 0; slice < 100; slice++)
		raised += alarms(&change, slice % 2 * 2, 1, false);
	EXPECT_GE(raised, 1);
	EXPECT_LE(raised, 3);
}

TEST_HARNESS_MAIN
