/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_STATE_H
#define _HOTLIFT_POLICY_STATE_H

/* All that a worker knows, and all that it can ask of the machine. */
#include "account_id.h"
#include "arbiter.h"
#include "autosize.h"
#include "change.h"
#include "effort.h"
#include "exposure.h"
#include "hotlift_trace.h"
#include "threshold.h"
#include "tiers.h"

/* The sizes of tables. */
#define HL_OPEN_SLICES 64
#define HL_BATCH_FRAMES 512
#define HL_VICTIM_FRAMES 4096
#define HL_QUEUE_FRAMES 2097152
#define HL_PROBES 512

#define HL_ANY_NODE (-1)

/* Interrupts are counted in parts, since some fall on one CPU of several. */
#define HL_INTERRUPT 16

/* Of base pages, one page table in each @count. Of huge pages, the next table of them. */
struct hl_slice {
	u32 index;
	u32 count;
	u32 twist; /* by which the index grows from each @count tables to the next */
	u32 tag; /* under HL_OPEN_SLICES, and no other open slice's */
	enum hl_sample hit; /* that the read at hand makes */
	u32 interrupts; /* that it cost the worst hit CPU */
	u64 slept_ns; /* or was held up, and so did no work */
	/* Of huge pages. */
	u64 exposures_ns[HL_READS]; /* as they turned out, or 0 if nothing was sampled */
	bool last;
};

/* Return: the first page table from number @table on that is in the slice. */
static inline unsigned long hl_slice_next(const struct hl_slice *slice, unsigned long table)
{
	unsigned long group = table / slice->count, found;

	do {
		found = group * slice->count + (slice->index + group * slice->twist) % slice->count;
		group++;
	} while (found < table);
	return found;
}

/* How far a pass has come. */
struct hl_pass {
	u64 number;
	u64 began_ns;
	u32 slices;
	u32 first_index;
	u32 armed;
	u32 read[HL_READS];
	u64 armed_ns[HL_OPEN_SLICES];
	u32 huge_slices; /* so far */
	u32 expected_huge_slices;
	bool huge_done;
	u64 exposed_ns[HL_SIZES][HL_READS];
	u32 exposed_slices[HL_SIZES];
};

/* The frames to promote, best first. */
struct hl_move_queue {
	u64 *entries; /* the number of a frame, and its band in the lowest byte */
	u32 capacity;
	u32 count;
	u32 next;
	u64 pages; /* that are left */
	u64 filled_ns;
	bool promoted; /* anything */
};

/* What the latest pass made of an account. */
struct hl_plan {
	u64 threshold; /* the rate by which a page must beat its victim */
	u64 gain; /* as a value, if all that is worth moving were moved */
	u64 unmet; /* the value of pages that are above the threshold, but find no frame */
	u64 least_rate; /* at which a page is admitted */
	u64 marginal_rate;
	bool overflows; /* the queue */
	u64 pages[HL_TIERS]; /* that would move there */
};

/* A huge page under survey. */
struct hl_probe {
	unsigned long pfn;
	struct hl_frame record; /* of the whole page */
	u8 passes;
	bool opened;
	/* The machine's. */
	void *space;
	unsigned long address;
};

struct hl_survey {
	struct hl_probe *probes;
	u32 count;
	u32 next; /* those from here on are to be dealt with before the pass begins */
	u32 split, others; /* what became of those before */
	u32 allowance; /* of new probes in a pass, while most are split; else 0 */
	u64 rest_ns;
	u64 resting_until_ns;
	unsigned long hand;
};

/* An enrolled workload, or all other processes, on one pair of tiers. */
struct hl_account {
	/* The machine keeps these up to date, for all pairs together. */
	struct hl_budget budget;
	bool by_user;
	u64 resident_pages;
	u64 cpu_ns; /* that it has run, ever */

	bool seems_changed; /* to the worker of any pair */
	u64 changed_ns;
	u64 retry_ns; /* when a throttle may end, which should not wait for a slow pass */
	u64 most_resident_pages; /* lately */
	u64 cpu_before_ns; /* as the pass began */
	u64 unstuck_ns;
	u64 fixed_pages; /* as of the latest pass */
	u32 misses; /* taken to hide behind one accessed bit */
	u64 limit_pages; /* in force */
	bool sizing; /* @autosize has been started */
	bool trimming;
	bool moved; /* in this pass */
	u64 leaving_pages; /* in the batch that is being made */
	unsigned long victim_hand;
	u64 moved_pages[HL_TIERS];

	struct hl_pass pass;
	struct hl_exposure exposure;
	struct hl_effort effort;
	struct hl_change changes[HL_SIZES];
	struct hl_threshold threshold;
	struct hl_autosize autosize;
	struct hl_plan plan;
	struct hl_move_queue queue;
	struct hl_survey survey;
	struct hl_census census;
};

/* Frames that are to move the same way, for one flush. */
struct hl_moves {
	enum hotlift_reason reason;
	struct hl_account *trial; /* that they count towards, or NULL if they are forced */
	u32 ranks; /* a bit for each that they may go to, or 0 if they change tier */
	bool pooled; /* they are of hugetlbfs */
	u64 dividing_rate; /* a large folio whose pages have so much on average belongs above */
	bool can_make_room; /* so stop at a frame that finds none */
	bool ran_out_of_room;
	int wanted_node; /* of several fast ones: the full one, or the last page's nearest */
	u32 count; /* the machine cuts this and @pages to where it stopped */
	u64 pages; /* as the records have it. Large folios make it stop early. */
	u64 moved_pages;
	unsigned long pfns[HL_BATCH_FRAMES];
};

struct hl_worker;

struct hl_machine_ops {
	u64 (*now_ns)(struct hl_worker *worker);
	/* Is told of records that were swept, and may let others run. */
	void (*swept)(struct hl_worker *worker, u32 records);

	/* Clears accessed bits. */
	void (*arm)(struct hl_worker *worker, struct hl_account *account, struct hl_slice *slice);
	/* Hands them to tally.h. */
	void (*read)(struct hl_worker *worker, struct hl_account *account, struct hl_slice *slice);
	/* Does both, and waits in between. */
	void (*sample_huge)(struct hl_worker *worker, struct hl_account *account,
			    struct hl_slice *slice);
	/* Is told that a pass has ended, if it is not NULL. */
	void (*end_pass)(struct hl_worker *worker, struct hl_account *account,
			 const struct hl_exposure *exposed);
	void (*release_leaf)(struct hl_worker *worker, struct hl_leaf *leaf);

	/* Tells hl_channel_note_moved() of each folio that moved. */
	void (*move)(struct hl_worker *worker, struct hl_moves *moves);
	/* Maps a huge page by its base pages. */
	bool (*open)(struct hl_worker *worker, struct hl_probe *probe);
	bool (*split)(struct hl_worker *worker, struct hl_probe *probe);
	/* While it is only busy, this tries until @deadline_ns. */
	bool (*rejoin)(struct hl_worker *worker, struct hl_probe *probe, u64 deadline_ns);
	void (*close)(struct hl_worker *worker, struct hl_probe *probe);

	/* The fast pages that promotion may still take. It can be negative. */
	s64 (*room)(struct hl_worker *worker);
	/* Likewise, on a rank of slow nodes. */
	s64 (*rank_room)(struct hl_worker *worker, u32 rank);
	/* Likewise, in the hugetlb pools of a tier. */
	s64 (*pool_room)(struct hl_worker *worker, enum hl_tier tier);
};

/* The tunables that decisions depend on, in the units that they use. */
struct hl_settings {
	struct hl_costs costs;
	u32 rank_savings_ns[HL_RANKS]; /* against the next rank, or 0 for the last */
	u64 pages_per_s; /* for all workers together */
	u32 batch_pages;
	u32 pages_per_gib;
	u32 level;
	u32 payback_exposures;
	u32 utilisation_percent;
	u32 scan_permille;
	u32 settled_permille;
	u32 exposure_us;
	u32 rotate_ms;
	enum hl_arbiter_mode arbiter;
	bool is_static;
	bool split;
	bool moves_pooled;
	bool dry_run;
};

/* The victim list. It is in no order, since it only ever takes in the cheapest frames. */
struct hl_victims {
	unsigned long pfns[HL_VICTIM_FRAMES];
	u32 count;
	unsigned long hand; /* the leaf that was swept last */
};

/* The fast tier's hugetlb pools are filled from the slow tier's as a rank is. */
#define HL_POOL_RANK HL_RANKS

/* The filling of one rank of slow nodes from those behind it. */
struct hl_sorting {
	bool wanted; /* since the latest plan, there is news */
	u64 due_ns; /* when the next can be afforded */
	u32 rank;
	u64 pages; /* that are yet to go up */
	u64 victim_pages; /* that the plan found must go down for them */
	u32 least_bid, too_dear; /* bands: of those pages, and of their victims */
	u64 freed_pages; /* by victims, for the next batch */
	unsigned long hands[2]; /* down and up */
};

/* Places the pages of one pair of tiers. */
struct hl_worker {
	/* The machine sets these, and changes them only while no worker takes a step. */
	const struct hl_machine_ops *ops;
	struct hl_frames *frames;
	struct hl_worker **peers; /* itself too, by pair */
	u32 peer_count;
	u32 pair;
	struct hl_settings settings;
	u64 fast_pages; /* of the node */
	u32 utilisation_percent;
	u64 loan_pages; /* that hints want to have free */
	struct hl_account *accounts[HL_ACCOUNTS];
	u32 account_end;

	u64 random;
	u64 tidy_ns; /* when stale records are next looked for */
	unsigned long tidy_hand;
	struct hl_victims victims;
	struct hl_sorting sorting;
	u64 demand[HL_RATE_BANDS], supply[HL_RATE_BANDS]; /* scratch */
	u32 quotas[HL_RATE_BANDS][HL_SIZES]; /* scratch */
	u32 positions[HL_RATE_BANDS][HL_SIZES]; /* scratch */

	struct hl_arbiter arbiter;
	struct hl_client clients[HL_ACCOUNTS];
	bool moving; /* some account has asked the arbiter */
	u64 move_ns; /* when the rate limit allows the next batch */
	u64 timed_ns, timed_pages; /* of the latest moves */
	s64 freed_pages; /* by victims, and not yet used */
	s64 useless_room; /* free pages that promotion failed to allocate */
	u32 room_retries;
	int wanted_node; /* by the latest promotions */
	int spent_node; /* that has none of the cheapest victims left */
	struct hl_moves moves;
};

#define hl_for_each_account(worker, account)                \
	for (account = hl_account_from(worker, 0); account; \
	     account = hl_account_from(worker, account->census.owner + 1))

static inline struct hl_account *hl_account_from(const struct hl_worker *worker, u32 id)
{
	for (; id < worker->account_end; id++)
		if (worker->accounts[id])
			return worker->accounts[id];
	return NULL;
}

/* Return: the account of a frame, or NULL if the record is blank or stale. */
static inline struct hl_account *hl_owner_of(const struct hl_worker *worker,
					     const struct hl_frame *frame)
{
	struct hl_account *owner = worker->accounts[frame->owner];

	return owner && hl_census_knows(&owner->census, frame) ? owner : NULL;
}

/* Return: the record of @pfn, if it has one on that tier of the worker's pair. */
static inline struct hl_frame *hl_record_on(const struct hl_worker *worker, unsigned long pfn,
					    enum hl_tier tier)
{
	const struct hl_leaf *leaf = hl_leaf_of(worker->frames, pfn, worker->pair);

	return leaf && leaf->tier == tier ? hl_leaf_frame(leaf, pfn) : NULL;
}

static inline u32 hl_next_random(struct hl_worker *worker)
{
	worker->random = worker->random * 6364136223846793005ULL + 1442695040888963407ULL;
	return worker->random >> 32;
}

static inline u64 hl_now_ns(struct hl_worker *worker)
{
	return worker->ops->now_ns(worker);
}

#endif /* _HOTLIFT_POLICY_STATE_H */
