// SPDX-License-Identifier: GPL-2.0
/* Cuts a hint's ranges into pieces, and queues them for whoever has time. */
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "ticket.h"

enum {
	RANK_REPLACING,
	RANK_FREE_ONLY,
	RANK_BYPASSED,
	RANKS
};

static int rank_of(const struct hotlift_hint_range *range)
{
	if (range->flags & HOTLIFT_RANGE_F_BYPASS)
		return RANK_BYPASSED;
	return range->flags & HOTLIFT_RANGE_F_NO_REPLACE ? RANK_FREE_ONLY : RANK_REPLACING;
}

static void add_piece(struct hl_ticket *ticket, struct hl_entry *entry, u64 pages, u32 flags)
{
	struct hl_block *block = hl_entry_block(entry);

	if (entry->ticket_serial != ticket->serial) {
		entry->ticket_serial = ticket->serial;
		entry->ticket_pages = 0;
	}
	if (ticket->op == HOTLIFT_HINT_BEGIN && (flags & HOTLIFT_RANGE_F_WRITE))
		entry->pages.dirty |= pages;
	pages &= ~entry->ticket_pages;
	if (!pages)
		return;
	entry->ticket_pages |= pages;
	entry->pages.named |= pages;
	block->pieces++;
	block->named_at = jiffies;
	ticket->pieces[ticket->count++] =
		(struct hl_piece){ .entry = entry, .pages = pages, .flags = flags };
}

static int cut_range(struct hl_directory *directory, struct hl_ticket *ticket,
		     const struct hotlift_hint_range *range)
{
	struct hl_range_cursor cursor = { .range = range };
	u64 pages, address;

	while ((pages = hl_range_next_chunk(&cursor, &address))) {
		struct hl_entry *entry = hl_entry_get(directory, address);

		if (fatal_signal_pending(current))
			return -EINTR;
		if (IS_ERR(entry))
			return PTR_ERR(entry);
		add_piece(ticket, entry, pages, range->flags);
		cond_resched();
	}
	return 0;
}

static bool are_alike(const struct hl_piece *piece, const struct hl_piece *other)
{
	return hl_entry_block(piece->entry) == hl_entry_block(other->entry) &&
	       !((piece->flags ^ other->flags) & HOTLIFT_RANGE_F_BYPASS);
}

static void count_block_pages(struct hl_ticket *ticket)
{
	struct hl_piece *first, *piece, *end = ticket->pieces + ticket->count;

	for (first = ticket->pieces; first < end;) {
		u32 pages = 0;

		for (piece = first; piece < end && are_alike(piece, first); piece++)
			pages += hweight64(piece->pages);
		for (; first < piece; first++)
			first->block_pages = pages;
	}
}

/* Return: a ticket with one reference, or an error. */
struct hl_ticket *hl_ticket_create(struct hl_directory *directory, enum hotlift_hint_op op,
				   const struct hl_ranges *ranges)
{
	struct hl_ticket *ticket;
	size_t bytes = struct_size(ticket, pieces, ranges->sums.most_chunks);
	int rank, err = 0;
	u32 i;

	lockdep_assert_held(&directory->lock);
	ticket = hl_allowance_alloc(&directory->allowance, bytes);
	if (IS_ERR(ticket))
		return ticket;
	ticket->op = op;
	ticket->references = 1;
	ticket->bytes = bytes;
	INIT_LIST_HEAD(&ticket->queued);
	ticket->serial = ++directory->tickets_made;
	/* Where ranges overlap, the one that asks the most for a page gets it. */
	for (rank = 0; rank < RANKS; rank++)
		for (i = 0; i < ranges->count && !err; i++)
			if (rank_of(&ranges->list[i]) == rank)
				err = cut_range(directory, ticket, &ranges->list[i]);
	if (err) {
		hl_ticket_put(directory, ticket);
		hl_blocks_free_unseen(directory);
		return ERR_PTR(err);
	}
	count_block_pages(ticket);
	return ticket;
}

void hl_ticket_put(struct hl_directory *directory, struct hl_ticket *ticket)
{
	const struct hl_piece *piece;

	lockdep_assert_held(&directory->lock);
	if (--ticket->references)
		return;
	hl_for_each_piece(piece, ticket)
		hl_entry_block(piece->entry)->pieces--;
	hl_allowance_repay(&directory->allowance, ticket->bytes);
	kvfree(ticket);
}

/* A ticket is urgent if a thread is waiting for it. */
void hl_ticket_enqueue(struct hl_directory *directory, struct hl_ticket *ticket, bool urgent)
{
	if (!ticket->count)
		return;
	ticket->references++;
	if (urgent)
		list_add(&ticket->queued, &directory->queue);
	else
		list_add_tail(&ticket->queued, &directory->queue);
}

/* The pieces that nobody has taken are never served. */
void hl_ticket_dequeue(struct hl_directory *directory, struct hl_ticket *ticket)
{
	ticket->next = ticket->count;
	if (list_empty(&ticket->queued))
		return;
	list_del_init(&ticket->queued);
	hl_ticket_put(directory, ticket);
}

void hl_tickets_dequeue_all(struct hl_directory *directory)
{
	struct hl_ticket *ticket, *next;

	list_for_each_entry_safe(ticket, next, &directory->queue, queued)
		hl_ticket_dequeue(directory, ticket);
}
