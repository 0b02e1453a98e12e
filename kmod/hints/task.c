// SPDX-License-Identifier: GPL-2.0
/* The tasks that are ready or have begun. Their pages are held, and so are never evicted. */
#include "profile.h"
#include "task.h"

static struct hl_job *job_of(const struct rb_node *node)
{
	return rb_entry_safe(node, struct hl_job, by_task);
}

static int compare(const void *task, const struct rb_node *node)
{
	u64 wanted = *(const u64 *)task, found = job_of(node)->task;

	return wanted < found ? -1 : wanted > found;
}

static bool is_before(struct rb_node *node, const struct rb_node *other)
{
	return job_of(node)->task < job_of(other)->task;
}

struct hl_job *hl_task_find(struct hl_directory *directory, u64 task)
{
	lockdep_assert_held(&directory->lock);
	return job_of(rb_find(&task, &directory->tasks, compare));
}

/* If the task was ready with another job, the caller ends that before it unlocks. */
void hl_task_open(struct hl_directory *directory, struct hl_job *job, u64 task)
{
	const struct hl_piece *piece;

	job->task = task;
	job->references++;
	rb_add(&job->by_task, &directory->tasks, is_before);
	directory->open_tasks++;
	hl_for_each_piece(piece, job) {
		hl_pages_hold(&piece->entry->pages, piece->pages);
		hl_entry_relist(directory, piece->entry, HL_NEWEST);
		cond_resched();
	}
}

static void release(struct hl_directory *directory, const struct hl_job *job, bool dirty)
{
	const struct hl_piece *piece;

	hl_for_each_piece(piece, job) {
		struct hl_entry *entry = piece->entry;

		if (!!(entry->pages.dirty & piece->pages) != dirty)
			continue;
		hl_pages_release(&entry->pages, piece->pages);
		hl_entry_block(entry)->named_at = jiffies;
		hl_entry_relist(directory, entry, hl_piece_recency(piece));
		cond_resched();
	}
}

void hl_task_end(struct hl_directory *directory, struct hl_job *job)
{
	rb_erase(&job->by_task, &directory->tasks);
	directory->open_tasks--;
	hl_job_dequeue(directory, job);
	/* Of one task's pages, those that need no writing back are evicted first. */
	release(directory, job, false);
	release(directory, job, true);
	hl_profile_free(directory, job->profile);
	job->profile = NULL;
	hl_job_put(directory, job);
}

void hl_tasks_end_all(struct hl_directory *directory)
{
	while (directory->open_tasks) {
		hl_task_end(directory, job_of(directory->tasks.rb_node));
		cond_resched();
	}
}
