// SPDX-License-Identifier: GPL-2.0
/* Shares the pieces of jobs among the threads that asked, those that wait, and helpers. */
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

static enum hotlift_reason reason_of(const struct hl_job *job)
{
	if (job->op == HOTLIFT_HINT_BEGIN)
		return HOTLIFT_REASON_TASK;
	return job->op == HOTLIFT_HINT_READY ? HOTLIFT_REASON_PREFETCH : HOTLIFT_REASON_ADVICE;
}

/* With one CPU, a helper could only take turns with the thread that is waiting for it. */
static u32 helpers_wanted(const struct hl_job *job)
{
	return job->alone ? 0 : min(job->count - job->next, num_online_cpus() - 1);
}

static void attribute_huge_page(const struct hl_job *job, struct hl_fetch *fetch)
{
	struct hl_block *block = hl_entry_block(fetch->piece.entry);

	if (fetch->moved == HL_HUGE_PAGES) {
		block->fetched_for = job->serial;
		block->replaced = fetch->replaced;
	} else if (block->fetched_for == job->serial) {
		fetch->fetched += fetch->hit;
		fetch->hit = 0;
		fetch->replaced = block->replaced;
	}
}

static int fetch_for(struct hl_mover *mover, struct hl_job *job, const struct hl_piece *piece,
		     bool helping)
{
	struct hl_fetch fetch = { .piece = *piece,
				  .reason = reason_of(job),
				  .recency = hl_piece_recency(piece),
				  .more_pieces = helpers_wanted(job) };
	int err = hl_fetch_piece(mover, &fetch);

	attribute_huge_page(job, &fetch);
	job->outcome.present += fetch.present;
	job->outcome.hit += fetch.hit;
	job->outcome.fetched += fetch.fetched;
	job->outcome.evicted += fetch.evicted;
	if (job->op == HOTLIFT_HINT_BEGIN)
		count_cases(&fetch);
	else
		count_bytes(HOTLIFT_HINTS_A_PREFETCHED_BYTES, fetch.moved);
	count_bytes(HOTLIFT_HINTS_A_HELPED_BYTES, helping ? fetch.moved : 0);
	return err;
}

static void serve_next(struct hl_mover *mover, struct hl_job *job, bool helping)
{
	struct hl_directory *directory = mover->directory;
	const struct hl_piece *piece = &job->pieces[job->next++];
	int err;

	job->references++;
	job->serving++;
	if (job->next == job->count)
		hl_job_dequeue(directory, job);
	if (job->op == HOTLIFT_HINT_COLD)
		err = hl_evict_piece(mover, piece);
	else
		err = fetch_for(mover, job, piece, helping);
	/* The other pieces would wait for the same mmap lock. */
	if (err)
		hl_job_dequeue(directory, job);
	if (!--job->serving)
		wake_up_all(&directory->progress);
	hl_job_put(directory, job);
	cond_resched();
}

/* Takes one turn at the queue. The caller has the lock, as for all that follows. */
void hl_helpers_join(struct hl_directory *directory)
{
	struct hl_mover mover = { .directory = directory, .background = current_work() };
	int turn;

	for (turn = 0; turn < PIECES_PER_TURN && !list_empty(&directory->queue); turn++)
		serve_next(&mover, list_first_entry(&directory->queue, struct hl_job, queued),
			   true);
	hl_mover_leave(&mover);
}

/* The caller copies too, and holds a reference to @job. Return: 0, or -EINTR if killed. */
int hl_helpers_serve_now(struct hl_directory *directory, struct hl_job *job)
{
	struct hl_mover mover = { .directory = directory };
	int err = 0;

	if (!job->alone)
		hl_job_enqueue(directory, job, true);
	while (job->next < job->count && !fatal_signal_pending(current))
		serve_next(&mover, job, false);
	hl_job_dequeue(directory, job);
	hl_mover_leave(&mover);
	while (job->serving && !err)
		err = hl_directory_wait(directory);
	return err;
}

void hl_helpers_serve_later(struct hl_directory *directory, struct hl_job *job)
{
	hl_job_enqueue(directory, job, false);
	hl_directory_wake_helpers(directory, !!job->count);
}
