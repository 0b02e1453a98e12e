// SPDX-License-Identifier: GPL-2.0
/* Single decisions of the planner: profiles, shares of scarce memory, and the ready queue. */
#include "support.h"
#include "task_machine.h"
#include "tasks/partition.h"

static struct planner planner;
static struct hint hint;

static struct hotlift_task *create(uintptr_t code, size_t first, size_t pages)
{
	return create_task(&planner,
			   &(struct step){ .code = code, .args = { { first, pages, 0 } } });
}

static struct hotlift_task *create_ready(size_t first, size_t pages)
{
	struct hotlift_task *task = create(1, first, pages);

	planner_ready(&planner, task);
	return task;
}

/* There is no free room in these tests. */
static size_t pages_to_fetch(void)
{
	size_t bytes = 0;

	for (size_t i = 0; i < hint.count; i++) {
		if (!(hint.ranges[i].flags & (HOTLIFT_RANGE_F_BYPASS | HOTLIFT_RANGE_F_NO_REPLACE)))
			bytes += extent_bytes(&hint.ranges[i]);
	}
	return bytes / PAGE;
}

static size_t begin(struct hotlift_task *task)
{
	planner_begin(&planner, task, &hint);
	return pages_to_fetch();
}

static void run(struct hotlift_task *task)
{
	begin(task);
	planner_remove(&planner, task);
}

/* Ends a task that has begun. @count gives the accesses to each page from address 0 on. */
static void learn(struct hotlift_task *task, double ns, unsigned int (*count)(size_t page))
{
	struct hotlift_chunk_counts chunks[MAX_PAGES / HOTLIFT_CHUNK_PAGES] = { 0 };
	struct profile_run run = { .chunks = chunks, .chunk_count = ARRAY_SIZE(chunks), .ns = ns };
	const struct hotlift_hint_range *last = &task->extents[task->arg_count - 1];
	uint64_t end = last->start + (last->rows - 1) * last->stride + last->length;

	for (size_t page = 0; page < MAX_PAGES; page++) {
		struct hotlift_chunk_counts *chunk = &chunks[page / HOTLIFT_CHUNK_PAGES];

		chunk->start = (page - page % HOTLIFT_CHUNK_PAGES) * PAGE;
		chunk->named |= (uint64_t)(page * PAGE < end) << page % HOTLIFT_CHUNK_PAGES;
		chunk->counts[page % HOTLIFT_CHUNK_PAGES] = count(page);
	}
	planner_learn(&planner, task, &run);
	planner_remove(&planner, task);
}

/* With bypass off, only the profile and the share limit a fetch. */
FIXTURE(planner) {
};

FIXTURE_SETUP(planner)
{
	start_planner(&planner, HOTLIFT_TASKS_NO_BYPASS, FAST_PAGES);
	srand48(1);
}

FIXTURE_TEARDOWN(planner)
{
	for (int state = 0; state < TASK_STATES; state++) {
		while (planner.queues[state].count)
			planner_remove(&planner, TAILQ_FIRST(&planner.queues[state].tasks));
		EXPECT_EQ(0, planner.queues[state].held_bytes);
	}
	EXPECT_EQ(0, planner.reuse.backlog);
	EXPECT_EQ(planner.reuse.data.count, planner.reuse.data.idle_count);
	planner_destroy(&planner);
}

static unsigned int warm_cold_hot(size_t page)
{
	return page < 100 ? 20 + page % 2 : page < 300 ? 0 : page < 400 ? 50 : 0;
}

TEST_F(planner, a_profile_groups_pages_and_fits_other_addresses)
{
	struct hotlift_task *first = create(1, 0, 400);

	begin(first);
	ASSERT_TRUE(hint.flags & HOTLIFT_HINT_F_PROFILE);
	learn(first, 1e9, warm_cold_hot);

	EXPECT_EQ(200, begin(create(1, 1000, 400)));
	EXPECT_FALSE(hint.flags & HOTLIFT_HINT_F_PROFILE);
	ASSERT_EQ(3, hint.count);
	EXPECT_EQ(1300 * PAGE, hint.ranges[0].start);
	EXPECT_EQ(1000 * PAGE, hint.ranges[1].start);
	EXPECT_EQ(HOTLIFT_RANGE_F_WRITE | HOTLIFT_RANGE_F_BYPASS, hint.ranges[2].flags);
}

TEST_F(planner, another_size_or_code_is_another_type)
{
	struct hotlift_task *first = create(1, 0, 400);

	EXPECT_EQ(first->type, create(1, 500, 400)->type);
	EXPECT_NE(first->type, create(1, 0, 401)->type);
	EXPECT_NE(first->type, create(2, 0, 400)->type);
}

TEST_F(planner, a_strided_argument_is_cut_between_rows)
{
	struct hotlift_range tile = { (void *)8, 3 * PAGE, 4 * PAGE, 100, HOTLIFT_IN };
	struct hotlift_task *first = planner_create(&planner, 1, &tile, 1);

	begin(first);
	learn(first, 1e9, warm_cold_hot);
	begin(planner_create(&planner, 1, &tile, 1));
	EXPECT_EQ(300 * PAGE + 8, hint.ranges[0].start);
	EXPECT_EQ(25, hint.ranges[0].rows);
	EXPECT_EQ(3 * PAGE, hint.ranges[0].length);
	EXPECT_EQ(4 * PAGE, hint.ranges[0].stride);
}

static unsigned int noise(size_t page)
{
	return 1 + lrand48() % 200;
}

TEST_F(planner, the_most_arguments_still_fit_one_hint)
{
	static const size_t counts[] = { 1, 31, 32, 33, 128, HOTLIFT_MAX_HINT_RANGES };
	struct hotlift_range args[HOTLIFT_MAX_HINT_RANGES];

	for (size_t i = 0; i < ARRAY_SIZE(args); i++)
		args[i] = (struct hotlift_range){ (void *)(i * 30 * PAGE + 1), 30 * PAGE, 0, 0,
						  HOTLIFT_IN };
	for (size_t i = 0; i < ARRAY_SIZE(counts); i++) {
		struct hotlift_task *task = planner_create(&planner, 1, args, counts[i]);

		begin(task);
		learn(task, 1e9, noise);
		run(planner_create(&planner, 1, args, counts[i]));
		EXPECT_LE(hint.count, HOTLIFT_MAX_HINT_RANGES);
		EXPECT_GT(pages_to_fetch(), 0);
		EXPECT_LE(pages_to_fetch(), FAST_PAGES);
	}
}

TEST_F(planner, a_profile_of_shared_data_is_taken_again)
{
	struct hotlift_task *first = create(1, 0, 400);

	begin(first);
	run(create(2, 0, 400));
	learn(first, 1e9, noise);
	begin(create(1, 0, 400));
	EXPECT_TRUE(hint.flags & HOTLIFT_HINT_F_PROFILE);
}

TEST_F(planner, endless_types_and_ranges_take_bounded_memory)
{
	for (size_t i = 0; i < REUSE_IDLE_DATA + 1000; i++)
		run(create(i, i, 1));
	EXPECT_EQ(PLANNER_IDLE_TYPES, planner.types.count);
	EXPECT_EQ(REUSE_IDLE_DATA, planner.reuse.data.count);
	EXPECT_LT(planner.stats.profiled, planner.stats.begun / 50);
}

static unsigned int often(size_t page)
{
	return 100;
}

TEST_F(planner, equation_4_follows_the_accesses_and_not_the_bytes)
{
	struct hotlift_task *first = create(1, 0, 400);
	const struct profile *profile = &first->type->profile;

	begin(first);
	learn(first, 1e6, warm_cold_hot);
	/* Without a model, the tiers' 90 and 300 ns give the all-fast time. */
	EXPECT_EQ(1000000, lround(profile_time_ns(profile, 0)));
	EXPECT_EQ(300000, lround(profile_time_ns(profile, 200 * PAGE)));
	EXPECT_EQ(lround(300000 + 700000 * 20.5 / 70.5),
		  lround(profile_time_ns(profile, 100 * PAGE)));
}

TEST_F(planner, counters_and_a_model_give_the_fast_time)
{
	struct hotlift_chunk_counts chunk = { .named = 3, .fast = 1, .counts = { 1, 1 } };
	struct model model = { .weights.output[MODEL_SECOND] = 0.6 };
	struct profile_run run = { &chunk, 1, 800, { 1000, 2000, 100 }, &model, 0 };
	struct hotlift_task *task = create(1, 0, 2);
	struct profile *profile = &task->type->profile;

	/* Half of the accesses were fast already. */
	ASSERT_TRUE(profile_learn(profile, task->extents, &run, &planner.tariff));
	EXPECT_EQ(1000, lround(profile->slow_ns));
	EXPECT_EQ(600, lround(profile->fast_ns));

	run.counters[PMU_MISSES] = 1;
	ASSERT_TRUE(profile_learn(profile, task->extents, &run, &planner.tariff));
	EXPECT_EQ(1000 - (300 - 90), lround(profile->fast_ns));
}

TEST_F(planner, a_huge_pages_count_is_one_pass)
{
	struct hotlift_chunk_counts chunk = { .named = 3, .huge = 1, .counts = { 9, 9 } };
	struct profile_run run = { .chunks = &chunk, .chunk_count = 1, .ns = 1e9 };
	struct hotlift_task *task = create(1, 0, 2);
	struct profile *profile = &task->type->profile;

	ASSERT_TRUE(profile_learn(profile, task->extents, &run, &planner.tariff));
	EXPECT_EQ(9, lround(profile->groups[0].gain_ns / profile->groups[1].gain_ns));
}

TEST_F(planner, tasks_of_one_type_split_evenly)
{
	planner.workers = 4;
	for (size_t i = 0; i < 4; i++)
		EXPECT_EQ(FAST_PAGES / 4, begin(create(1, i * FAST_PAGES, FAST_PAGES)));
}

TEST_F(planner, data_that_a_running_task_holds_takes_no_share)
{
	struct step step = { .args = { { 0, FAST_PAGES / 2, 0 }, { FAST_PAGES, 64, 0 } } };
	struct hotlift_task *first = create_task(&planner, &step);

	planner.workers = 2;
	EXPECT_EQ(FAST_PAGES / 2, begin(first));
	reuse_set_fast_share(&first->args[0].use, 1);
	step.args[1].first += 64;
	EXPECT_EQ(FAST_PAGES / 2 + 64, begin(create_task(&planner, &step)));
}

TEST_F(planner, the_longer_task_gets_more)
{
	struct hotlift_task *task;

	for (uintptr_t code = 1; code <= 2; code++) {
		task = create(code, 0, FAST_PAGES);
		begin(task);
		learn(task, code * 1e6, often);
	}
	planner.workers = 2;
	task = create(2, FAST_PAGES, FAST_PAGES);
	planner_ready(&planner, task);
	/* 1 - 0.7 x = 2 - 1.4 (1 - x) at x = 0.19, which is six units. */
	EXPECT_EQ(FAST_PAGES * 6 / PARTITION_UNITS, begin(create(1, 0, FAST_PAGES)));
	EXPECT_EQ(FAST_PAGES * 26 / PARTITION_UNITS, begin(task));
}

static double brute_force(const struct partition_task *tasks, size_t count, unsigned int units)
{
	double best = INFINITY;

	if (count == 1)
		return tasks->ns[units];
	for (unsigned int own = 0; own <= units; own++)
		best = fmin(best,
			    fmax(tasks->ns[own], brute_force(tasks + 1, count - 1, units - own)));
	return best;
}

TEST_F(planner, the_split_is_as_good_as_brute_force)
{
	for (int round = 0; round < 200; round++) {
		struct partition_task tasks[4];
		size_t count = 1 + round % 4;
		double promised, longest = 0;
		unsigned int units = 0;

		/* Flat stretches and cliffs, which a greedy split gets wrong. */
		for (size_t i = 0; i < count; i++)
			for (int unit = 0; unit <= PARTITION_UNITS; unit++)
				tasks[i].ns[unit] =
					unit ? tasks[i].ns[unit - 1] *
							(lrand48() % 4 ? 1 : drand48()) :
					       1000 * drand48();
		promised = partition_solve(tasks, count);
		for (size_t i = 0; i < count; i++) {
			units += tasks[i].units;
			longest = fmax(longest, tasks[i].ns[tasks[i].units]);
		}
		EXPECT_EQ(PARTITION_UNITS, units);
		EXPECT_TRUE(longest == promised);
		EXPECT_TRUE(longest == brute_force(tasks, count, PARTITION_UNITS));
	}
}

TEST_F(planner, a_ready_task_gets_half_of_what_running_ones_leave)
{
	struct hotlift_task *running = create(2, 0, FAST_PAGES / 2), *next;

	begin(running);
	next = create_ready(FAST_PAGES, FAST_PAGES);
	create_ready(2 * FAST_PAGES, FAST_PAGES);
	ASSERT_TRUE(lookahead_next(&planner, &hint));
	EXPECT_EQ(HOTLIFT_HINT_READY, hint.op);
	EXPECT_EQ(next->id, hint.task);
	EXPECT_EQ(1, hint.count);
	EXPECT_EQ(FAST_PAGES / 4, pages_to_fetch());
	EXPECT_FALSE(lookahead_next(&planner, &hint));
}

TEST_F(planner, bypassed_data_is_spared_only_while_others_evict)
{
	struct hint_outcome evicting = { .figures = {
						 [HOTLIFT_OUTCOME_A_CAPACITY_BYTES] =
							 FAST_PAGES * PAGE,
						 [HOTLIFT_OUTCOME_A_EVICTED_BYTES] = PAGE,
					 } };
	struct hotlift_task *first = create_ready(0, 8);

	planner.flags = 0;
	create_ready(8, 8);
	EXPECT_FALSE(lookahead_next(&planner, &hint));

	begin(first);
	planner_begun(&planner, first, &evicting);
	ASSERT_TRUE(lookahead_next(&planner, &hint));
	EXPECT_EQ(8 * PAGE, hint.ranges[0].start);
	EXPECT_EQ(0, pages_to_fetch());
}

TEST_F(planner, a_task_that_is_passed_over_lets_go)
{
	struct hotlift_task *starved = create_ready(0, 8);
	uint64_t id = starved->id;
	int others = 0;

	ASSERT_TRUE(lookahead_next(&planner, &hint));
	for (; others < 100 && !lookahead_next(&planner, &hint); others++)
		run(create(1, 100, 8));
	EXPECT_GT(others, 2);
	EXPECT_EQ(HOTLIFT_HINT_END, hint.op);
	EXPECT_EQ(id, hint.task);
	EXPECT_FALSE(lookahead_knows(&planner, id));
	EXPECT_EQ(8, begin(starved));
	EXPECT_NE(id, hint.task);
}

TEST_F(planner, the_look_ahead_follows_a_stack)
{
	struct hotlift_task *stack[10];

	for (size_t i = 0; i < ARRAY_SIZE(stack); i++)
		stack[i] = create_ready(8 * i, 8);
	run(stack[9]);
	run(stack[8]);
	ASSERT_TRUE(lookahead_next(&planner, &hint));
	EXPECT_EQ(stack[7]->id, hint.task);
}

TEST_F(planner, a_sibling_is_picked_but_the_oldest_does_not_starve)
{
	struct hotlift_task *ready[] = { create(1, 0, 8), NULL, create(1, 8, 8), create(1, 16, 8) };
	int picks = 0;

	EXPECT_EQ(0, lookahead_pick(&planner, ready, ARRAY_SIZE(ready)));
	run(create(2, 16, 8));
	while (picks < 100 && lookahead_pick(&planner, ready, ARRAY_SIZE(ready)) == 3)
		picks++;
	EXPECT_EQ(16, picks);
}

TEST_HARNESS_MAIN
