// SPDX-License-Identifier: GPL-2.0
/*
 * Where a directory meets the page tables. A thread takes an entry for itself,
 * and can then look for its pages and move them without the directory's lock.
 * It waits for an entry only while it has none, so movers cannot deadlock.
 */
#include <linux/semaphore.h>
#include <linux/slab.h>

#include "hints.h"
#include "host/topology.h"
#include "mm/lock.h"
#include "mover.h"

/* Frames in per-CPU lists are soon counted as free, or taken by others. */
#define MOST_FREED_PAGES 4096

/*
 * Workers serve unprivileged processes, so they never get every CPU. They hold a turn only
 * without the directory's lock, which a throttled sender could keep from them for long.
 */
static struct semaphore background_turns;

void hl_movers_init(void)
{
	sema_init(&background_turns, max(num_online_cpus() / 2, 2U));
}

static void step_out(const struct hl_mover *mover)
{
	mutex_unlock(&mover->directory->lock);
	if (mover->background)
		down(&background_turns);
}

static void step_in(const struct hl_mover *mover)
{
	if (mover->background)
		up(&background_turns);
	mutex_lock(&mover->directory->lock);
}

void hl_mover_leave(struct hl_mover *mover)
{
	kvfree(mover->batch);
}

bool hl_span_try_take(struct hl_span span)
{
	struct hl_entry *entry;

	hl_for_each_entry(entry, span)
		if (entry->taken)
			return false;
	hl_for_each_entry(entry, span)
		entry->taken = true;
	return true;
}

void hl_span_give_back(struct hl_directory *directory, struct hl_span span, enum hl_recency recency)
{
	struct hl_entry *entry;

	hl_for_each_entry(entry, span) {
		entry->taken = false;
		if (entry == span.first || !hl_entry_block(entry)->huge)
			hl_entry_relist(directory, entry, recency);
	}
	wake_up_all(&directory->progress);
}

static int locate(struct hl_directory *directory, struct hl_span span,
		  struct hl_location *locations)
{
	struct mm_struct *mm = directory->mm;
	struct hl_location *location = locations;
	struct hl_entry *entry;

	if (!hl_mm_lock(mm, false))
		return -EBUSY;
	hl_for_each_entry(entry, span) {
		if (location > locations && locations->huge)
			*location = *locations;
		else
			hl_chunk_locate(mm, hl_entry_address(entry), location);
		location++;
	}
	hl_mm_unlock(mm, false);
	return 0;
}

/* Brings a span that was taken up to date. Return: 0, or -EBUSY if its process is busy or gone. */
int hl_mover_look(struct hl_mover *mover, struct hl_span span)
{
	struct hl_directory *directory = mover->directory;
	struct hl_block *block = hl_entry_block(span.first);
	struct hl_location locations[HL_TABLE_CHUNKS];
	struct hl_entry *entry;
	int err;

	step_out(mover);
	err = locate(directory, span, locations);
	step_in(mover);
	if (err)
		return err;
	block->huge = locations->huge;
	hl_for_each_entry(entry, span)
		hl_entry_update(directory, entry, &locations[entry - span.first]);
	return 0;
}

/**
 * hl_mover_take() - Take an entry, with the rest of its huge page, and find its pages.
 * @mover: the thread
 * @entry: in a block that something keeps in use
 * @span: what was taken, for hl_span_give_back()
 *
 * Return: 0, -EINTR or -EBUSY.
 */
int hl_mover_take(struct hl_mover *mover, struct hl_entry *entry, struct hl_span *span)
{
	struct hl_directory *directory = mover->directory;
	int tries, err;

	/* A huge page may have been formed or split since the block was last seen. */
	for (tries = 0; tries < 3; tries++) {
		while (!hl_span_try_take(*span = hl_entry_span(entry)))
			if (hl_directory_wait(directory))
				return -EINTR;
		err = hl_mover_look(mover, *span);
		if (!err && hl_span_is_huge(*span) == hl_entry_block(entry)->huge)
			return 0;
		hl_span_give_back(directory, *span, HL_UNCHANGED);
		if (err)
			break;
	}
	return -EBUSY;
}

static void count_move(struct hl_directory *directory, const struct hl_batch *batch, u32 pages)
{
	struct hl_lodging *lodging = &directory->lodgings[batch->pair->index];

	WRITE_ONCE(directory->moved_pages[batch->to], directory->moved_pages[batch->to] + pages);
	atomic_long_add(pages, &directory->allowance.group->moved_pages[batch->to]);
	if (batch->to == HL_SLOW)
		lodging->freed_pages = min_t(u32, lodging->freed_pages + pages, MOST_FREED_PAGES);
	else if (batch->ran_out_of_room && !pages)
		lodging->freed_pages = 0;
}

static u32 move_by_settings(struct hl_batch *batch, const struct hl_chunk_move *request,
			    int generation)
{
	u32 pages = 0;
	int gate;

	hl_hints_begin_moves(&gate);
	if (hl_allowances_are_as_of(generation))
		pages = hl_chunk_move(batch, request);
	hl_hints_end_moves(gate);
	return pages;
}

/* @entry has been taken, and has to be looked at afterwards. Return: the pages that moved. */
u32 hl_mover_move(struct hl_mover *mover, struct hl_entry *entry, u64 pages, bool whole_huge,
		  enum hl_tier to, enum hotlift_reason reason)
{
	struct hl_directory *directory = mover->directory;
	const struct hl_allowance *allowance = &directory->allowance;
	struct hl_chunk_move request = { .mm = directory->mm,
					 .address = hl_entry_address(entry),
					 .pages = pages,
					 .whole_huge = whole_huge };
	struct hl_batch *batch;
	int generation;
	u32 moved;

	hl_directory_renew(directory);
	if (!allowance->managed || allowance->tunables.dry_run)
		return 0;
	if (!mover->batch)
		mover->batch = hl_batch_alloc(HOTLIFT_CHUNK_PAGES, GFP_KERNEL | __GFP_NOWARN);
	batch = mover->batch;
	if (!batch)
		return 0;
	batch->pair = &hl_pairs[entry->pair];
	batch->to = to;
	batch->reason = reason;
	batch->keep_shadows = allowance->tunables.shadows;
	batch->reserve_mib = allowance->tunables.reserve_mib;
	batch->may_split = allowance->tunables.split;
	/* A hint is the program's own word, and a later one than its policy. */
	batch->overrides_policy = true;
	generation = allowance->generation;
	request.pid = get_pid(directory->pid);

	step_out(mover);
	moved = move_by_settings(batch, &request, generation);
	put_pid(request.pid);
	step_in(mover);
	count_move(directory, batch, moved);
	return moved;
}
