// SPDX-License-Identifier: GPL-2.0
/* Which tasks go without a hint, and how they get their pages held when it matters. */
#include "support.h"
#include "task_machine.h"
#include "tasks/silence.h"

#define PAGES 64

static struct planner planner;
static struct hint hint;
static uint64_t now_ns;

/* What the module will reply, in pages. */
static struct {
	size_t present, hit, evicted;
} reply;

static struct hotlift_task *create(size_t block)
{
	struct hotlift_task *task =
		create_task(&planner, &(struct step){ .args = { { block * PAGES, PAGES, 0 } } });

	task->type->profile.measured = true;
	return task;
}

/* Returns whether the task was silent. */
static bool begin(struct hotlift_task *task)
{
	struct hint_outcome outcome = { 0 };

	planner_begin(&planner, task, &hint);
	if (silence_keep(&planner, task, now_ns))
		return true;
	outcome.figures[HOTLIFT_OUTCOME_A_CAPACITY_BYTES] = FAST_PAGES * PAGE;
	outcome.figures[HOTLIFT_OUTCOME_A_PRESENT_BYTES] = reply.present * PAGE;
	outcome.figures[HOTLIFT_OUTCOME_A_HIT_BYTES] = reply.hit * PAGE;
	outcome.figures[HOTLIFT_OUTCOME_A_EVICTED_BYTES] = reply.evicted * PAGE;
	planner_begun(&planner, task, &outcome);
	silence_note_reply(&planner, task, &outcome);
	return false;
}

static bool run(struct hotlift_task *task)
{
	bool is_silent = begin(task);

	planner_remove(&planner, task);
	return is_silent;
}

/* With bypass off, every task wants all of its data. */
FIXTURE(silence) {
};

FIXTURE_SETUP(silence)
{
	start_planner(&planner, HOTLIFT_TASKS_NO_BYPASS | HOTLIFT_TASKS_NO_PROFILE, FAST_PAGES);
	reply.present = PAGES;
	reply.hit = PAGES;
}

FIXTURE_TEARDOWN(silence)
{
	EXPECT_EQ(0, planner.claimed_bytes);
	planner_destroy(&planner);
}

TEST_F(silence, a_reply_is_trusted_for_a_while)
{
	EXPECT_FALSE(run(create(0)));
	EXPECT_TRUE(run(create(0)));
	EXPECT_FALSE(run(create(1)));
	EXPECT_EQ(1, planner.stats.silent);
	EXPECT_EQ(3 * PAGES * PAGE, planner.stats.hit_bytes);

	now_ns += SILENCE_TRUST_NS;
	EXPECT_FALSE(run(create(0)));
	EXPECT_TRUE(run(create(0)));
}

TEST_F(silence, slow_data_is_named_again_only_if_it_is_wanted)
{
	reply.hit = 0;
	EXPECT_FALSE(run(create(0)));
	EXPECT_FALSE(run(create(0)));
	planner.flags = HOTLIFT_TASKS_NO_PROFILE;
	EXPECT_TRUE(run(create(0)));
}

TEST_F(silence, pages_that_were_not_faulted_in_are_named_again)
{
	reply.present = PAGES / 2;
	reply.hit = PAGES / 2;
	EXPECT_FALSE(run(create(0)));
	EXPECT_FALSE(run(create(0)));
}

TEST_F(silence, a_long_task_always_speaks)
{
	struct hotlift_task *task = create(0);

	task->type->profile.slow_ns = 2.0 * SILENCE_LONGEST_TASK_NS;
	EXPECT_FALSE(run(task));
	EXPECT_FALSE(run(create(0)));
}

TEST_F(silence, an_eviction_ends_it_until_a_capacity_has_passed)
{
	size_t spoken = 0;

	run(create(0));
	reply.evicted = PAGES;
	run(create(1));
	reply.evicted = 0;
	while (spoken < FAST_PAGES && !run(create(1)))
		spoken++;
	EXPECT_EQ(FAST_PAGES / PAGES - 1, spoken);
	EXPECT_FALSE(run(create(0)));
}

TEST_F(silence, a_prefetch_that_may_evict_ends_it)
{
	struct hotlift_task *waiting = create(2);

	run(create(0));
	run(create(1));
	planner_ready(&planner, waiting);
	ASSERT_TRUE(lookahead_next(&planner, &hint));
	EXPECT_FALSE(run(create(0)));
	planner_remove(&planner, waiting);
	EXPECT_FALSE(run(create(1)));
}

TEST_F(silence, breaking_it_holds_a_running_task_without_fetching)
{
	struct hotlift_task *task;

	run(create(3));
	task = create(3);
	ASSERT_TRUE(begin(task));
	ASSERT_TRUE(silence_break(&planner, &hint));
	EXPECT_EQ(HOTLIFT_HINT_BEGIN, hint.op);
	EXPECT_EQ(task->id, hint.task);
	ASSERT_EQ(1, hint.count);
	EXPECT_EQ(3 * PAGES * PAGE, hint.ranges[0].start);
	EXPECT_TRUE(hint.ranges[0].flags & HOTLIFT_RANGE_F_BYPASS);
	EXPECT_TRUE(task->is_open);
	EXPECT_FALSE(silence_break(&planner, &hint));
	planner_remove(&planner, task);
}

TEST_HARNESS_MAIN
