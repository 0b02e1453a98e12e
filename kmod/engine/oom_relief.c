// SPDX-License-Identifier: GPL-2.0
/*
 * Promotion can fill a fast node that a bound process, or the kernel itself, then
 * needs. Before the OOM killer strikes, pages go back to the slow tier instead.
 *
 * The task that ran out of memory may hold any lock, so it only waits, and not
 * for long. The engine thread drops its slot and does the work.
 */
#include <linux/completion.h>
#include <linux/oom.h>
#include <linux/sizes.h>

#include "account.h"
#include "channel.h"
#include "engine.h"
#include "hints/hints.h"
#include "host/node.h"
#include "host/space.h"
#include "mm/chunk.h"
#include "mm/frames.h"
#include "mm/shadow.h"
#include "oom_relief.h"
#include "policy/ranges.h"
#include "tiering.h"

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

/* The frames that one sweep of the records picks. */
struct picking {
	struct hl_tiering *tiering;
	const struct hl_tunables *tunables;
	u32 least_heat, most_heat;
	u64 wanted_pages, freed_pages;
	u64 started_ns;
	u32 lockouts;
	u32 count, pages;
	unsigned long pfns[HL_BATCH_PAGES];
};

static struct task_struct *thread;
static bool wanted;
static atomic_long_t freed_pages;
static DECLARE_COMPLETION(given);
static struct picking picking;

static bool needs_relief(const struct hl_pair *pair)
{
	u32 i;

	if (hl_node_spare_pages(pair->fast.nid))
		return false;
	for (i = 0; i < hl_slow_count(pair); i++)
		if (hl_node_spare_pages(pair->slow[i].nid) || hl_shadow_pages(pair->slow[i].nid))
			return true;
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

	if (current == thread || !needy)
		return NOTIFY_DONE;
	reinit_completion(&given);
	WRITE_ONCE(wanted, true);
	wake_up_process(thread);
	wait_for_completion_killable_timeout(&given, LONGEST_WAIT);
	*freed += atomic_long_xchg(&freed_pages, 0);
	/* Memory may have come free meanwhile, and the killer would not look again. */
	*freed += count_needy_pairs() < needy;
	/* Or the shadows would all go, for nothing. */
	return *freed ? NOTIFY_STOP : NOTIFY_DONE;
}

static struct notifier_block oom_notifier = { .notifier_call = before_oom_kill, .priority = 1 };

void hl_relief_init(struct task_struct *engine_thread)
{
	thread = engine_thread;
	/* This fails only for a block that is registered already. */
	register_oom_notifier(&oom_notifier);
}

/* While the engine thread still runs, since a task may be waiting for it. */
void hl_relief_uninit(void)
{
	unregister_oom_notifier(&oom_notifier);
}

bool hl_relief_is_wanted(void)
{
	return READ_ONCE(wanted);
}

static bool is_done(void)
{
	u64 allowed_ns = picking.freed_pages ? LONGEST_ROUND_NS : LONGEST_FRUITLESS_ROUND_NS;

	return picking.freed_pages >= picking.wanted_pages ||
	       ktime_get_ns() - picking.started_ns > allowed_ns;
}

static void count_freed(u64 pages)
{
	picking.freed_pages += pages;
	atomic_long_add(pages, &freed_pages);
}

static void demote_picked(void)
{
	if (picking.count && hl_engine_begin_moves()) {
		count_freed(hl_channel_relieve(picking.tunables, picking.tiering, picking.pfns,
					       picking.count));
		hl_engine_end_moves();
	}
	picking.count = 0;
	picking.pages = 0;
}

static void pick_from(const struct hl_leaf *leaf)
{
	u32 i, pages;

	for (i = 0; i < HL_LEAF_FRAMES && picking.freed_pages < picking.wanted_pages; i += pages) {
		const struct hl_frame *frame = &leaf->frames[i];

		pages = hl_frame_pages(frame);
		if (!frame->known || frame->stuck || frame->heat < picking.least_heat ||
		    frame->heat > picking.most_heat)
			continue;
		picking.pfns[picking.count++] = hl_leaf_first_pfn(leaf) + i;
		picking.pages += pages;
		if (picking.pages >= HL_BATCH_PAGES)
			demote_picked();
	}
}

static void sweep(void)
{
	const struct hl_leaf *leaf, *end = hl_frames.leaves + hl_frames.leaf_count;

	for (leaf = hl_frames.leaves; leaf < end && !is_done(); leaf++) {
		if (leaf->frames && leaf->tier == HL_FAST &&
		    leaf->pair == picking.tiering->pair->index)
			pick_from(leaf);
		cond_resched();
	}
	demote_picked();
}

static void demote_hinted_of(struct hl_space *space, bool in_use_too)
{
	u64 chunks[HL_TABLE_CHUNKS];
	unsigned long address = 0;
	int i, moved;

	while (!is_done() && hl_hints_next_kept(space->mm, &address, in_use_too, chunks)) {
		for (i = 0; i < HL_TABLE_CHUNKS; i++, address += HL_CHUNK_BYTES) {
			if (!chunks[i])
				continue;
			moved = hl_channel_relieve_chunk(picking.tunables, picking.tiering, space,
							 address, chunks[i]);
			if (moved >= 0)
				count_freed(moved);
			else if (++picking.lockouts >= MAX_LOCKOUTS)
				return;
		}
		cond_resched();
	}
}

/* Behind the directories' backs: the task that ran out of memory may hold one's lock. */
static void demote_hinted(bool in_use_too)
{
	struct hl_space *space;

	if (is_done() || !hl_engine_begin_moves())
		return;
	hl_for_each_space(space)
		if (space->managed && !picking.tunables->dry_run &&
		    !hl_accounts[space->account]->has_minimum)
			demote_hinted_of(space, in_use_too);
	hl_engine_end_moves();
}

static void relieve(struct hl_tiering *tiering, const struct hl_tunables *tunables)
{
	static const u32 heat_steps[] = { HL_HEAT_READ / 4, HL_HEAT_TWO_READS, HL_HEAT_MAX };
	u64 node_pages = hl_node_total_pages(tiering->pair->fast.nid);
	u32 i;

	picking.tiering = tiering;
	picking.tunables = tunables;
	picking.wanted_pages = clamp_t(u64, node_pages / NODE_DIVISOR, MIN_PAGES, MAX_PAGES);
	picking.freed_pages = 0;
	picking.lockouts = 0;
	picking.started_ns = ktime_get_ns();
	for (i = 0; i < ARRAY_SIZE(heat_steps); i++) {
		picking.least_heat = i ? heat_steps[i - 1] + 1 : 0;
		picking.most_heat = heat_steps[i];
		sweep();
	}
	demote_hinted(false);
	/* Any user can pin, so a pin must not cost another's process its life. */
	if (!picking.freed_pages)
		demote_hinted(true);
}

/* For the engine thread, between slots. Return: whether it was asked. */
bool hl_relief_give(const struct hl_tunables *tunables)
{
	struct hl_tiering *tiering;

	if (!xchg(&wanted, false))
		return false;
	hl_for_each_tiering(tiering)
		if (!tunables->dry_run && needs_relief(tiering->pair))
			relieve(tiering, tunables);
	complete(&given);
	return true;
}
