// SPDX-License-Identifier: GPL-2.0
/* Shares the pieces of tickets among the threads that asked, those that wait, and helpers. */
#include <linux/sched/signal.h>

#include "evict.h"
#include "fetch.h"
#include "helpers.h"
#include "host/stats.h"

/* After this many pieces a helper lets other directories have their turn. */
#define PIECES_PER_TURN 16

static void count_bytes(enum hotlift_hints_attr counter, u64 pages)
{
	if (pages)
		hl_stat_add(&hl_stats.hints[counter], pages * PAGE_SIZE);
}

static void count_cases(const struct hl_fetch *fetch)
{
	bool declined = fetch->piece.flags & (HOTLIFT_RANGE_F_BYPASS | HOTLIFT_RANGE_F_NO_REPLACE);

	count_bytes(HOTLIFT_HINTS_A_HIT_BYTES, fetch->hit);
	count_bytes(fetch->replaced ? HOTLIFT_HINTS_A_MISS_REPLACE_BYTES :
				      HOTLIFT_HINTS_A_MISS_FREE_BYTES,
		    fetch->fetched);
	count_bytes(declined ? HOTLIFT_HINTS_A_BYPASS_BYTES : HOTLIFT_HINTS_A_MISS_FULL_BYTES,
		    fetch->present - min(fetch->present, fetch->hit + fetch->fetched));
}

static enum hotlift_reason reason_of(const struct hl_ticket *ticket)
{
	if (ticket->op == HOTLIFT_HINT_BEGIN)
		return HOTLIFT_REASON_TASK;
	return ticket->op == HOTLIFT_HINT_READY ? HOTLIFT_REASON_PREFETCH : HOTLIFT_REASON_ADVICE;
}

/* With one CPU, a helper could only take turns with the thread that is waiting for it. */
static u32 helpers_wanted(const struct hl_ticket *ticket)
{
	return ticket->alone ? 0 : min(ticket->count - ticket->next, num_online_cpus() - 1);
}

static void attribute_huge_page(const struct hl_ticket *ticket, struct hl_fetch *fetch)
{
	struct hl_block *block = hl_entry_block(fetch->piece.entry);

	if (fetch->moved == HL_HUGE_PAGES) {
		block->fetched_for = ticket->serial;
		block->replaced = fetch->replaced;
	} else if (block->fetched_for == ticket->serial) {
		fetch->fetched += fetch->hit;
		fetch->hit = 0;
		fetch->replaced = block->replaced;
	}
}

static int fetch_for(struct hl_porter *porter, struct hl_ticket *ticket,
		     const struct hl_piece *piece, bool helping)
{
	struct hl_fetch fetch = { .piece = *piece,
				  .reason = reason_of(ticket),
				  .recency = hl_piece_recency(piece),
				  .more_pieces = helpers_wanted(ticket) };
	int err = hl_fetch_piece(porter, &fetch);

	attribute_huge_page(ticket, &fetch);
	ticket->outcome.present += fetch.present;
	ticket->outcome.hit += fetch.hit;
	ticket->outcome.fetched += fetch.fetched;
	ticket->outcome.evicted += fetch.evicted;
	if (ticket->op == HOTLIFT_HINT_BEGIN)
		count_cases(&fetch);
	else
		count_bytes(HOTLIFT_HINTS_A_PREFETCHED_BYTES, fetch.moved);
	count_bytes(HOTLIFT_HINTS_A_HELPED_BYTES, helping ? fetch.moved : 0);
	return err;
}

static void serve_next(struct hl_porter *porter, struct hl_ticket *ticket, bool helping)
{
	struct hl_directory *directory = porter->directory;
	const struct hl_piece *piece = &ticket->pieces[ticket->next++];
	int err;

	ticket->references++;
	ticket->serving++;
	if (ticket->next == ticket->count)
		hl_ticket_dequeue(directory, ticket);
	if (ticket->op == HOTLIFT_HINT_COLD)
		err = hl_evict_piece(porter, piece);
	else
		err = fetch_for(porter, ticket, piece, helping);
	/* The other pieces would wait for the same mmap lock. */
	if (err)
		hl_ticket_dequeue(directory, ticket);
	if (!--ticket->serving)
		wake_up_all(&directory->progress);
	hl_ticket_put(directory, ticket);
	cond_resched();
}

/* Takes one turn at the queue. The caller has the lock, as for all that follows. */
void hl_helpers_join(struct hl_directory *directory)
{
	struct hl_porter porter = { .directory = directory, .background = current_work() };
	int turn;

	for (turn = 0; turn < PIECES_PER_TURN && !list_empty(&directory->queue); turn++)
		serve_next(&porter, list_first_entry(&directory->queue, struct hl_ticket, queued),
			   true);
	hl_porter_leave(&porter);
}

static void wake(struct hl_helper *helper)
{
	if (helper->awake)
		return;
	helper->awake = true;
	refcount_inc(&helper->directory->references);
	queue_work(hl_directory_queue, &helper->work);
}

static void help(struct work_struct *work)
{
	struct hl_helper *helper = container_of(work, struct hl_helper, work);
	struct hl_directory *directory = helper->directory;

	mutex_lock(&directory->lock);
	if (!hl_directories_are_closing())
		hl_helpers_join(directory);
	helper->awake = false;
	if (!hl_directories_are_closing() && !list_empty(&directory->queue))
		wake(helper);
	mutex_unlock(&directory->lock);
	hl_directory_put(directory);
}

void hl_helpers_init(struct hl_directory *directory)
{
	int i;

	for (i = 0; i < HL_MAX_HELPERS; i++) {
		directory->helpers[i].directory = directory;
		INIT_WORK(&directory->helpers[i].work, help);
	}
}

void hl_helpers_call(struct hl_directory *directory, u32 count)
{
	u32 i;

	count = min3(count, directory->allowance.tunables.hint_helpers, (u32)HL_MAX_HELPERS);
	for (i = 0; i < count; i++)
		wake(&directory->helpers[i]);
}

/* The caller copies too, and holds a reference to @ticket. Return: 0, or -EINTR if killed. */
int hl_helpers_serve_now(struct hl_directory *directory, struct hl_ticket *ticket)
{
	struct hl_porter porter = { .directory = directory };
	int err = 0;

	if (!ticket->alone)
		hl_ticket_enqueue(directory, ticket, true);
	while (ticket->next < ticket->count && !fatal_signal_pending(current))
		serve_next(&porter, ticket, false);
	hl_ticket_dequeue(directory, ticket);
	hl_porter_leave(&porter);
	while (ticket->serving && !err)
		err = hl_directory_wait(directory);
	return err;
}

void hl_helpers_serve_later(struct hl_directory *directory, struct hl_ticket *ticket)
{
	hl_ticket_enqueue(directory, ticket, false);
	hl_helpers_call(directory, !!ticket->count);
}
