// SPDX-License-Identifier: GPL-2.0
/*
 * The arbiter in the unit-step model of "How to Manage High-Bandwidth Memory
 * Automatically" (SPAA'20), on the request sequences of its Theorem 2.
 *
 * p cores share an LRU cache of 2pd blocks. In one step each core may read one
 * cached block, and the far channel fetches one block. Every 2d-th phase is
 * heavy: a core cycles through one block more than its share of the cache. So
 * cores that are kept in step all miss, and cores that drift apart all hit.
 *
 * The proof has FCFS keep the cores in step, and leaves two choices open on which
 * that depends: the order of simultaneous requests, and the length of a phase.
 */
#include <linux/minmax.h>

#include "policy/arbiter.h"
#include "support.h"

#define D 2
#define MAX_CORES 64
#define SHARE (2 * D)
#define BLOCKS (SHARE + 1)
#define PHASES (2 * D)
/* Whole cycles, so that the light phases after a heavy one start with a miss too. */
#define PHASE_STEPS (200 * BLOCKS)
#define SUPERPHASES 2
#define NEVER (~0ULL)

struct core {
	u32 phase;
	u32 offset;
	u64 used_at[BLOCKS]; /* 0 for a block that is not cached */
};

struct model {
	struct core cores[MAX_CORES];
	u32 core_count;
	u32 cached;
	u64 uses;
};

/* Return: the cache entry of the block that core @i wants next. */
static u64 *wanted(struct model *model, u32 i)
{
	struct core *core = &model->cores[i];
	u32 phase = core->phase % PHASES;

	if (phase < PHASES - 1)
		return &core->used_at[phase];
	return &core->used_at[min_t(u32, core->offset, PHASE_STEPS - 1) % BLOCKS];
}

/* The phases of the i-th core, counting from 1, are i requests longer. */
static void advance(struct core *core, u32 i)
{
	if (++core->offset < PHASE_STEPS + i + 1)
		return;
	core->offset = 0;
	core->phase++;
}

static void evict_least_recent(struct model *model)
{
	u64 none = NEVER, *oldest = &none;

	for (u32 i = 0; i < model->core_count; i++) {
		for (u32 block = 0; block < BLOCKS; block++) {
			u64 *entry = &model->cores[i].used_at[block];

			if (*entry && *entry < *oldest)
				oldest = entry;
		}
	}
	*oldest = 0;
	model->cached--;
}

static void fetch(struct model *model, u32 i)
{
	if (model->cached == model->core_count * SHARE)
		evict_least_recent(model);
	*wanted(model, i) = ++model->uses;
	model->cached++;
}

/* Return: false if all cores had finished. */
static bool step(struct model *model, struct hl_arbiter *arbiter, u64 now)
{
	bool running = false;
	int granted;

	/* The longest phase queues first, so that all end together. */
	for (u32 i = model->core_count; i--;) {
		u64 *entry = wanted(model, i);

		if (model->cores[i].phase == PHASES * SUPERPHASES)
			continue;
		running = true;
		if (*entry) {
			*entry = ++model->uses;
			advance(&model->cores[i], i);
		} else {
			hl_arbiter_request(arbiter, i);
		}
	}
	granted = hl_arbiter_grant(arbiter, now);
	if (granted < 0)
		hl_arbiter_rest(arbiter);
	else
		fetch(model, granted);
	return running;
}

static u64 makespan(u32 cores, enum hl_arbiter_mode mode, u64 rotation_period)
{
	struct hl_client clients[MAX_CORES] = {};
	struct hl_arbiter arbiter = { .mode = mode,
				      .rotation_period = rotation_period,
				      .clients = clients,
				      .client_count = cores };
	struct model model = { .core_count = cores };
	u64 now = 0;

	for (u32 i = 0; i < cores; i++)
		clients[i].rank = i;
	while (step(&model, &arbiter, now))
		now++;
	return now;
}

TEST(fcfs_falls_behind_priority_as_cores_are_added)
{
	double previous = 0;

	for (u32 cores = 2 * D; cores <= MAX_CORES; cores *= 2) {
		u64 fcfs = makespan(cores, HL_ARBITER_FCFS, NEVER);
		u64 priority = makespan(cores, HL_ARBITER_PRIORITY, NEVER);
		u64 rotated = makespan(cores, HL_ARBITER_PRIORITY, PHASE_STEPS / 8);
		double ratio = (double)fcfs / priority;

		ksft_print_msg(
			"%2u cores: FCFS %6llu, PRIORITY %5llu, ratio %5.2f; rotated %5.2f\n",
			cores, fcfs, priority, ratio, (double)fcfs / rotated);
		/* The sequences do their job: under FCFS the heavy phases run one by one. */
		EXPECT_GE(fcfs, cores * PHASE_STEPS * SUPERPHASES);
		EXPECT_GT(ratio, 1.4 * previous);
		EXPECT_GE(ratio, cores / (4.0 * D));
		EXPECT_LE(rotated, priority * 5 / 4);
		previous = ratio;
	}
}

TEST_HARNESS_MAIN
