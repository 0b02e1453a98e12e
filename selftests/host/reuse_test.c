// SPDX-License-Identifier: GPL-2.0
/* Whether the planner's fetches pay, on whole programs with four times the data that fits. */
#include "support.h"
#include "task_machine.h"

#define BLOCK 32
#define BLOCKS (DATA_PAGES / BLOCK)
#define HARMLESS 1.02

FIXTURE(reuse) {
	struct program *program;
};

FIXTURE_VARIANT(reuse) {
	size_t window;
};

FIXTURE_VARIANT_ADD(reuse, created_one_at_a_time) {
	1
};

FIXTURE_VARIANT_ADD(reuse, created_in_a_window) {
	64
};

FIXTURE_VARIANT_ADD(reuse, created_beforehand) {
	WHOLE_PROGRAM
};

FIXTURE_SETUP(reuse)
{
	self->program = calloc(1, sizeof(*self->program));
	srand48(1);
}

FIXTURE_TEARDOWN(reuse)
{
	free(self->program);
}

#define SCORE_WITH(flags, first_fast)                                                            \
	({                                                                                       \
		struct score s = run_program(self->program, flags, variant->window, first_fast); \
		TH_LOG("time %.3f, fast share %.2f, %zu pages fetched", s.time, s.fast_share,    \
		       s.fetched_pages);                                                         \
		s;                                                                               \
	})
#define SCORE() SCORE_WITH(0, 0)

static struct operand block(size_t index)
{
	return (struct operand){ index * BLOCK, BLOCK, 0 };
}

/* @shape is a task on the first block of the sweep, and gives the size of them all. */
static void add_sweeps(struct program *program, int sweeps, size_t pages, struct step shape)
{
	for (int sweep = 0; sweep < sweeps; sweep++) {
		struct step step = shape;

		for (size_t done = 0; done < pages; done += shape.args[0].pages) {
			add_step(program, step);
			step.args[0].first += shape.args[0].pages;
		}
	}
}

TEST_F(reuse, data_of_one_task_is_bypassed)
{
	add_sweeps(self->program, 1, DATA_PAGES, (struct step){ .args = { block(0) } });
	EXPECT_EQ(0, SCORE().fetched_pages);
}

TEST_F(reuse, a_cyclic_sweep_keeps_whatever_is_fast)
{
	add_sweeps(self->program, 12, DATA_PAGES, (struct step){ .args = { block(0) } });
	EXPECT_EQ(0, SCORE().fetched_pages);
	EXPECT_EQ(0, SCORE_WITH(0, DATA_PAGES - FAST_PAGES).fetched_pages);
	EXPECT_TRUE(SCORE_WITH(HOTLIFT_TASKS_NO_BYPASS, 0).time > 1.3);
}

TEST_F(reuse, uniform_random_blocks_are_left_alone)
{
	for (int i = 0; i < 4000; i++)
		add_step(self->program, (struct step){ .args = { block(lrand48() % BLOCKS) } });
	EXPECT_TRUE(SCORE().time < HARMLESS);
}

TEST_F(reuse, sparse_accesses_are_not_taken_for_passes)
{
	add_sweeps(self->program, 6, DATA_PAGES,
		   (struct step){ .args = { { 0, 256, 0 } }, .passes = 8, .density = 1.0 / 64 });
	EXPECT_TRUE(SCORE().time < HARMLESS);
}

TEST_F(reuse, passes_within_the_cache_earn_nothing)
{
	for (size_t i = 0; i < 6 * BLOCKS * 4; i++)
		add_step(self->program,
			 (struct step){ .args = { block(i / 4 % BLOCKS) }, .passes = 8 });
	EXPECT_TRUE(SCORE().time < HARMLESS);
}

TEST_F(reuse, a_stencil_does_not_take_its_halos_for_reuse)
{
	const size_t half = BLOCKS / 2;

	for (size_t i = 0; i < 24 * half; i++) {
		size_t from = i / half % 2 * half, to = half - from, row = i % half;
		struct step step = { .args = { block(to + row), block(from + row),
					       block(from + (row ? row - 1 : 0)),
					       block(from + MIN(row + 1, half - 1)) } };

		step.args[2].touched = 1;
		step.args[3].touched = 1;
		add_step(self->program, step);
	}
	EXPECT_TRUE(SCORE().time < HARMLESS);
}

TEST_F(reuse, phases_that_do_not_fit_do_not_thrash)
{
	const size_t pages = 3 * FAST_PAGES / 2;

	for (size_t phase = 0; phase < 6; phase++)
		add_sweeps(self->program, 8, pages,
			   (struct step){ .args = { { phase % 3 * pages, BLOCK, 0 } } });
	EXPECT_TRUE(SCORE().time < HARMLESS);
}

TEST_F(reuse, phases_that_fit_are_followed)
{
	const size_t pages = FAST_PAGES / 2;

	for (size_t phase = 0; phase < 16; phase++)
		add_sweeps(self->program, 8, pages,
			   (struct step){ .args = { { phase % 8 * pages, BLOCK, 0 } } });
	EXPECT_TRUE(SCORE().time < 0.65);
}

TEST_F(reuse, a_task_with_many_passes_repays_its_own_fetch)
{
	add_sweeps(self->program, 6, DATA_PAGES,
		   (struct step){ .args = { { 0, 2 * CACHE_PAGES, 0 } }, .passes = 6 });
	EXPECT_TRUE(SCORE().time < 0.6);
}

TEST_F(reuse, dead_data_gives_way_to_part_of_a_sweep)
{
	add_sweeps(self->program, 1, FAST_PAGES, (struct step){ .args = { block(0) } });
	add_sweeps(self->program, 30, DATA_PAGES,
		   (struct step){ .args = { block(FAST_PAGES / BLOCK) } });
	EXPECT_TRUE(SCORE().time < 0.9);
	EXPECT_LE(SCORE().fetched_pages, 3 * FAST_PAGES / 2);
}

TEST_F(reuse, popular_blocks_become_fast)
{
	const size_t popular = 3 * FAST_PAGES / 4 / BLOCK;

	for (int i = 0; i < 4000; i++) {
		size_t index = lrand48() % (drand48() < 0.8 ? popular : BLOCKS);

		add_step(self->program, (struct step){ .args = { block(BLOCKS - 1 - index) } });
	}
	EXPECT_TRUE(SCORE().time < 0.65);
}

/* As in conjugate gradient: a matrix once in each iteration, and three vectors often. */
TEST_F(reuse, vectors_displace_a_matrix)
{
	const size_t vector = 8, matrix = BLOCKS - 3 * vector;

	for (int iteration = 0; iteration < 20; iteration++) {
		for (size_t i = 0; i < vector; i++)
			add_step(self->program,
				 (struct step){ .code = 1,
						.args = { { i * matrix / vector * BLOCK,
							    matrix / vector * BLOCK, 0 },
							  block(matrix + i),
							  block(matrix + vector + i) } });
		for (size_t kernel = 0; kernel < 5; kernel++)
			for (size_t i = 0; i < vector; i++)
				add_step(
					self->program,
					(struct step){
						.code = 2 + kernel,
						.args = { block(matrix + kernel % 3 * vector + i),
							  block(matrix + (kernel + 1) % 3 * vector +
								i) } });
	}
	EXPECT_TRUE(SCORE().time < 0.8);
}

static struct operand tile(size_t row, size_t column)
{
	return (struct operand){ (row * (row + 1) / 2 + column) * 20, 20, 0 };
}

TEST_F(reuse, cholesky_keeps_its_panel_fast)
{
	const size_t tiles = 20;
	struct score score;

	for (size_t k = 0; k < tiles; k++) {
		add_step(self->program, (struct step){ .code = 1, .args = { tile(k, k) } });
		for (size_t i = k + 1; i < tiles; i++)
			add_step(self->program,
				 (struct step){ .code = 2, .args = { tile(k, k), tile(i, k) } });
		for (size_t i = k + 1; i < tiles; i++) {
			for (size_t j = k + 1; j < i; j++)
				add_step(self->program,
					 (struct step){
						 .code = 3,
						 .args = { tile(i, k), tile(j, k), tile(i, j) } });
			add_step(self->program,
				 (struct step){ .code = 4, .args = { tile(i, k), tile(i, i) } });
		}
	}
	score = SCORE();
	EXPECT_TRUE(score.fast_share > 0.6);
	EXPECT_TRUE(score.time < 0.85);
}

TEST_F(reuse, only_the_hot_part_of_a_large_argument_moves)
{
	for (int i = 0; i < 20; i++)
		add_step(self->program,
			 (struct step){ .args = { { 0, DATA_PAGES, FAST_PAGES / 2 } } });
	EXPECT_EQ(FAST_PAGES / 2, SCORE_WITH(0, DATA_PAGES - FAST_PAGES).fetched_pages);
	EXPECT_EQ(0, SCORE_WITH(HOTLIFT_TASKS_NO_PROFILE, DATA_PAGES - FAST_PAGES).fetched_pages);
}

TEST_HARNESS_MAIN
