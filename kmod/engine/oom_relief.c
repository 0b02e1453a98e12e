// SPDX-License-Identifier: GPL-2.0
/*
 * Promotion can fill a fast node that a bound process, or the kernel itself, then
 * needs. Before the OOM killer strikes, pages go back to the slow tier instead.
 *
 * The task that ran out of memory may hold any lock, so it only waits, and not
 * for long. The engine does the work, between its steps.
 */
#include <linux/completion.h>
#include <linux/oom.h>
#include <linux/sizes.h>

#include "hints/hints.h"
#include "host/node.h"
#include "machines.h"
#include "mm/chunk.h"
#include "mm/frames.h"
#include "mm/shadow.h"
#include "oom_relief.h"
#include "policy/account.h"
#include "policy/budget.h"
#include "policy/channel.h"
#include "policy/ranges.h"

/* A round frees this share of the node. The kernel asks again if it needs more. */
#define NODE_DIVISOR 16
#define MIN_PAGES (SZ_16M / PAGE_SIZE)
#define MAX_PAGES (SZ_256M / PAGE_SIZE)
#define LONGEST_ROUND_NS (2ULL * NSEC_PER_SEC)
/* The coldest pages are often the bound process's own, which cannot move. */
#define LONGEST_FRUITLESS_ROUND_NS (8ULL * NSEC_PER_SEC)
#define LONGEST_WAIT (10 * HZ)
/* Half a second's worth a round. A lock that is busy for longer may be the waiting task's. */
#define MAX_LOCKOUTS 32

struct round {
	struct hl_machine *machine;
	nodemask_t full;
	u64 wanted_pages, freed_pages;
	u64 started_ns;
	u32 lockouts;
};

static bool (*ask_engine)(void);
static atomic_long_t freed_pages;
static DECLARE_COMPLETION(given);

static bool needs_relief(const struct hl_pair *pair)
{
	const struct hl_node *node;
	bool full = false;

	hl_for_each_fast_node(node, pair)
		full |= !hl_node_spare_pages(node->nid);
	hl_for_each_slow_node(node, pair)
		if (hl_node_spare_pages(node->nid) || hl_shadow_pages(node->nid))
			return full;
	return false;
}

static u32 count_needy_pairs(void)
{
	const struct hl_pair *pair;
	u32 count = 0;

	hl_for_each_pair(pair)
		count += needs_relief(pair);
	return count;
}

/* The OOM lock lets one task at a time in here. */
static int before_oom_kill(struct notifier_block *unused, unsigned long action, void *arg)
{
	u32 needy = count_needy_pairs();
	unsigned long *freed = arg;

	reinit_completion(&given);
	if (!needy || !ask_engine())
		return NOTIFY_DONE;
	wait_for_completion_killable_timeout(&given, LONGEST_WAIT);
	*freed += atomic_long_xchg(&freed_pages, 0);
	/* Memory may have come free meanwhile, and the killer would not look again. */
	*freed += count_needy_pairs() < needy;
	/* Or the shadows would all go, for nothing. */
	return *freed ? NOTIFY_STOP : NOTIFY_DONE;
}

static struct notifier_block oom_notifier = { .notifier_call = before_oom_kill, .priority = 1 };

/* @ask has hl_oom_relief_give() called soon, unless it returns false. */
void hl_oom_relief_init(bool (*ask)(void))
{
	ask_engine = ask;
	/* This fails only for a block that is registered already. */
	register_oom_notifier(&oom_notifier);
}

/* While the engine still runs, since a task may be waiting for it. */
void hl_oom_relief_uninit(void)
{
	unregister_oom_notifier(&oom_notifier);
}

static bool is_done(const struct round *round)
{
	u64 allowed_ns = round->freed_pages ? LONGEST_ROUND_NS : LONGEST_FRUITLESS_ROUND_NS;

	return round->freed_pages >= round->wanted_pages ||
	       ktime_get_ns() - round->started_ns > allowed_ns;
}

static void count_freed(struct round *round, u64 pages)
{
	round->freed_pages += pages;
	atomic_long_add(pages, &freed_pages);
}

/* At once, whatever the rate limit. */
static void demote_picked(struct round *round)
{
	struct hl_worker *worker = &round->machine->worker;
	struct hl_account *account;

	if (worker->moves.count)
		worker->ops->move(worker, &worker->moves);
	count_freed(round, worker->moves.moved_pages);
	hl_for_each_account(worker, account)
		account->leaving_pages = 0;
	hl_channel_begin(worker, HOTLIFT_REASON_PRESSURE, NULL);
}

/*
 * By the latest sample, since a page need not have been priced. Last come those that would not
 * move before: a preference for the fast node does not count now.
 */
static u32 turn_of(const struct hl_frame *frame)
{
	return frame->stuck ? HL_SAMPLES : min_t(u32, frame->sample, HL_EARLY);
}

static void pick_from(struct round *round, unsigned long first_pfn, const struct hl_leaf *leaf,
		      u32 turn)
{
	struct hl_worker *worker = &round->machine->worker;
	struct hl_moves *moves = &worker->moves;
	u32 i, pages;

	for (i = 0; i < HL_LEAF_FRAMES && round->freed_pages < round->wanted_pages; i += pages) {
		const struct hl_frame *frame = &leaf->frames[i];
		struct hl_account *owner = hl_owner_of(worker, frame);

		pages = hl_frame_pages(frame);
		if (!owner || hl_frame_kind(frame) == HL_POOLED || turn_of(frame) != turn ||
		    hl_budget_spare(worker, owner) < pages)
			continue;
		owner->leaving_pages += pages;
		moves->pfns[moves->count++] = first_pfn + i;
		moves->pages += pages;
		if (moves->pages >= HL_BATCH_PAGES)
			demote_picked(round);
	}
}

static void sweep(struct round *round, u32 turn)
{
	struct hl_worker *worker = &round->machine->worker;
	unsigned long index;

	hl_channel_begin(worker, HOTLIFT_REASON_PRESSURE, NULL);
	for (index = 0; index < hl_frames.leaf_count; index++) {
		const struct hl_leaf *leaf = hl_leaf_at(&hl_frames, index, worker->pair);

		if (!leaf || !node_isset(leaf->node, round->full))
			continue;
		if (is_done(round))
			break;
		pick_from(round, index * HL_LEAF_FRAMES, leaf, turn);
		cond_resched();
	}
	demote_picked(round);
}

/* Return: false if the address space is busy. */
static bool demote_chunk(struct round *round, struct hl_space *space, struct hl_account *account,
			 unsigned long address, u64 pages)
{
	const struct hl_chunk_move request = { .mm = space->mm,
					       .pid = space->pid,
					       .address = address,
					       .pages = pages,
					       .whole_huge = true,
					       .hurried = true };
	struct hl_machine *machine = round->machine;
	u64 *moved_pages = &space->parts[machine->worker.pair].usage.moved_pages[HL_SLOW];
	int moved;

	hl_machine_begin_batch(machine, HOTLIFT_REASON_PRESSURE);
	moved = hl_chunk_move(machine->batch, &request);
	account->moved_pages[HL_SLOW] += moved;
	WRITE_ONCE(*moved_pages, *moved_pages + moved);
	count_freed(round, moved);
	return moved || !machine->batch->locked_out;
}

static void demote_hinted_of(struct round *round, struct hl_space *space,
			     struct hl_account *account, bool in_use_too)
{
	u64 chunks[HL_TABLE_CHUNKS];
	unsigned long address = 0;
	int i;

	while (!is_done(round) && hl_hints_next_kept(space->mm, &address, in_use_too, chunks)) {
		for (i = 0; i < HL_TABLE_CHUNKS; i++, address += HL_CHUNK_BYTES)
			if (chunks[i] && !demote_chunk(round, space, account, address, chunks[i]) &&
			    ++round->lockouts >= MAX_LOCKOUTS)
				return;
		cond_resched();
	}
}

/* Behind the directories' backs: the task that ran out of memory may hold one's lock. */
static void demote_hinted(struct round *round, bool in_use_too)
{
	struct hl_space *space;

	hl_for_each_space(space) {
		struct hl_account *account = round->machine->worker.accounts[space->account];

		if (space->managed && account && !hl_engine_account(account)->budget.min_pages)
			demote_hinted_of(round, space, account, in_use_too);
	}
}

static void relieve(struct hl_machine *machine)
{
	struct round round = {
		.machine = machine,
		.wanted_pages = clamp_t(u64, machine->worker.fast_pages / NODE_DIVISOR, MIN_PAGES,
					MAX_PAGES),
		.started_ns = ktime_get_ns(),
	};
	const struct hl_node *node;
	u32 turn;

	hl_for_each_fast_node(node, machine->pair)
		if (!hl_node_spare_pages(node->nid))
			node_set(node->nid, round.full);
	for (turn = 0; turn <= HL_SAMPLES; turn++)
		sweep(&round, turn);
	demote_hinted(&round, false);
	/* Any user can pin, so a pin must not cost another's process its life. */
	if (!round.freed_pages)
		demote_hinted(&round, true);
}

/* While no worker takes a step. A worker whose node was full then moves nothing for @pause_ns. */
void hl_oom_relief_give(u64 pause_ns)
{
	struct hl_machine *machine;
	struct hl_account *account;

	hl_for_each_machine(machine) {
		if (hl_machines.tunables.dry_run || !needs_relief(machine->pair))
			continue;
		relieve(machine);
		machine->worker.move_ns = ktime_get_ns() + pause_ns;
		/* Memory that nobody has sampled yet could not be moved next time. */
		hl_for_each_account(&machine->worker, account)
			hl_account_note_change(&machine->worker, account);
	}
	complete(&given);
}
