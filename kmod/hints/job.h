/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HINTS_JOB_H
#define _HOTLIFT_HINTS_JOB_H

#include <linux/rbtree.h>

#include "block.h"

struct hl_profile;

/* The pages of one chunk that one range names. No page is in two pieces of a job. */
struct hl_piece {
	struct hl_entry *entry;
	u64 pages;
	u16 block_pages; /* of this piece and of those beside it in the same block */
	u8 flags; /* its range's */
};

/* The ranges of a hint, checked by hl_range_check(). */
struct hl_ranges {
	struct hotlift_hint_range *list;
	u32 count;
	struct hl_range_sums sums;
};

struct hl_outcome_pages {
	u64 present;
	u64 hit;
	u64 fetched;
	u64 evicted;
};

/* What one hint asks for, in pieces that any thread can serve. All under the directory's lock. */
struct hl_job {
	enum hotlift_hint_op op;
	u64 serial; /* in its directory, from 1 */
	bool alone; /* it gets no helpers */
	u32 references; /* its maker, the queue, the open tasks, and each piece being served */
	struct list_head queued;
	u32 next; /* the first piece that nobody has taken */
	u32 serving;
	struct hl_outcome_pages outcome;

	/* Of a task. */
	struct rb_node by_task;
	u64 task;
	struct hl_profile *profile;

	size_t bytes;
	u32 count;
	struct hl_piece pieces[];
};

#define hl_for_each_piece(piece, job) \
	for (piece = (job)->pieces; piece < (job)->pieces + (job)->count; piece++)

struct hl_job *hl_job_create(struct hl_directory *directory, enum hotlift_hint_op op,
			     const struct hl_ranges *ranges);
void hl_job_put(struct hl_directory *directory, struct hl_job *job);
void hl_job_enqueue(struct hl_directory *directory, struct hl_job *job, bool urgent);
void hl_job_dequeue(struct hl_directory *directory, struct hl_job *job);
void hl_jobs_dequeue_all(struct hl_directory *directory);

static inline enum hl_recency hl_piece_recency(const struct hl_piece *piece)
{
	return piece->flags & HOTLIFT_RANGE_F_LAST_USE ? HL_OLDEST : HL_NEWEST;
}

#endif /* _HOTLIFT_HINTS_JOB_H */
