// SPDX-License-Identifier: GPL-2.0
/* Does what a worker decides: the seams of policy/, filled by mm/. */
#include <linux/random.h>
#include <linux/slab.h>

#include "hints/allowance.h"
#include "host/node.h"
#include "host/stats.h"
#include "machine.h"
#include "mm/frames.h"
#include "mm/huge.h"
#include "mm/lock.h"
#include "mm/move.h"
#include "mm/pool.h"
#include "mm/shadow.h"
#include "mm/soft_dirty.h"
#include "mm/split.h"
#include "mm/target.h"
#include "policy/channel.h"

static_assert(HL_BATCH_FRAMES == HL_BATCH_PAGES && HL_OPEN_SLICES <= 64 && HL_NEVER == U64_MAX);

static struct hl_machine *machine_of(struct hl_worker *worker)
{
	return container_of(worker, struct hl_machine, worker);
}

static u64 now_ns(struct hl_worker *worker)
{
	return ktime_get_ns();
}

static void swept(struct hl_worker *worker, u32 records)
{
	cond_resched();
}

static void arm(struct hl_worker *worker, struct hl_account *account, struct hl_slice *slice)
{
	hl_scan_arm(&machine_of(worker)->scan, account, slice);
	if (hl_engine_account(account)->has_cache)
		hl_cache_arm(&machine_of(worker)->cache, account, slice);
}

static void read_slice(struct hl_worker *worker, struct hl_account *account, struct hl_slice *slice)
{
	struct hl_engine_account *ours = hl_engine_account(account);

	hl_scan_read(&machine_of(worker)->scan, account, slice);
	if (ours->has_cache)
		hl_cache_read(&machine_of(worker)->cache, account, slice, &ours->cache);
}

/* A member that leaves in mid-pass makes another's huge pages miss that pass. */
static void sample_huge(struct hl_worker *worker, struct hl_account *account,
			struct hl_slice *slice)
{
	struct hl_engine_account *ours = hl_engine_account(account);
	struct hl_space *space;
	u32 member = 0;

	if (!slice->index) {
		ours->huge_member = 0;
		ours->huge_address = 0;
	}
	hl_for_each_member(space, account->census.owner) {
		if (member++ < ours->huge_member)
			continue;
		if (hl_scan_huge(&machine_of(worker)->scan, account, slice, space,
				 &ours->huge_address))
			return;
		ours->huge_member++;
		ours->huge_address = 0;
	}
	slice->last = true;
}

static u64 frames_of(const struct hl_space_part *part, enum hl_tier tier, enum hl_size size)
{
	return part->reads[tier][size][HL_MISS] + part->reads[tier][size][HL_LATE];
}

static u64 accesses_of(const struct hl_space_part *part, enum hl_tier tier, enum hl_size size,
		       const u64 *exposures_ns)
{
	u64 frames = frames_of(part, tier, size);
	enum hl_sample hit;
	u32 rate = 0;

	for (hit = HL_LATE; hit <= HL_EARLY; hit++)
		rate = max(rate, hl_rate_of_hits(part->reads[tier][size][hit], frames,
						 exposures_ns[HL_READ(hit)] * hl_size_pages(size)));
	return frames * hl_size_pages(size) * rate / HL_RATE_ONE;
}

static void end_pass_of_space(struct hl_space_part *part, const struct hl_exposure *exposed)
{
	enum hl_tier tier;

	for (tier = 0; tier < HL_TIERS; tier++) {
		WRITE_ONCE(part->usage.pages[tier],
			   frames_of(part, tier, HL_BASE) +
				   frames_of(part, tier, HL_HUGE) * HL_HUGE_PAGES);
		WRITE_ONCE(part->usage.accesses[tier],
			   accesses_of(part, tier, HL_BASE, exposed->ns[HL_BASE]) +
				   accesses_of(part, tier, HL_HUGE, exposed->ns[HL_HUGE]));
	}
	part->mempolicy_pages = part->pages_fixed_by_policy;
	part->pages_fixed_by_policy = 0;
	memset(part->reads, 0, sizeof(part->reads));
}

static void end_pass(struct hl_worker *worker, struct hl_account *account,
		     const struct hl_exposure *exposed)
{
	long *gained = hl_engine_account(account)->gained_by_hints;
	struct hl_cache_usage *cache = &hl_engine_account(account)->cache;
	struct hl_space *space;

	memcpy(cache->pages, cache->counted, sizeof(cache->pages));
	memset(cache->counted, 0, sizeof(cache->counted));
	hl_for_each_member(space, account->census.owner)
		end_pass_of_space(&space->parts[worker->pair], exposed);
	pr_debug(
		"account %u, pass %llu: %llu|%llu us, %llu us of work at effort %u, level %u, planned %llu, moved %llu|%llu, accesses %llu|%llu, huge %llu|%llu us\n",
		account->census.owner, account->pass.number,
		exposed->ns[HL_BASE][HL_READ(HL_EARLY)] / NSEC_PER_USEC,
		exposed->ns[HL_BASE][HL_READ(HL_LATE)] / NSEC_PER_USEC,
		account->effort.pass_cost_ns / NSEC_PER_USEC, account->effort.permille,
		account->threshold.level, account->plan.pages[HL_FAST],
		account->moved_pages[HL_FAST], account->moved_pages[HL_SLOW],
		account->census.totals.rate[HL_FAST] / HL_RATE_ONE,
		account->census.totals.rate[HL_SLOW] / HL_RATE_ONE,
		exposed->ns[HL_HUGE][HL_READ(HL_EARLY)] / NSEC_PER_USEC,
		exposed->ns[HL_HUGE][HL_READ(HL_LATE)] / NSEC_PER_USEC);
	gained[1] = gained[0];
	gained[0] = atomic_long_read(&hl_workload_hint_groups[account->census.owner].gained_pages);
}

static void release_leaf(struct hl_worker *worker, struct hl_leaf *leaf)
{
	hl_frames_release(leaf);
}

void hl_machine_begin_batch(struct hl_machine *machine, enum hotlift_reason reason)
{
	struct hl_batch *batch = machine->batch;

	batch->pair = machine->pair;
	batch->to = reason == HOTLIFT_REASON_HOT ? HL_FAST : HL_SLOW;
	batch->ranks = 0;
	batch->pooled = false;
	batch->reason = reason;
	batch->keep_shadows = machine->tunables->shadows;
	batch->reserve_mib = machine->tunables->reserve_mib;
	batch->may_split = machine->tunables->split;
	/* A preference for the fast node is not worth another process's life. */
	batch->overrides_policy = reason == HOTLIFT_REASON_PRESSURE ||
				  machine->scan.overrides_policy;
	batch->can_make_room = false;
	hl_move_begin(batch);
}

static int wanted_node(const struct hl_batch *batch)
{
	if (hl_fast_count(batch->pair) < 2 || !(batch->ran_out_of_room || batch->count))
		return HL_ANY_NODE;
	if (batch->ran_out_of_room)
		return batch->crowded_nid;
	return hl_target_nearest(batch->pair, &batch->moves[batch->count - 1].mapping);
}

static void move(struct hl_worker *worker, struct hl_moves *moves)
{
	struct hl_batch *batch = machine_of(worker)->batch;
	u64 began_ns = ktime_get_ns();
	const struct hl_move *one;
	u32 i;

	hl_machine_begin_batch(machine_of(worker), moves->reason);
	batch->ranks = moves->ranks;
	batch->pooled = moves->pooled;
	batch->can_make_room = moves->can_make_room;
	for (i = 0; i < moves->count && batch->pages < moves->pages; i++) {
		hl_move_add(batch, worker, &machine_of(worker)->cache, moves->pfns[i]);
		if (batch->ran_out_of_room)
			break;
		cond_resched();
	}
	moves->ran_out_of_room = batch->ran_out_of_room;
	moves->wanted_node = wanted_node(batch);
	moves->count = i;
	moves->pages = max(i, batch->pages);
	hl_move_run(batch);
	for (one = batch->moves; one < batch->moves + batch->count; one++)
		if (one->moved)
			hl_channel_note_moved(worker, moves, one->pfn, folio_pfn(one->target),
					      one->pages);
	hl_stat_add(&hl_stats.moves[HOTLIFT_MOVES_A_CPU_NS], ktime_get_ns() - began_ns);
}

/* Whether some node of the other tier would do for it. */
static bool may_change_tier(struct hl_machine *machine, struct folio *folio,
			    struct hl_mapping *mapping)
{
	struct hl_route route = { .from = folio_nid(folio),
				  .overrides = machine->scan.overrides_policy };
	enum hl_tier from, to;

	hl_topology_pair_of(route.from, &from);
	route.demotes = from == HL_FAST;
	hl_spaces_forget_confinement();
	for_each_node_state(route.to, N_MEMORY)
		if (hl_topology_pair_of(route.to, &to) == machine->pair->index && to != from &&
		    hl_vet(folio, machine->pair, route, mapping) == HL_MAY_MOVE)
			return true;
	return false;
}

/* Return: the probe's folio with a reference, if it is whole and free to change tier. */
static struct folio *get_movable(struct hl_machine *machine, const struct hl_probe *probe,
				 struct hl_mapping *mapping)
{
	struct folio *folio;

	if (hl_vet_get_folio(probe->pfn, false, &folio) != HL_MAY_MOVE)
		return NULL;
	if (folio_pfn(folio) == probe->pfn && folio_nr_pages(folio) == HL_HUGE_PAGES &&
	    may_change_tier(machine, folio, mapping) && mapping->only)
		return folio;
	folio_put(folio);
	return NULL;
}

static bool open_huge(struct hl_worker *worker, struct hl_probe *probe)
{
	struct hl_mapping mapping;
	struct folio *folio = get_movable(machine_of(worker), probe, &mapping);

	if (!folio)
		return false;
	folio_put(folio);
	if (mapping.tracked)
		hl_soft_dirty_keep_clear(probe->pfn, HL_HUGE_PAGES);
	if (!hl_huge_open(mapping.mm, mapping.address))
		return false;
	mmgrab(mapping.mm);
	probe->space = mapping.mm;
	probe->address = mapping.address;
	hl_stat_add(&hl_stats.moves[HOTLIFT_MOVES_A_HUGE_SURVEYED], 1);
	return true;
}

static bool split_huge(struct hl_worker *worker, struct hl_probe *probe)
{
	struct hl_mapping mapping;
	struct folio *folio = get_movable(machine_of(worker), probe, &mapping);
	bool done;

	if (!folio)
		return false;
	done = hl_split(folio, &mapping);
	folio_put(folio);
	return done;
}

/* Not if the process has moved to an isolated CPU, which that would interrupt. */
static bool rejoin_huge(struct hl_worker *worker, struct hl_probe *probe, u64 deadline_ns)
{
	const struct hl_space *space = hl_space_find(probe->space);
	int err;

	if (space && space->isolated)
		return false;
	while ((err = hl_huge_rejoin(probe->space, probe->address, probe->pfn)) == -EBUSY &&
	       ktime_get_ns() < deadline_ns)
		schedule_timeout_idle(1);
	return !err;
}

static void close_huge(struct hl_worker *worker, struct hl_probe *probe)
{
	mmdrop(probe->space);
}

static s64 room(struct hl_worker *worker)
{
	const struct hl_machine *machine = machine_of(worker);

	return hl_pair_room(machine->pair, machine->tunables->reserve_mib);
}

/* Shadows give way to pages that hold data. */
static s64 rank_room(struct hl_worker *worker, u32 rank)
{
	const struct hl_machine *machine = machine_of(worker);
	const struct hl_node *node;
	s64 pages = 0;

	hl_for_each_slow_node(node, machine->pair)
		if (node->rank == rank)
			pages += hl_node_room(node->nid, machine->tunables->reserve_mib) +
				 hl_shadow_pages(node->nid);
	return pages;
}

static s64 pool_room(struct hl_worker *worker, enum hl_tier tier)
{
	const struct hl_pair *pair = machine_of(worker)->pair;
	const struct hl_node *node;
	u64 pages = 0;

	if (tier == HL_FAST)
		pages = hl_pair_sum_fast(pair, hl_pool_free_pages);
	else
		hl_for_each_slow_node(node, pair)
			pages += hl_pool_free_pages(node->nid);
	return pages;
}

static const struct hl_machine_ops ops = {
	.now_ns = now_ns,
	.swept = swept,
	.arm = arm,
	.read = read_slice,
	.sample_huge = sample_huge,
	.end_pass = end_pass,
	.release_leaf = release_leaf,
	.move = move,
	.open = open_huge,
	.split = split_huge,
	.rejoin = rejoin_huge,
	.close = close_huge,
	.room = room,
	.rank_room = rank_room,
	.pool_room = pool_room,
};

/* Return: NULL if memory is short. */
struct hl_machine *hl_machine_create(const struct hl_pair *pair, const struct hl_tunables *tunables)
{
	const gfp_t gfp = GFP_KERNEL | __GFP_RETRY_MAYFAIL | __GFP_NOWARN;
	struct hl_machine *machine = kvzalloc(sizeof(*machine), gfp);

	if (!machine)
		return NULL;
	machine->batch = hl_batch_alloc(HL_BATCH_PAGES, gfp);
	if (!machine->batch) {
		kvfree(machine);
		return NULL;
	}
	machine->pair = pair;
	machine->tunables = tunables;
	machine->scan.worker = &machine->worker;
	machine->cache.worker = &machine->worker;
	xa_init(&machine->cache.leaves);
	machine->worker.ops = &ops;
	machine->worker.frames = &hl_frames;
	machine->worker.pair = pair->index;
	machine->worker.random = get_random_u64();
	return machine;
}

void hl_machine_destroy(struct hl_machine *machine)
{
	hl_cache_forget(&machine->cache);
	kvfree(machine->batch);
	kvfree(machine);
}
