// SPDX-License-Identifier: GPL-2.0
/* Cuts a hint's ranges into pieces, and queues them for whoever has time. */
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "job.h"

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

static void add_piece(struct hl_job *job, struct hl_entry *entry, u64 pages, u32 flags)
{
	struct hl_block *block = hl_entry_block(entry);

	if (entry->job_serial != job->serial) {
		entry->job_serial = job->serial;
		entry->job_pages = 0;
	}
	if (job->op == HOTLIFT_HINT_BEGIN && (flags & HOTLIFT_RANGE_F_WRITE))
		entry->pages.dirty |= pages;
	pages &= ~entry->job_pages;
	if (!pages)
		return;
	entry->job_pages |= pages;
	entry->pages.named |= pages;
	block->pieces++;
	block->named_at = jiffies;
	job->pieces[job->count++] =
		(struct hl_piece){ .entry = entry, .pages = pages, .flags = flags };
}

static int cut_range(struct hl_directory *directory, struct hl_job *job,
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
		add_piece(job, entry, pages, range->flags);
		cond_resched();
	}
	return 0;
}

static bool are_alike(const struct hl_piece *piece, const struct hl_piece *other)
{
	return hl_entry_block(piece->entry) == hl_entry_block(other->entry) &&
	       !((piece->flags ^ other->flags) & HOTLIFT_RANGE_F_BYPASS);
}

static void count_block_pages(struct hl_job *job)
{
	struct hl_piece *first, *piece, *end = job->pieces + job->count;

	for (first = job->pieces; first < end;) {
		u32 pages = 0;

		for (piece = first; piece < end && are_alike(piece, first); piece++)
			pages += hweight64(piece->pages);
		for (; first < piece; first++)
			first->block_pages = pages;
	}
}

/* Return: a job with one reference, or an error. */
struct hl_job *hl_job_create(struct hl_directory *directory, enum hotlift_hint_op op,
			     const struct hl_ranges *ranges)
{
	struct hl_job *job;
	size_t bytes = struct_size(job, pieces, ranges->sums.most_chunks);
	int rank, err = 0;
	u32 i;

	lockdep_assert_held(&directory->lock);
	job = hl_allowance_alloc(&directory->allowance, bytes);
	if (IS_ERR(job))
		return job;
	job->op = op;
	job->references = 1;
	job->bytes = bytes;
	INIT_LIST_HEAD(&job->queued);
	job->serial = ++directory->jobs_made;
	/* Where ranges overlap, the one that asks the most for a page gets it. */
	for (rank = 0; rank < RANKS; rank++)
		for (i = 0; i < ranges->count && !err; i++)
			if (rank_of(&ranges->list[i]) == rank)
				err = cut_range(directory, job, &ranges->list[i]);
	if (err) {
		hl_job_put(directory, job);
		hl_blocks_free_unseen(directory);
		return ERR_PTR(err);
	}
	count_block_pages(job);
	return job;
}

void hl_job_put(struct hl_directory *directory, struct hl_job *job)
{
	const struct hl_piece *piece;

	lockdep_assert_held(&directory->lock);
	if (--job->references)
		return;
	hl_for_each_piece(piece, job)
		hl_entry_block(piece->entry)->pieces--;
	hl_allowance_repay(&directory->allowance, job->bytes);
	kvfree(job);
}

/* A job is urgent if a thread is waiting for it. */
void hl_job_enqueue(struct hl_directory *directory, struct hl_job *job, bool urgent)
{
	if (!job->count)
		return;
	job->references++;
	if (urgent)
		list_add(&job->queued, &directory->queue);
	else
		list_add_tail(&job->queued, &directory->queue);
}

/* The pieces that nobody has taken are never served. */
void hl_job_dequeue(struct hl_directory *directory, struct hl_job *job)
{
	job->next = job->count;
	if (list_empty(&job->queued))
		return;
	list_del_init(&job->queued);
	hl_job_put(directory, job);
}

void hl_jobs_dequeue_all(struct hl_directory *directory)
{
	struct hl_job *job, *next;

	list_for_each_entry_safe(job, next, &directory->queue, queued)
		hl_job_dequeue(directory, job);
}
