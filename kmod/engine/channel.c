// SPDX-License-Identifier: GPL-2.0
/* Carries the slot's plan out, batch by batch, within the rate limit and in the arbiter's order. */
#include <linux/sizes.h>
#include <linux/slab.h>

#include "account.h"
#include "channel.h"
#include "clock.h"
#include "engine.h"
#include "host/space.h"
#include "mm/chunk.h"
#include "mm/frames.h"
#include "mm/move.h"
#include "policy/arbiter.h"
#include "tiering.h"

#define BURST_NS (100 * NSEC_PER_MSEC)
#define MIN_BATCH_PAGES 16
#define MAX_ROOM_RETRIES 8
/* Freed frames wait in per-CPU lists before a node counts them as free. */
#define UNCOUNTED_FREE_PAGES 4096

/* A victim that has been dealt with. Frame 0 is never a page of user memory. */
#define TAKEN 0

struct channel {
	const struct hl_tunables *tunables;
	struct hl_arbiter arbiter;
	struct hl_client clients[HL_ACCOUNTS];
	u64 not_before_ns;
	u32 batch_pages;
	u64 moved_pages;
	struct hl_batch *batch;
};

static struct channel *channel;

int hl_channel_init(void)
{
	channel = kvzalloc(sizeof(*channel), GFP_KERNEL);
	if (!channel)
		return -ENOMEM;
	channel->batch = hl_batch_alloc(HL_BATCH_PAGES, GFP_KERNEL);
	if (!channel->batch) {
		kvfree(channel);
		return -ENOMEM;
	}
	channel->arbiter.clients = channel->clients;
	channel->arbiter.client_count = HL_ACCOUNTS;
	return 0;
}

void hl_channel_uninit(void)
{
	kvfree(channel->batch);
	kvfree(channel);
}

static void begin_batch(const struct hl_tiering *tiering, enum hotlift_reason reason, bool judged)
{
	struct hl_batch *batch = channel->batch;

	batch->pair = tiering->pair;
	batch->to = reason == HOTLIFT_REASON_HOT ? HL_FAST : HL_SLOW;
	batch->reason = reason;
	batch->keep_shadows = channel->tunables->shadows;
	batch->may_split = channel->tunables->split;
	/* A preference for the fast node is not worth another process's life. */
	batch->overrides_policy = reason == HOTLIFT_REASON_PRESSURE ||
				  channel->tunables->mempolicy == HL_MEMPOLICY_OVERRIDE;
	batch->judged = judged;
	batch->can_make_room = batch->to == HL_FAST && tiering->room_retries < MAX_ROOM_RETRIES;
	hl_move_begin(batch);
}

/* The owner is charged at once, so that the next choice sees it, and repaid on failure. */
static void charge(const struct hl_move *move, enum hl_tier to)
{
	struct hl_account *owner = hl_accounts[move->owner];

	if (to == HL_FAST)
		owner->fast_pages += move->pages;
	else
		owner->fast_pages -= min_t(u64, move->pages, owner->fast_pages);
}

static void add_to_batch(unsigned long pfn)
{
	const struct hl_move *move = hl_move_add(channel->batch, pfn);

	if (move)
		charge(move, channel->batch->to);
	cond_resched();
}

static void run_batch(struct hl_tiering *tiering)
{
	struct hl_batch *batch = channel->batch;
	u64 pages = 0;
	u32 i;

	hl_move_run(batch);
	for (i = 0; i < batch->count; i++) {
		const struct hl_move *move = &batch->moves[i];

		if (!move->moved) {
			charge(move, batch->to == HL_FAST ? HL_SLOW : HL_FAST);
			continue;
		}
		hl_accounts[move->owner]->moved_pages[batch->to] += move->pages;
		pages += move->pages;
	}
	tiering->plan.room_pages += batch->to == HL_FAST ? -pages : pages;
	tiering->evicted |= batch->to == HL_SLOW && pages;
	channel->moved_pages += pages;
	channel->not_before_ns = max(channel->not_before_ns, ktime_get_ns() - BURST_NS) +
				 pages * PAGE_SIZE * (NSEC_PER_SEC / SZ_1K) / SZ_1K /
					 channel->tunables->rate_limit_mib;
}

static bool is_above_minimum(const struct hl_frame *frame)
{
	const struct hl_account *owner = hl_accounts[frame->owner];

	return !owner->budget.min_pages ||
	       owner->fast_pages >= owner->budget.min_pages + hl_frame_pages(frame);
}

static bool may_evict(const struct hl_account *account, const struct hl_frame *frame, bool own_only)
{
	if (hl_accounts[frame->owner] == account)
		return own_only || account->fast_pages >= account->budget.min_pages;
	return !own_only && is_above_minimum(frame);
}

/* What a limit, a minimum or the node's reserve forces says nothing about the threshold. */
static bool is_forced(const struct hl_tiering *tiering, const struct hl_account *account)
{
	return account->trimming || account->fast_pages < account->budget.min_pages ||
	       tiering->plan.room_pages < 0;
}

/**
 * evict() - Demote one batch of victims, cheapest first.
 * @tiering: the pair of tiers
 * @account: on whose behalf
 * @pages: how many are needed
 * @reason: for its limit, only the account's own are taken
 *
 * Return: false if there are no more such victims.
 */
static bool evict(struct hl_tiering *tiering, struct hl_account *account, u64 pages,
		  enum hotlift_reason reason)
{
	bool own_only = reason == HOTLIFT_REASON_LIMIT;
	struct hl_share *share = &account->shares[tiering->pair->index];
	u32 *next = own_only ? &share->next_own_victim : &share->next_victim;
	unsigned long *victims = tiering->lists.victims;

	if (*next == tiering->plan.victims)
		return false;
	begin_batch(tiering, reason, reason != HOTLIFT_REASON_LENT && !is_forced(tiering, account));
	pages = min_t(u64, pages, channel->batch_pages);
	for (; *next < tiering->plan.victims && channel->batch->pages < pages; ++*next) {
		if (victims[*next] == TAKEN ||
		    !may_evict(account, hl_frame_of(victims[*next]), own_only))
			continue;
		add_to_batch(victims[*next]);
		victims[*next] = TAKEN;
	}
	run_batch(tiering);
	return true;
}

static u64 limit_room(const struct hl_account *account)
{
	return account->limit_pages - min(account->limit_pages, account->fast_pages);
}

static s64 counted_room(const struct hl_tiering *tiering)
{
	return hl_tiering_room(tiering, channel->tunables) + tiering->deferred_reserve -
	       tiering->useless_room;
}

/* Programs allocate too, so our own count of the room is only an upper bound. */
static s64 node_room(struct hl_tiering *tiering)
{
	s64 counted = counted_room(tiering);

	tiering->plan.room_pages =
		clamp(tiering->plan.room_pages, counted, counted + UNCOUNTED_FREE_PAGES);
	return tiering->plan.room_pages;
}

/* Free frames can be too scattered for a huge page, or out of the allocator's reach. */
static void write_off_room(struct hl_tiering *tiering, s64 least)
{
	s64 pages = max(least, tiering->plan.room_pages);

	tiering->room_retries++;
	tiering->useless_room += pages;
	tiering->plan.room_pages -= pages;
}

/* Return: false once the account has nothing more that it can promote here. */
static bool promote(struct hl_tiering *tiering, struct hl_account *account)
{
	struct hl_share *share = &account->shares[tiering->pair->index];
	const unsigned long *queue = tiering->lists.promotions + share->claim.first;
	u32 left = share->claim.count - share->next_promotion, first_pages;
	s64 wanted, room;

	if (!left)
		return false;
	first_pages = hl_frame_pages(hl_frame_of(queue[share->next_promotion]));
	wanted = max(first_pages, min(left, channel->batch_pages));
	if (limit_room(account) < wanted &&
	    evict(tiering, account, wanted - limit_room(account), HOTLIFT_REASON_LIMIT))
		return true;
	wanted = min_t(u64, wanted, limit_room(account));
	room = node_room(tiering);
	if (room < wanted && evict(tiering, account, wanted - room, HOTLIFT_REASON_VICTIM))
		return true;
	wanted = min(wanted, room);
	if (wanted < first_pages)
		return false;

	begin_batch(tiering, HOTLIFT_REASON_HOT, true);
	for (; share->next_promotion < share->claim.count; share->next_promotion++) {
		unsigned long pfn = queue[share->next_promotion];

		if (channel->batch->pages + hl_frame_pages(hl_frame_of(pfn)) > wanted ||
		    channel->batch->count == HL_BATCH_PAGES)
			break;
		add_to_batch(pfn);
		if (channel->batch->ran_out_of_room)
			break;
	}
	run_batch(tiering);
	if (channel->batch->ran_out_of_room)
		write_off_room(tiering, wanted - channel->batch->pages);
	return true;
}

/* Return: false once no more room is to be made for hints. */
static bool lend(struct hl_tiering *tiering, struct hl_account *account)
{
	u64 *pages = &tiering->plan.lent_pages;

	if (!*pages || !evict(tiering, account, *pages, HOTLIFT_REASON_LENT))
		return false;
	*pages -= min_t(u64, *pages, channel->batch->pages);
	return true;
}

/* Moves one batch for the account. Return: false if it had none. */
static bool serve(struct hl_account *account)
{
	struct hl_tiering *tiering;

	hl_for_each_tiering(tiering)
		if (account->trimming && account->fast_pages > account->limit_pages &&
		    evict(tiering, account, account->fast_pages - account->limit_pages,
			  HOTLIFT_REASON_LIMIT))
			return true;
	hl_for_each_tiering(tiering)
		if (account->promoting && promote(tiering, account))
			return true;
	hl_for_each_tiering(tiering)
		if (account->id == HL_COMMON_ACCOUNT && lend(tiering, account))
			return true;
	return false;
}

static void open_channel(const struct hl_tunables *tunables)
{
	struct hl_account *account;
	struct hl_tiering *tiering;
	bool lending = false;

	channel->tunables = tunables;
	channel->moved_pages = 0;
	/* A tight limit makes for small batches, so that it holds over short times too. */
	channel->batch_pages = clamp_t(u64, (u64)tunables->rate_limit_mib * SZ_1M / PAGE_SIZE / 16,
				       MIN_BATCH_PAGES, HL_BATCH_PAGES);
	channel->arbiter.mode = tunables->arbiter;
	channel->arbiter.rotation_period = (u64)tunables->rotate_ms * NSEC_PER_MSEC;
	hl_for_each_tiering(tiering) {
		tiering->plan.room_pages = counted_room(tiering);
		lending |= tiering->plan.lent_pages;
	}
	hl_for_each_account(account) {
		channel->clients[account->id].rank = account->budget.priority;
		if (account->trimming || account->promoting ||
		    (lending && account->id == HL_COMMON_ACCOUNT))
			hl_arbiter_request(&channel->arbiter, account->id);
	}
}

/* Return: whether anything moved, or was still waiting to at @deadline_ns. */
bool hl_channel_run(const struct hl_tunables *tunables, u64 deadline_ns)
{
	int client;

	open_channel(tunables);
	while (hl_sleep_until(min(channel->not_before_ns, deadline_ns))) {
		if (ktime_get_ns() >= deadline_ns)
			return true;
		client = hl_arbiter_grant(&channel->arbiter, ktime_get_ns());
		if (client < 0) {
			hl_arbiter_rest(&channel->arbiter);
			break;
		}
		if (!hl_engine_begin_moves())
			return true;
		if (!tunables->dry_run && hl_accounts[client]->id == client &&
		    serve(hl_accounts[client]))
			hl_arbiter_request(&channel->arbiter, client);
		hl_engine_end_moves();
	}
	return channel->moved_pages;
}

/* Demotes one batch at once, whatever the rate limit. Return: how many pages moved. */
u64 hl_channel_relieve(const struct hl_tunables *tunables, struct hl_tiering *tiering,
		       const unsigned long *pfns, u32 count)
{
	u32 i;

	if (tunables->dry_run)
		return 0;
	channel->tunables = tunables;
	channel->moved_pages = 0;
	begin_batch(tiering, HOTLIFT_REASON_PRESSURE, false);
	for (i = 0; i < count; i++)
		if (is_above_minimum(hl_frame_of(pfns[i])))
			add_to_batch(pfns[i]);
	run_batch(tiering);
	return channel->moved_pages;
}

/* The same for pages that a directory keeps. Return: how many moved, or -EBUSY if @space is. */
int hl_channel_relieve_chunk(const struct hl_tunables *tunables, struct hl_tiering *tiering,
			     struct hl_space *space, unsigned long address, u64 pages)
{
	const struct hl_chunk_move request = { .mm = space->mm,
					       .pid = space->pid,
					       .address = address,
					       .pages = pages,
					       .whole_huge = true,
					       .hurried = true };
	int moved;

	channel->tunables = tunables;
	begin_batch(tiering, HOTLIFT_REASON_PRESSURE, false);
	moved = hl_chunk_move(channel->batch, &request);
	hl_accounts[space->account]->moved_pages[HL_SLOW] += moved;
	space->moved_pages[HL_SLOW] += moved;
	return !moved && channel->batch->locked_out ? -EBUSY : moved;
}
