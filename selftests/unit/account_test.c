// SPDX-License-Identifier: GPL-2.0
/* What follows a pass, on a machine of a few huge pages' worth that never gets to move any. */
#include "policy/account.h"
#include "policy/channel.h"
#include "policy/lists.h"
#include "policy/tally.h"
#include "support.h"

#define LEAVES 64

static struct hl_frame records[LEAVES][HL_LEAF_FRAMES];
static struct hl_leaf leaves[LEAVES];
static struct hl_frames frames = { leaves, LEAVES };
static struct hl_worker worker, *peers[] = { &worker };
static struct hl_account account;
static u64 clock_ns;

static u64 now_ns(struct hl_worker *unused)
{
	return clock_ns;
}

static void swept(struct hl_worker *unused, u32 count)
{
}

static s64 room(struct hl_worker *unused)
{
	return LEAVES * HL_LEAF_FRAMES;
}

FIXTURE(passes) {
};

FIXTURE_SETUP(passes)
{
	static const struct hl_machine_ops ops = { .now_ns = now_ns, .swept = swept, .room = room };

	for (int i = 0; i < LEAVES; i++)
		leaves[i] = (struct hl_leaf){ .frames = records[i], .owners = 1, .tier = HL_SLOW };
	worker = (struct hl_worker){
		.ops = &ops, .frames = &frames, .peers = peers, .peer_count = 1
	};
	worker.settings = (struct hl_settings){ .costs = { 100, 100, 300, 300 },
						.pages_per_s = 1 << 17,
						.pages_per_gib = 1 << 18,
						.payback_exposures = 1024,
						.level = HL_DEFAULT_LEVEL,
						.split = true };
	worker.arbiter = (struct hl_arbiter){ .clients = worker.clients, .client_count = 1 };
	account.budget.limit_pages = HL_NEVER;
	hl_account_start(&worker, &account, 0);
}

FIXTURE_TEARDOWN(passes)
{
	hl_account_stop(&worker, &account);
}

/* A pass that meets the leaves from @first on, and finds every page of them accessed. */
static void run_pass(u32 first, enum hl_size size)
{
	for (u32 leaf = first; leaf < LEAVES; leaf++) {
		for (u32 i = 0; i < HL_LEAF_FRAMES; i += hl_size_pages(size)) {
			records[leaf][i].huge = size;
			hl_tally_early(&account.census, &records[leaf][i], HL_SLOW);
			hl_tally_late(&account.census, &(struct hl_neighbour){}, &records[leaf][i],
				      HL_SLOW, true, false);
		}
	}
	clock_ns += HL_NS_PER_S;
	hl_account_end_pass(&worker, &account, 1000);
}

TEST_F(passes, pages_that_were_freed_never_take_a_place_in_the_queue)
{
	for (int pass = 0; pass < 4; pass++)
		run_pass(0, HL_BASE);
	for (int pass = 0; pass < 6; pass++) {
		run_pass(LEAVES / 2, HL_BASE);
		ASSERT_EQ(LEAVES / 2 * HL_LEAF_FRAMES, account.queue.count);
		EXPECT_EQ(LEAVES / 2 * HL_LEAF_FRAMES, hl_entry_pfn(account.queue.entries[0]));
	}
}

TEST_F(passes, pages_that_are_no_longer_bound_are_searched_at_once)
{
	while (account.effort.permille) {
		for (u32 i = 0; i < LEAVES * HL_LEAF_FRAMES; i++)
			hl_tally_fixed(&account.census,
				       &records[i / HL_LEAF_FRAMES][i % HL_LEAF_FRAMES], HL_SLOW);
		run_pass(LEAVES, HL_BASE);
	}
	for (int pass = 0; pass < 3; pass++) {
		run_pass(0, HL_BASE);
		EXPECT_EQ(HL_FULL_EFFORT, account.effort.permille);
	}
	EXPECT_EQ(LEAVES * HL_LEAF_FRAMES, account.queue.count);
}

TEST_F(passes, huge_pages_that_do_not_get_moved_whole_are_surveyed)
{
	while (!account.plan.gain) {
		ASSERT_LT(account.pass.number, 3);
		run_pass(0, HL_HUGE);
	}
	EXPECT_EQ(0, account.survey.count);
	account.moved = true;
	run_pass(0, HL_HUGE);
	EXPECT_EQ(0, account.survey.count);
	run_pass(0, HL_HUGE);
	EXPECT_EQ(HL_FIRST_PROBES, account.survey.count);
}

TEST(the_slices_of_a_pass_take_each_table_once_and_mix_those_of_the_pass_before)
{
	enum {
		SLICES = 8,
		TABLES = 64
	};
	int slice_of[2][TABLES], together[SLICES][SLICES] = {}, taken = 0;

	for (u32 pass = 0; pass < 2; pass++) {
		for (u32 index = 0; index < SLICES; index++) {
			struct hl_slice slice = { .index = index,
						  .count = SLICES,
						  .twist = 5 + pass };

			for (u32 table = 0; (table = hl_slice_next(&slice, table)) < TABLES;
			     taken++)
				slice_of[pass][table++] = index;
		}
	}
	ASSERT_EQ(2 * TABLES, taken);
	for (int table = 0; table < TABLES; table++)
		EXPECT_EQ(1, ++together[slice_of[0][table]][slice_of[1][table]]);
}

TEST_HARNESS_MAIN
