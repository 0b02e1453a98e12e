// SPDX-License-Identifier: GPL-2.0
/* Counts the accesses to a task's pages while it runs, by sampling their accessed bits. */
#include <linux/slab.h>
#include <linux/sort.h>

#include "compat/kernel.h"
#include "mm/lock.h"
#include "profile.h"

/* Of one user, whose samples then take at most one CPU. */
#define MAX_PROFILES 8
#define FIRST_GAP_NS (100 * NSEC_PER_USEC)
/* The gaps grow by this part, so that the counts' range lasts for a task of any length. */
#define GAP_GROWTH 16
/* Sampling takes at most this part of a CPU. */
#define COST_DIVISOR 8

/* Unbound, since a sample holds the mmap lock, and a real-time task may take over its CPU. */
static struct workqueue_struct *queue;

int hl_profiles_init(void)
{
	queue = alloc_workqueue("hotlift_profiles", WQ_UNBOUND | WQ_HIGHPRI, 0);
	return queue ? 0 : -ENOMEM;
}

void hl_profiles_uninit(void)
{
	destroy_workqueue(queue);
}

static void add_hits(struct hotlift_chunk_counts *chunk, u64 accessed)
{
	for (; accessed; accessed &= accessed - 1)
		chunk->counts[__ffs64(accessed)]++;
}

/* Without @counting it only clears the bits. */
static void sample(struct hl_profile *profile, bool counting)
{
	struct hotlift_chunk_counts *chunk;
	unsigned long huge_block = ULONG_MAX;
	u64 accessed = 0;
	bool huge;

	if (!hl_mm_lock(profile->mm, false))
		return;
	for (chunk = profile->chunks; chunk < profile->chunks + profile->count; chunk++) {
		/* The first chunk of a huge page has taken the bit of them all. */
		if ((chunk->start & PMD_MASK) == huge_block) {
			accessed = accessed ? chunk->named : 0;
		} else {
			accessed = hl_chunk_take_accessed(profile->mm, chunk->start, chunk->named,
							  &huge);
			huge_block = huge ? chunk->start & PMD_MASK : ULONG_MAX;
		}
		add_hits(chunk, counting ? accessed : 0);
	}
	hl_flush_tlb(profile->mm, 0, TLB_FLUSH_ALL);
	hl_mm_unlock(profile->mm, false);
	profile->samples += counting;
}

static void sample_and_rearm(struct work_struct *work)
{
	struct hl_profile *profile = container_of(work, struct hl_profile, work);
	u64 start_ns = ktime_get_ns();

	if (READ_ONCE(profile->stopped))
		return;
	sample(profile, true);
	profile->gap_ns = max(profile->gap_ns + profile->gap_ns / GAP_GROWTH,
			      (ktime_get_ns() - start_ns) * (COST_DIVISOR - 1));
	/* One sample is left for the end. */
	if (profile->samples < U8_MAX - 1)
		hrtimer_start(&profile->timer, ns_to_ktime(profile->gap_ns), HRTIMER_MODE_REL);
}

static enum hrtimer_restart on_timer(struct hrtimer *timer)
{
	queue_work(queue, &container_of(timer, struct hl_profile, timer)->work);
	return HRTIMER_NORESTART;
}

static int compare_starts(const void *left, const void *right)
{
	const struct hotlift_chunk_counts *a = left, *b = right;

	return a->start < b->start ? -1 : a->start > b->start;
}

static void choose_chunks(struct hl_profile *profile, const struct hl_job *job, u32 count)
{
	struct hotlift_chunk_counts *chunks = profile->chunks;
	u32 i;

	for (i = 0; i < count; i++) {
		const struct hl_piece *piece = &job->pieces[(u64)i * job->count / count];

		chunks[i].start = hl_entry_address(piece->entry);
		chunks[i].named = piece->pages;
	}
	sort(chunks, count, sizeof(*chunks), compare_starts, NULL);
	for (i = 0; i < count; i++) {
		if (profile->count && chunks[profile->count - 1].start == chunks[i].start)
			chunks[profile->count - 1].named |= chunks[i].named;
		else
			chunks[profile->count++] = chunks[i];
	}
}

/* Return: NULL if the user has too many under way or memory is short. The task runs on. */
struct hl_profile *hl_profile_start(struct hl_directory *directory, const struct hl_job *job)
{
	u32 count = min_t(u32, job->count, HOTLIFT_MAX_PROFILED_CHUNKS);
	atomic_t *profiles = &directory->allowance.user->profiles;
	struct hl_profile *profile;
	size_t bytes = struct_size(profile, chunks, count);

	lockdep_assert_held(&directory->lock);
	if (!count || !atomic_add_unless(profiles, 1, MAX_PROFILES))
		return NULL;
	profile = hl_allowance_alloc(&directory->allowance, bytes);
	if (IS_ERR(profile)) {
		atomic_dec(profiles);
		return NULL;
	}
	profile->mm = directory->mm;
	profile->bytes = bytes;
	profile->gap_ns = FIRST_GAP_NS;
	choose_chunks(profile, job, count);
	INIT_WORK(&profile->work, sample_and_rearm);
	hl_hrtimer_setup(&profile->timer, on_timer, HRTIMER_MODE_REL);
	sample(profile, false);
	hrtimer_start(&profile->timer, ns_to_ktime(profile->gap_ns), HRTIMER_MODE_REL);
	return profile;
}

static void stop(struct hl_profile *profile)
{
	WRITE_ONCE(profile->stopped, true);
	/* Running work may arm the timer once more, and that may queue work that does nothing. */
	cancel_work_sync(&profile->work);
	hrtimer_cancel(&profile->timer);
	cancel_work_sync(&profile->work);
}

/* Afterwards the counts are the caller's to read. */
void hl_profile_finish(struct hl_profile *profile)
{
	struct hotlift_chunk_counts *chunk;
	struct hl_location location;

	stop(profile);
	sample(profile, true);
	if (!hl_mm_lock(profile->mm, false))
		return;
	for (chunk = profile->chunks; chunk < profile->chunks + profile->count; chunk++) {
		hl_chunk_locate(profile->mm, chunk->start, &location);
		chunk->fast = location.pages.fast & chunk->named;
		chunk->huge = location.huge ? chunk->named : 0;
	}
	hl_mm_unlock(profile->mm, false);
}

/* @profile may be NULL. */
void hl_profile_free(struct hl_directory *directory, struct hl_profile *profile)
{
	if (!profile)
		return;
	stop(profile);
	atomic_dec(&directory->allowance.user->profiles);
	hl_allowance_repay(&directory->allowance, profile->bytes);
	kvfree(profile);
}
