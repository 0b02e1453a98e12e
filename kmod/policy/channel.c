// SPDX-License-Identifier: GPL-2.0
/* Drains the accounts' queues batch by batch, within the rate limit and in the arbiter's order. */
#include <linux/math.h>

#include "budget.h"
#include "channel.h"
#include "lists.h"
#include "plan.h"
#include "ranks.h"
#include "tally.h"

/* A page that a trial moves back is where the trial found it, and no longer counts for it. */
static void transfer(struct hl_account *owner, const struct hl_moves *moves,
		     const struct hl_frame *from, struct hl_frame *to)
{
	struct hl_frame frame = *from;
	u8 trial = owner->census.trial;

	owner->moved_pages[hl_moves_target(moves)] += hl_frame_pages(from);
	if (!moves->ranks) {
		hl_tally_moved(&owner->census, from, !hl_moves_target(moves));
		frame.trial = owner == moves->trial && frame.trial != trial ? trial : 0;
	}
	frame.dirty = false;
	frame.victim = false;
	frame.apart &= frame.huge;
	if (to)
		WRITE_ONCE(to->word, frame.word);
}

/* A page keeps its record when it moves, if the machine has found room for that. */
void hl_channel_note_moved(struct hl_worker *worker, struct hl_moves *moves, unsigned long from_pfn,
			   unsigned long to_pfn, u32 pages)
{
	struct hl_frame *from =
		hl_record_on(worker, from_pfn, moves->ranks ? HL_SLOW : !hl_moves_target(moves));
	struct hl_leaf *leaf = hl_leaf_of(worker->frames, to_pfn, worker->pair);
	u32 i;

	moves->moved_pages += pages;
	for (i = 0; from && i < pages; i++) {
		struct hl_account *owner = hl_owner_of(worker, &from[i]);
		struct hl_frame *to = leaf ? hl_leaf_frame(leaf, to_pfn + i) : NULL;

		if (to)
			WRITE_ONCE(to->word, 0);
		if (owner)
			transfer(owner, moves, &from[i], to);
		if (owner && leaf)
			leaf->owners |= hl_owner_bit(from[i].owner);
		WRITE_ONCE(from[i].word, 0);
	}
	/* What was left of a huge page that once lay there would hide the rest of the leaf. */
	if (leaf && pages < HL_HUGE_PAGES && leaf->frames->huge)
		WRITE_ONCE(leaf->frames->word, 0);
}

struct hl_moves *hl_channel_begin(struct hl_worker *worker, enum hotlift_reason reason,
				  struct hl_account *trial)
{
	struct hl_moves *moves = &worker->moves;

	moves->reason = reason;
	moves->trial = trial;
	moves->ranks = 0;
	moves->pooled = false;
	moves->dividing_rate = HL_NEVER;
	moves->can_make_room = false;
	moves->ran_out_of_room = false;
	moves->wanted_node = HL_ANY_NODE;
	moves->count = 0;
	moves->pages = 0;
	moves->moved_pages = 0;
	return moves;
}

/* The workers that have something to move share the limit. */
static void pay_rate_limit(struct hl_worker *worker, u64 began_ns, u64 pages)
{
	u64 burst_ns = min_t(u64, HL_BURST_MS * HL_NS_PER_MS, began_ns);
	u32 i, movers = 1;

	for (i = 0; i < worker->peer_count; i++)
		movers += i != worker->pair && READ_ONCE(worker->peers[i]->moving);
	worker->move_ns = max(worker->move_ns, began_ns - burst_ns) +
			  pages * movers * HL_NS_PER_S / worker->settings.pages_per_s;
}

static void run_moves(struct hl_worker *worker, struct hl_moves *moves)
{
	u64 began_ns = hl_now_ns(worker), cost_ns;

	worker->ops->move(worker, moves);
	cost_ns =
		min(hl_now_ns(worker) - began_ns, moves->moved_pages * hl_dearest_move_ns(worker));
	if (worker->timed_pages > (u64)worker->settings.batch_pages * HL_AVERAGE_SAMPLES) {
		worker->timed_ns /= 2;
		worker->timed_pages /= 2;
	}
	worker->timed_ns += cost_ns;
	worker->timed_pages += moves->moved_pages;
	if (moves->trial)
		hl_threshold_charge(&moves->trial->threshold, cost_ns / moves->trial->misses,
				    hl_moves_target(moves) == HL_SLOW);
	/* Failures count too, or pages that cannot move would be tried flat out. */
	pay_rate_limit(worker, began_ns, max(moves->pages, moves->moved_pages));
}

/* Demotes one batch, of @pages at most. Return: false if there are no such victims. */
static bool evict(struct hl_worker *worker, const struct hl_victim_search *search, u64 pages,
		  enum hotlift_reason reason, struct hl_account *trial)
{
	struct hl_moves *moves = hl_channel_begin(worker, reason, trial);

	hl_lists_take_victims(worker, search, min_t(u64, pages, worker->settings.batch_pages),
			      moves);
	if (!moves->count)
		return false;
	moves->dividing_rate = hl_band_rate(search->too_dear);
	run_moves(worker, moves);
	return true;
}

static bool trim(struct hl_worker *worker, struct hl_account *account)
{
	const struct hl_victim_search search = { .only = account,
						 .too_dear = HL_RATE_BANDS,
						 .pages = hl_budget_excess(worker, account) };

	account->trimming &= !!search.pages;
	if (!account->trimming || !evict(worker, &search, search.pages, HOTLIFT_REASON_LIMIT, NULL))
		return false;
	account->moved |= worker->moves.moved_pages;
	return true;
}

/* Hints get only the frames of pages that would not be worth promoting into a free one. */
static bool lend(struct hl_worker *worker)
{
	const struct hl_victim_search search = {
		.too_dear = hl_rate_band(hl_plan_threshold(worker, HL_DEFAULT_LEVEL, 1)),
		.pages = worker->loan_pages,
	};

	if (!search.pages || !evict(worker, &search, search.pages, HOTLIFT_REASON_LENT, NULL)) {
		worker->loan_pages = 0;
		return false;
	}
	worker->loan_pages -= min(worker->loan_pages, worker->moves.moved_pages);
	return true;
}

static bool sort(struct hl_worker *worker)
{
	struct hl_moves *moves = hl_channel_begin(worker, HOTLIFT_REASON_HOT, NULL);

	if (!worker->sorting.pages)
		return false;
	hl_ranks_choose(worker, moves);
	if (moves->count)
		run_moves(worker, moves);
	if (moves->trial)
		moves->trial->moved |= moves->moved_pages;
	hl_ranks_note_moved(worker, moves);
	return moves->count;
}

/* Return: the record of the next frame that can still be promoted, or NULL. */
static const struct hl_frame *next_in_queue(const struct hl_worker *worker,
					    struct hl_account *account)
{
	struct hl_move_queue *queue = &account->queue;

	for (; queue->next < queue->count; queue->next++) {
		u64 entry = queue->entries[queue->next];
		const struct hl_frame *frame =
			entry ? hl_record_on(worker, hl_entry_pfn(entry), HL_SLOW) : NULL;

		if (frame && hl_owner_of(worker, frame) == account && hl_frame_can_move(frame))
			return frame;
	}
	return NULL;
}

/*
 * Evicts for the next @wanted pages of the queue. Where programs have allocated the node's
 * reserve, twice as many victims go until it is back.
 *
 * Return: false if there is no victim that those pages beat.
 */
static bool make_room(struct hl_worker *worker, struct hl_account *account, s64 wanted, s64 room,
		      bool huge)
{
	const struct hl_move_queue *queue = &account->queue;
	u32 band = hl_entry_band(queue->entries[queue->next]);
	struct hl_victim_search search = {
		.too_dear = hl_plan_too_dear(band, account->plan.threshold),
		.huge = huge && worker->room_retries,
		.on_wanted_node = worker->room_retries && worker->wanted_node != HL_ANY_NODE,
		.pages = queue->pages
	};
	s64 headroom = min_t(u64, hl_budget_headroom(worker, account), wanted);
	s64 usable = max(room, worker->freed_pages);
	enum hotlift_reason reason = headroom < wanted ? HOTLIFT_REASON_LIMIT :
							 HOTLIFT_REASON_VICTIM;
	struct hl_account *trial = account;

	if (headroom < wanted || !hl_plan_evicts_others(worker, account, search.too_dear)) {
		search.only = account;
	} else if (hl_budget_shortfall(worker, account)) {
		search.too_dear = HL_RATE_BANDS;
		trial = NULL;
	}
	if (!evict(worker, &search, wanted - min(headroom, usable), reason, trial))
		return false;
	worker->freed_pages = usable + DIV_ROUND_UP(worker->moves.moved_pages, room < 0 ? 2 : 1);
	return true;
}

static void promote_batch(struct hl_worker *worker, struct hl_account *account, u64 pages, s64 room)
{
	struct hl_moves *moves = hl_channel_begin(worker, HOTLIFT_REASON_HOT, account);
	struct hl_move_queue *queue = &account->queue;
	const struct hl_frame *frame;
	u32 first = queue->next, count;

	while ((frame = next_in_queue(worker, account)) && moves->count < HL_BATCH_FRAMES &&
	       moves->pages + hl_frame_pages(frame) <= pages) {
		moves->pfns[moves->count++] = hl_entry_pfn(queue->entries[queue->next++]);
		moves->pages += hl_frame_pages(frame);
	}
	count = moves->count;
	moves->dividing_rate = account->plan.least_rate;
	moves->can_make_room = worker->room_retries < (u32)HL_ROOM_RETRIES;
	run_moves(worker, moves);
	account->moved |= moves->moved_pages;
	queue->promoted |= moves->moved_pages;
	queue->pages -= min(queue->pages, moves->moved_pages);
	worker->freed_pages -= min_t(s64, worker->freed_pages, moves->moved_pages);
	if (!moves->can_make_room && !moves->moved_pages)
		queue->next = queue->count;
	if (moves->count < count)
		queue->next = first;
	worker->wanted_node = moves->wanted_node;
	if (!moves->ran_out_of_room)
		return;
	/* Free frames can be too scattered for a huge page, or out of the allocator's reach. */
	worker->room_retries++;
	worker->useless_room += max_t(s64, room - moves->moved_pages, 0);
	worker->freed_pages = 0;
}

/* Return: false once the account has nothing more that it can promote. */
static bool promote(struct hl_worker *worker, struct hl_account *account)
{
	const struct hl_frame *frame = next_in_queue(worker, account);
	s64 room = worker->ops->room(worker) - worker->useless_room;
	u64 wanted, fitting;

	if (!frame)
		return false;
	wanted = clamp_t(u64, account->queue.pages, 1, worker->settings.batch_pages);
	wanted = max_t(u64, wanted, hl_frame_pages(frame));
	/* Freed frames wait in per-CPU lists before their node counts them. */
	fitting = min_t(u64, max(room, worker->freed_pages), hl_budget_headroom(worker, account));
	if (fitting < wanted && make_room(worker, account, wanted, room, frame->huge))
		return true;
	if (fitting < hl_frame_pages(frame))
		return false;
	promote_batch(worker, account, min(wanted, fitting), room);
	return true;
}

/* A pass over terabytes can take longer than a queue lasts. Return: whether there is more. */
static bool refill(struct hl_worker *worker, struct hl_account *account)
{
	bool productive = account->queue.promoted;

	hl_lists_drop_queue(account);
	if (!productive || !account->plan.overflows)
		return false;
	hl_plan_make(worker, account);
	hl_lists_fill_queue(worker, account);
	return account->queue.count;
}

/* Moves one batch for the account. Return: false if it had none. */
static bool serve(struct hl_worker *worker, struct hl_account *account)
{
	if (worker->settings.dry_run)
		return false;
	if (trim(worker, account) || promote(worker, account) || refill(worker, account))
		return true;
	return account->census.owner == HL_COMMON_ACCOUNT && (lend(worker) || sort(worker));
}

/* The account has a new plan, or the common one a loan to make or a rank to fill. */
void hl_channel_request(struct hl_worker *worker, struct hl_account *account)
{
	worker->clients[account->census.owner].rank = account->budget.priority;
	worker->clients[account->census.owner].grouped = account->by_user;
	hl_arbiter_request(&worker->arbiter, account->census.owner);
	worker->room_retries = 0;
	worker->useless_room = 0;
	worker->spent_node = HL_ANY_NODE;
	WRITE_ONCE(worker->moving, true);
}

void hl_channel_step(struct hl_worker *worker)
{
	int client = hl_arbiter_grant(&worker->arbiter, hl_now_ns(worker));

	if (client < 0) {
		hl_arbiter_rest(&worker->arbiter);
		worker->freed_pages = 0;
		WRITE_ONCE(worker->moving, false);
	} else if (worker->accounts[client] && serve(worker, worker->accounts[client])) {
		hl_arbiter_request(&worker->arbiter, client);
	}
}
