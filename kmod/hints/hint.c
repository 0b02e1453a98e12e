// SPDX-License-Identifier: GPL-2.0
/* What each kind of hint does to a directory. */
#include <linux/netlink.h>
#include <linux/slab.h>

#include "fetch.h"
#include "helpers.h"
#include "hint.h"
#include "host/stats.h"
#include "host/topology.h"
#include "profile.h"
#include "task.h"

#define refuse(hint, err, why)                       \
	({                                           \
		NL_SET_ERR_MSG((hint)->extack, why); \
		err;                                 \
	})

static int serve_now(struct hl_directory *directory, struct hl_hint *hint, struct hl_job *job)
{
	const struct hl_outcome_pages *pages = &job->outcome;
	int err;

	job->alone = hint->flags & HOTLIFT_HINT_F_ALONE;
	err = hl_helpers_serve_now(directory, job);
	hint->outcome[HOTLIFT_OUTCOME_A_PRESENT_BYTES] = pages->present * PAGE_SIZE;
	hint->outcome[HOTLIFT_OUTCOME_A_HIT_BYTES] = pages->hit * PAGE_SIZE;
	hint->outcome[HOTLIFT_OUTCOME_A_FETCHED_BYTES] = pages->fetched * PAGE_SIZE;
	hint->outcome[HOTLIFT_OUTCOME_A_EVICTED_BYTES] = pages->evicted * PAGE_SIZE;
	return err;
}

static int check_task(struct hl_directory *directory, const struct hl_hint *hint)
{
	const struct hl_job *open = hl_task_find(directory, hint->task);

	if (open && open->op == HOTLIFT_HINT_BEGIN)
		return refuse(hint, -EEXIST, "that task has begun already");
	if (!open && directory->open_tasks == HOTLIFT_MAX_OPEN_TASKS)
		return refuse(hint, -E2BIG, "4096 tasks of this process are ready or running");
	return 0;
}

static int open_task(struct hl_directory *directory, struct hl_hint *hint, struct hl_job *job)
{
	struct hl_job *earlier = hl_task_find(directory, hint->task);
	int err;

	hl_task_open(directory, job, hint->task);
	if (earlier)
		hl_task_end(directory, earlier);
	if (hint->op == HOTLIFT_HINT_READY) {
		hl_helpers_serve_later(directory, job);
		return 0;
	}
	hl_stat_add(&hl_stats.hints[HOTLIFT_HINTS_A_TASKS], 1);
	err = serve_now(directory, hint, job);
	/* Another thread may have ended it meanwhile. */
	if (!err && (hint->flags & HOTLIFT_HINT_F_PROFILE) &&
	    hl_task_find(directory, hint->task) == job)
		job->profile = hl_profile_start(directory, job);
	return err;
}

static void take_counts(struct hl_hint *hint, struct hl_profile *profile)
{
	size_t bytes = flex_array_size(profile, chunks, profile->count);

	hl_profile_finish(profile);
	hint->counts = kvmalloc(bytes, GFP_KERNEL_ACCOUNT | __GFP_NOWARN);
	if (!hint->counts)
		return;
	memcpy(hint->counts, profile->chunks, bytes);
	hint->counted_chunks = profile->count;
	hint->outcome[HOTLIFT_OUTCOME_A_SAMPLES] = profile->samples;
}

static int end_task(struct hl_directory *directory, struct hl_hint *hint)
{
	struct hl_job *job = hl_task_find(directory, hint->task);

	if (!job)
		return refuse(hint, -ENOENT, "that task is neither ready nor running");
	if (job->profile && (hint->flags & HOTLIFT_HINT_F_REPLY))
		take_counts(hint, job->profile);
	hl_task_end(directory, job);
	return 0;
}

static int pin_pieces(struct hl_directory *directory, struct hl_hint *hint, struct hl_job *job)
{
	const struct hl_piece *piece;
	s64 pages = 0;

	hl_for_each_piece(piece, job)
		pages += hweight64(piece->pages & ~piece->entry->pages.pinned);
	if (pages && pages > hl_allowance_pin_room(&directory->allowance))
		return refuse(hint, -ENOSPC, "that would pin more than this process's fast budget");
	hl_for_each_piece(piece, job) {
		hl_entry_pin(directory, piece->entry, piece->entry->pages.pinned | piece->pages);
		hl_entry_relist(directory, piece->entry, HL_UNCHANGED);
		cond_resched();
	}
	return serve_now(directory, hint, job);
}

/* It takes no memory, so it cannot fail. */
static void unpin(struct hl_directory *directory, const struct hotlift_hint_range *range)
{
	struct hl_range_cursor cursor = { .range = range };
	u64 pages, address;

	while (directory->allowance.pinned_pages &&
	       (pages = hl_range_next_chunk(&cursor, &address))) {
		struct hl_entry *entry = hl_entry_find(directory, address);

		cond_resched();
		if (!entry || !(entry->pages.pinned & pages))
			continue;
		hl_entry_pin(directory, entry, entry->pages.pinned & ~pages);
		hl_entry_block(entry)->named_at = jiffies;
		hl_entry_relist(directory, entry, HL_NEWEST);
	}
}

static int act_on_ranges(struct hl_directory *directory, struct hl_hint *hint)
{
	struct hl_job *job = hl_job_create(directory, hint->op, &hint->ranges);
	int err = 0;

	if (IS_ERR(job))
		return PTR_ERR(job);
	if (hint->op == HOTLIFT_HINT_READY || hint->op == HOTLIFT_HINT_BEGIN)
		err = open_task(directory, hint, job);
	else if (hint->op == HOTLIFT_HINT_PIN)
		err = pin_pieces(directory, hint, job);
	else
		hl_helpers_serve_later(directory, job);
	hl_job_put(directory, job);
	if (err == -ENOSPC)
		hl_blocks_free_unseen(directory);
	return err;
}

static int act(struct hl_directory *directory, struct hl_hint *hint)
{
	u32 i;

	switch (hint->op) {
	case HOTLIFT_HINT_READY:
	case HOTLIFT_HINT_BEGIN:
		return check_task(directory, hint) ?: act_on_ranges(directory, hint);
	case HOTLIFT_HINT_END:
		return end_task(directory, hint);
	case HOTLIFT_HINT_UNPIN:
		for (i = 0; i < hint->ranges.count; i++)
			unpin(directory, &hint->ranges.list[i]);
		return 0;
	case HOTLIFT_HINT_HELP:
		hl_helpers_join(directory);
		return 0;
	case HOTLIFT_HINT_QUERY:
		return 0;
	default:
		return act_on_ranges(directory, hint);
	}
}

static int admit(struct hl_directory *directory, const struct hl_hint *hint)
{
	u32 ranges = max(hint->ranges.count, 1U) +
		     hint->ranges.sums.most_chunks / HOTLIFT_CHUNKS_PER_RANGE;

	hl_directory_renew(directory);
	if (hl_hint_op_only_releases(hint->op))
		return 0;
	if (!directory->allowance.managed)
		return refuse(hint, -EPERM,
			      "the process is not managed; enrol it, or set manage=all");
	if (!hl_allowance_take_ranges(&directory->allowance, ranges))
		return refuse(hint, -EAGAIN, "this user sends more than 200000 ranges a second");
	return 0;
}

static void describe(const struct hl_directory *directory, struct hl_hint *hint)
{
	const struct hl_allowance *allowance = &directory->allowance;
	s64 node_room = 0;
	u32 pair;

	for (pair = 0; pair < hl_pair_count(); pair++)
		node_room += hl_fetch_node_room(directory, pair);
	hint->outcome[HOTLIFT_OUTCOME_A_CAPACITY_BYTES] =
		(allowance->kept_pages + min(hl_allowance_room(allowance), node_room)) * PAGE_SIZE;
	hint->outcome[HOTLIFT_OUTCOME_A_FAST_BYTES] = allowance->kept_pages * PAGE_SIZE;
	hint->outcome[HOTLIFT_OUTCOME_A_FREE_BYTES] =
		min(hl_allowance_free_room(allowance), node_room) * PAGE_SIZE;
	hint->outcome[HOTLIFT_OUTCOME_A_PINNED_BYTES] = allowance->pinned_pages * PAGE_SIZE;
}

int hl_hint_carry_out(struct hl_directory *directory, struct hl_hint *hint)
{
	int err;

	lockdep_assert_held(&directory->lock);
	err = admit(directory, hint) ?: act(directory, hint);
	if (!err && (hint->flags & HOTLIFT_HINT_F_REPLY))
		describe(directory, hint);
	return err;
}
