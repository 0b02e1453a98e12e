// SPDX-License-Identifier: GPL-2.0
/* The tasks that are ready or have begun. Their pages are held, and so are never evicted. */
#include "profile.h"
#include "task.h"

static struct hl_ticket *ticket_of(const struct rb_node *node)
{
	return rb_entry_safe(node, struct hl_ticket, by_task);
}

static int compare(const void *task, const struct rb_node *node)
{
	u64 wanted = *(const u64 *)task, found = ticket_of(node)->task;

	return wanted < found ? -1 : wanted > found;
}

static bool is_before(struct rb_node *node, const struct rb_node *other)
{
	return ticket_of(node)->task < ticket_of(other)->task;
}

struct hl_ticket *hl_task_find(struct hl_directory *directory, u64 task)
{
	lockdep_assert_held(&directory->lock);
	return ticket_of(rb_find(&task, &directory->tasks, compare));
}

/* If the task was ready with another ticket, the caller ends that before it unlocks. */
void hl_task_open(struct hl_directory *directory, struct hl_ticket *ticket, u64 task)
{
	const struct hl_piece *piece;

	ticket->task = task;
	ticket->references++;
	rb_add(&ticket->by_task, &directory->tasks, is_before);
	directory->open_tasks++;
	hl_for_each_piece(piece, ticket) {
		hl_pages_hold(&piece->entry->pages, piece->pages);
		hl_entry_relist(directory, piece->entry, HL_NEWEST);
		cond_resched();
	}
}

static void release(struct hl_directory *directory, const struct hl_ticket *ticket, bool dirty)
{
	const struct hl_piece *piece;

	hl_for_each_piece(piece, ticket) {
		struct hl_entry *entry = piece->entry;

		if (!!(entry->pages.dirty & piece->pages) != dirty)
			continue;
		hl_pages_release(&entry->pages, piece->pages);
		hl_entry_block(entry)->named_at = jiffies;
		hl_entry_relist(directory, entry, hl_piece_recency(piece));
		cond_resched();
	}
}

void hl_task_end(struct hl_directory *directory, struct hl_ticket *ticket)
{
	rb_erase(&ticket->by_task, &directory->tasks);
	directory->open_tasks--;
	hl_ticket_dequeue(directory, ticket);
	/* Of one task's pages, those that need no writing back are evicted first. */
	release(directory, ticket, false);
	release(directory, ticket, true);
	hl_profile_free(directory, ticket->profile);
	ticket->profile = NULL;
	hl_ticket_put(directory, ticket);
}

void hl_tasks_end_all(struct hl_directory *directory)
{
	while (directory->open_tasks) {
		hl_task_end(directory, ticket_of(directory->tasks.rb_node));
		cond_resched();
	}
}
