/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Runs programs of tasks under the planner, on a model of the module's directory
 * and of a CPU's cache. Everything is in whole pages.
 */
#ifndef HOST_TASK_MACHINE_H
#define HOST_TASK_MACHINE_H

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "tasks/lookahead.h"

#define PAGE 4096UL
#define CACHE_PAGES 128
#define FAST_PAGES 1024
#define DATA_PAGES (4 * FAST_PAGES)
#define MAX_PAGES (8 * FAST_PAGES)
#define FAST_PASS_NS (64 * 90)
#define SLOW_PASS_NS (64 * 300)
#define MOVE_NS 9000
#define MAX_STEPS 20000
#define MAX_STEP_ARGS 4
#define WHOLE_PROGRAM MAX_STEPS

/* An argument. The task touches its first @touched pages, or if that is 0 all of them. */
struct operand {
	size_t first, pages, touched;
};

struct step {
	uintptr_t code;
	struct operand args[MAX_STEP_ARGS];
	unsigned int passes; /* 0 is taken for 1 */
	double density; /* the share of a page's lines that a pass reads; 0 is taken for 1 */
};

struct program {
	struct step steps[MAX_STEPS];
	size_t count;
};

struct page {
	TAILQ_ENTRY(page) directory, cache;
	bool is_fast, is_cached, is_held;
};

struct machine {
	struct planner planner;
	struct page pages[MAX_PAGES];

	TAILQ_HEAD(, page) directory, cache; /* next victim first */
	size_t fast_pages, cached_pages;
	struct hotlift_chunk_counts chunks[MAX_PAGES / HOTLIFT_CHUNK_PAGES];
	struct hotlift_task *tasks[MAX_STEPS];
	double ns, fast_bytes, bytes;
	size_t fetched_pages;
};

struct score {
	double time; /* over that of first touch */
	double fast_share; /* of the bytes that tasks touched */
	size_t fetched_pages;
};

static inline void add_step(struct program *program, struct step step)
{
	assert(program->count < MAX_STEPS);
	program->steps[program->count++] = step;
}

static inline size_t arg_count(const struct step *step)
{
	size_t count = 0;

	while (count < MAX_STEP_ARGS && step->args[count].pages)
		count++;
	return count;
}

static inline void start_planner(struct planner *planner, unsigned int flags, size_t fast_pages)
{
	struct tariff tariff = { .page_bytes = PAGE,
				 .cache_bytes = CACHE_PAGES * PAGE,
				 .cache_is_certain = true };
	struct hint_outcome outcome = { 0 };

	tariff_set_tiers(&tariff, &(struct hotlift_node){ .read_ns = 90, .write_ns = 90 },
			 &(struct hotlift_node){ .read_ns = 300, .write_ns = 300 });
	memset(planner, 0, sizeof(*planner));
	planner_init(planner, flags, &tariff, 1);
	outcome.figures[HOTLIFT_OUTCOME_A_CAPACITY_BYTES] = fast_pages * PAGE;
	planner_observe(planner, &outcome);
}

static inline struct hotlift_task *create_task(struct planner *planner, const struct step *step)
{
	struct hotlift_range ranges[MAX_STEP_ARGS];

	for (size_t i = 0; i < arg_count(step); i++)
		ranges[i] = (struct hotlift_range){ .start = (void *)(step->args[i].first * PAGE),
						    .length = step->args[i].pages * PAGE,
						    .access = HOTLIFT_INOUT };
	return planner_create(planner, step->code, ranges, arg_count(step));
}

static inline bool evict_page(struct machine *machine)
{
	struct page *victim = TAILQ_FIRST(&machine->directory);

	while (victim && victim->is_held)
		victim = TAILQ_NEXT(victim, directory);
	if (!victim)
		return false;
	TAILQ_REMOVE(&machine->directory, victim, directory);
	victim->is_fast = false;
	machine->fast_pages--;
	machine->ns += MOVE_NS;
	return true;
}

static inline void hold_page(struct machine *machine, struct page *page, uint32_t flags,
			     uint64_t *figures)
{
	(void)machine;
	(void)flags;
	if (page->is_held)
		return;
	page->is_held = true;
	figures[HOTLIFT_OUTCOME_A_PRESENT_BYTES] += PAGE;
	figures[HOTLIFT_OUTCOME_A_HIT_BYTES] += page->is_fast * PAGE;
}

static inline void fetch_page(struct machine *machine, struct page *page, uint32_t flags,
			      uint64_t *figures)
{
	if (page->is_fast || flags & HOTLIFT_RANGE_F_BYPASS)
		return;
	if (machine->fast_pages == FAST_PAGES) {
		if (flags & HOTLIFT_RANGE_F_NO_REPLACE || !evict_page(machine))
			return;
		figures[HOTLIFT_OUTCOME_A_EVICTED_BYTES] += PAGE;
	}
	TAILQ_INSERT_TAIL(&machine->directory, page, directory);
	page->is_fast = true;
	machine->fast_pages++;
	machine->fetched_pages++;
	machine->ns += MOVE_NS;
	figures[HOTLIFT_OUTCOME_A_FETCHED_BYTES] += PAGE;
}

static inline void release_page(struct machine *machine, struct page *page, uint32_t flags,
				uint64_t *figures)
{
	(void)figures;
	page->is_held = false;
	if (!page->is_fast)
		return;
	TAILQ_REMOVE(&machine->directory, page, directory);
	if (flags & HOTLIFT_RANGE_F_LAST_USE)
		TAILQ_INSERT_HEAD(&machine->directory, page, directory);
	else
		TAILQ_INSERT_TAIL(&machine->directory, page, directory);
}

static inline void visit_pages(struct machine *machine, const struct hint *hint, uint64_t *figures,
			       void (*visit)(struct machine *, struct page *, uint32_t, uint64_t *))
{
	for (size_t i = 0; i < hint->count; i++) {
		const struct hotlift_hint_range *range = &hint->ranges[i];

		for (size_t page = range->start / PAGE; page * PAGE < range->start + range->length;
		     page++)
			visit(machine, &machine->pages[page], range->flags, figures);
	}
}

static inline void touch_page(struct machine *machine, size_t index, double density)
{
	struct page *page = &machine->pages[index];

	machine->bytes += density;
	machine->fast_bytes += density * page->is_fast;
	machine->chunks[index / HOTLIFT_CHUNK_PAGES].counts[index % HOTLIFT_CHUNK_PAGES]++;
	if (page->is_cached) {
		TAILQ_REMOVE(&machine->cache, page, cache);
	} else {
		machine->ns += density * (page->is_fast ? FAST_PASS_NS : SLOW_PASS_NS);
		machine->cached_pages++;
	}
	TAILQ_INSERT_TAIL(&machine->cache, page, cache);
	page->is_cached = true;
	if (machine->cached_pages > CACHE_PAGES) {
		page = TAILQ_FIRST(&machine->cache);
		TAILQ_REMOVE(&machine->cache, page, cache);
		page->is_cached = false;
		machine->cached_pages--;
	}
}

/* Returns the time that the task took. */
static inline double execute(struct machine *machine, const struct step *step)
{
	double before_ns = machine->ns;

	for (unsigned int pass = 0; pass < MAX(step->passes, 1); pass++)
		for (size_t i = 0; i < arg_count(step); i++)
			for (size_t page = 0; page < (step->args[i].touched ?: step->args[i].pages);
			     page++)
				touch_page(machine, step->args[i].first + page, step->density ?: 1);
	return machine->ns - before_ns;
}

static inline void start_counting(struct machine *machine)
{
	memset(machine->chunks, 0, sizeof(machine->chunks));
	for (size_t page = 0; page < MAX_PAGES; page++) {
		struct hotlift_chunk_counts *chunk = &machine->chunks[page / HOTLIFT_CHUNK_PAGES];
		unsigned int bit = page % HOTLIFT_CHUNK_PAGES;

		chunk->start = (page - bit) * PAGE;
		chunk->named |= (uint64_t)machine->pages[page].is_held << bit;
		chunk->fast |= (uint64_t)machine->pages[page].is_fast << bit;
	}
}

static inline void run_task(struct machine *machine, struct hotlift_task *task,
			    const struct step *step)
{
	struct profile_run run = { .chunks = machine->chunks,
				   .chunk_count = MAX_PAGES / HOTLIFT_CHUNK_PAGES };
	struct hint_outcome outcome = { 0 };
	static struct hint hint;

	planner_begin(&machine->planner, task, &hint);
	visit_pages(machine, &hint, outcome.figures, hold_page);
	visit_pages(machine, &hint, outcome.figures, fetch_page);
	outcome.figures[HOTLIFT_OUTCOME_A_CAPACITY_BYTES] = FAST_PAGES * PAGE;
	outcome.figures[HOTLIFT_OUTCOME_A_FREE_BYTES] = (FAST_PAGES - machine->fast_pages) * PAGE;
	planner_begun(&machine->planner, task, &outcome);

	if (task->is_profiled)
		start_counting(machine);
	/* Even a task that misses nothing takes time. */
	run.ns = fmax(execute(machine, step),
		      3 * FAST_PASS_NS * task->args[0].named_bytes / PAGE * (step->density ?: 1));
	if (task->is_profiled)
		planner_learn(&machine->planner, task, &run);
	visit_pages(machine, &hint, NULL, release_page);
	planner_remove(&machine->planner, task);
}

/* First touch has made the FAST_PAGES pages from @first_fast on fast. */
static inline struct machine *new_machine(size_t first_fast)
{
	struct machine *machine = calloc(1, sizeof(*machine));

	TAILQ_INIT(&machine->directory);
	TAILQ_INIT(&machine->cache);
	for (size_t page = first_fast; page < first_fast + FAST_PAGES; page++) {
		machine->pages[page].is_fast = true;
		TAILQ_INSERT_TAIL(&machine->directory, &machine->pages[page], directory);
	}
	machine->fast_pages = FAST_PAGES;
	return machine;
}

/* The runtime creates tasks up to @window ahead of the one that runs. */
static inline struct score run_program(const struct program *program, unsigned int flags,
				       size_t window, size_t first_fast)
{
	struct machine *plain = new_machine(first_fast), *machine = new_machine(first_fast);
	struct score score;
	size_t created = 0;

	start_planner(&machine->planner, flags, FAST_PAGES);
	for (size_t i = 0; i < program->count; i++) {
		for (; created < MIN(i + window, program->count); created++)
			machine->tasks[created] =
				create_task(&machine->planner, &program->steps[created]);
		run_task(machine, machine->tasks[i], &program->steps[i]);
		execute(plain, &program->steps[i]);
	}
	score = (struct score){ machine->ns / plain->ns, machine->fast_bytes / machine->bytes,
				machine->fetched_pages };
	planner_destroy(&machine->planner);
	free(machine);
	free(plain);
	return score;
}

#endif /* HOST_TASK_MACHINE_H */
