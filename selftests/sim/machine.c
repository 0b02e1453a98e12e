// SPDX-License-Identifier: GPL-2.0
/* The seams of the decision code, filled by a model: clock, sampling, moves and room. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "machine.h"
#include "policy/channel.h"
#include "policy/tally.h"

#define GIB_HUGE_PAGES 512
#define RESERVE_BYTES (8 << 20)

#define for_each_member(machine, account, workload)                                    \
	for (workload = next_member(machine, account, (machine)->workloads); workload; \
	     workload = next_member(machine, account, workload + 1))

static struct workload *next_member(const struct machine *machine, const struct hl_account *account,
				    struct workload *workload)
{
	for (; workload < machine->workloads + machine->workload_count; workload++)
		if (workload->account == account->census.owner)
			return workload;
	return NULL;
}

static struct socket *socket_of(struct hl_worker *worker)
{
	return (struct socket *)worker;
}

static const struct cost_spec *costs_of(const struct socket *socket)
{
	return &socket->machine->scenario->costs;
}

static double base_pages(const struct socket *socket)
{
	return socket->machine->scenario->machine.frame / HL_PAGE_BYTES;
}

static struct impact *impact_on(struct machine *machine, const struct workload *workload)
{
	return &machine->impacts[workload - machine->workloads];
}

static void work(struct socket *socket, double ns)
{
	socket->now_ns += ns;
	socket->busy_ns += ns;
}

static u64 now_ns(struct hl_worker *worker)
{
	return socket_of(worker)->now_ns;
}

static void swept(struct hl_worker *worker, u32 records)
{
	struct socket *socket = socket_of(worker);

	work(socket, records * base_pages(socket) * costs_of(socket)->sweep);
}

/* Pages of one page table, or one page if that stands for more. */
static u32 table_pages(const struct socket *socket)
{
	return fmax(HL_HUGE_PAGES / base_pages(socket), 1);
}

/* A workload's memory is divided among the sockets in equal parts. */
static void own_part(const struct socket *socket, const struct workload *workload, u32 *first,
		     u32 *end)
{
	*first = (u64)workload->pages * socket->worker.pair / socket->machine->socket_count;
	*end = (u64)workload->pages * (socket->worker.pair + 1) / socket->machine->socket_count;
}

/* Return: the seconds at which half of the slice is done. */
static double walk(struct socket *socket, const struct workload *workload,
		   const struct hl_slice *slice, double entry_ns)
{
	const struct occupant *occupants = socket->machine->memory.occupants;
	double pages = 0, ns;
	u32 each = table_pages(socket), first, end;

	own_part(socket, workload, &first, &end);
	if (!workload->spec->huge)
		pages = (double)(end - first) / slice->count;
	for (u32 page = slice->index * each; workload->spec->huge && page < end;
	     page += slice->count * each)
		pages += occupants[workload->pfns[page]].huge ? 1 : each;
	/* The other mappers' tables are only searched for hits. */
	entry_ns += (workload->spec->mappers - 1) * costs_of(socket)->early *
		    socket->machine->socket_count;
	ns = pages * base_pages(socket) *
	     (entry_ns + (socket->machine->socket_count - 1) * costs_of(socket)->skip);
	work(socket, ns);
	return (socket->now_ns - ns / 2) / 1e9;
}

static void flush(struct socket *socket, const struct workload *workload, double interrupts)
{
	work(socket, costs_of(socket)->flush * workload->spec->mappers);
	impact_on(socket->machine, workload)->sampling_interrupts += interrupts;
}

static void arm(struct hl_worker *worker, struct hl_account *account, struct hl_slice *slice)
{
	struct socket *socket = socket_of(worker);
	struct workload *workload;

	for_each_member(socket->machine, account, workload) {
		socket->read_s[workload - socket->machine->workloads][slice->tag] =
			walk(socket, workload, slice, costs_of(socket)->arm);
		flush(socket, workload, 1);
		slice->interrupts = HL_INTERRUPT;
	}
}

static void read_page(struct socket *socket, struct hl_account *account, enum hl_sample hit,
		      struct workload *workload, u32 page, const struct span *span)
{
	struct memory *memory = &socket->machine->memory;
	u32 pfn = workload->pfns[page];
	bool huge = workload->spec->huge && memory->occupants[pfn].huge;
	bool accessed = (hit == HL_LATE && workload->accessed[page]) ||
			span_touches(span, page, hl_size_pages(huge));
	struct hl_leaf *leaf = memory_leaf(memory, pfn);
	struct hl_frame *record;

	workload->accessed[page] = accessed;
	if (!accessed && hit == HL_EARLY)
		return;
	record = leaf->frames ? hl_leaf_frame(leaf, pfn) : memory_record(memory, pfn);
	if (record->huge != huge)
		record->huge = huge;
	leaf->owners |= hl_owner_bit(account->census.owner);
	if (hit == HL_EARLY)
		hl_tally_early(&account->census, record, leaf->tier);
	else
		hl_tally_late(&account->census, &socket->neighbour, record, leaf->tier, accessed,
			      false);
}

static void read_workload(struct socket *socket, struct hl_account *account, struct hl_slice *slice,
			  struct workload *workload, const struct span *span)
{
	u32 each = table_pages(socket), first, end;

	own_part(socket, workload, &first, &end);
	socket->neighbour.tally = NULL;
	for (u32 table = first; (table = hl_slice_next(slice, table / each) * each) < end;
	     table += each) {
		if (workload->spec->huge &&
		    socket->machine->memory.occupants[workload->pfns[table]].huge)
			continue;
		for (u32 page = table < first ? first : table; page < table + each && page < end;
		     page++)
			read_page(socket, account, slice->hit, workload, page, span);
	}
}

static void read_slice(struct hl_worker *worker, struct hl_account *account, struct hl_slice *slice)
{
	struct socket *socket = socket_of(worker);
	bool early = slice->hit == HL_EARLY;
	struct workload *workload;
	struct span span;

	for_each_member(socket->machine, account, workload) {
		double *since_s =
			&socket->read_s[workload - socket->machine->workloads][slice->tag];
		double now_s;

		/* It joined the account after the slice was armed. */
		if (!*since_s)
			continue;
		now_s = walk(socket, workload, slice,
			     early ? costs_of(socket)->early : costs_of(socket)->late);
		workload_span(workload, *since_s, now_s, &span);
		read_workload(socket, account, slice, workload, &span);
		*since_s = early ? now_s : 0;
	}
}

static void sample_gib(struct socket *socket, struct hl_account *account, struct hl_slice *slice,
		       struct workload *workload, u32 first)
{
	const struct occupant *occupants = socket->machine->memory.occupants;
	const u64 *ns = account->exposure.ns[HL_HUGE];
	double armed_s = socket->now_ns / 1e9, since_s = armed_s;
	u32 own_first, end;
	struct span span;

	own_part(socket, workload, &own_first, &end);
	end = fmin(end, first + GIB_HUGE_PAGES * HL_HUGE_PAGES);
	for (enum hl_sample hit = HL_EARLY; hit; hit--) {
		slice->hit = hit;
		slice->exposures_ns[HL_READ(hit)] = ns[HL_READ(hit)];
		workload_span(workload, since_s, armed_s + ns[HL_READ(hit)] / 1e9, &span);
		since_s = armed_s + ns[HL_READ(hit)] / 1e9;
		for (u32 page = first; page < end; page += HL_HUGE_PAGES) {
			if (page < own_first || !occupants[workload->pfns[page]].huge)
				continue;
			read_page(socket, account, slice->hit, workload, page, &span);
			work(socket, costs_of(socket)->arm + costs_of(socket)->late);
		}
	}
	/* The timer takes two more, on one of its CPUs. */
	slice->interrupts = HL_INTERRUPT + 2 * HL_INTERRUPT / workload->spec->cpus;
	flush(socket, workload, (double)slice->interrupts / HL_INTERRUPT);
	slice->slept_ns = ns[HL_READ(HL_LATE)];
	socket->now_ns += slice->slept_ns;
}

static void sample_huge(struct hl_worker *worker, struct hl_account *account,
			struct hl_slice *slice)
{
	struct socket *socket = socket_of(worker);
	struct workload *workload;
	u32 index = 0;

	for_each_member(socket->machine, account, workload) {
		for (u32 page = 0; workload->spec->huge && page < workload->pages;
		     page += GIB_HUGE_PAGES * HL_HUGE_PAGES)
			if (index++ == slice->index)
				sample_gib(socket, account, slice, workload, page);
	}
	slice->last = slice->index + 1 >= index;
}

static void release_leaf(struct hl_worker *worker, struct hl_leaf *leaf)
{
	(void)worker;
	free(leaf->frames);
	leaf->frames = NULL;
}

/* The workload's own if that has room, or else any that has. */
static enum node_kind fast_target_of(const struct node *nodes, u32 cluster, u32 pages)
{
	for (u32 i = 0; i < MAX_CLUSTERS; i++)
		if (node_free_pages(&nodes[(cluster + i) % MAX_CLUSTERS]) >= pages)
			return (cluster + i) % MAX_CLUSTERS;
	return cluster;
}

static enum node_kind target_of(const struct node *nodes, const struct hl_moves *moves, u32 cluster,
				u32 pages)
{
	if (moves->ranks)
		return moves->ranks & 1 ? MIDDLE_NODE : SLOW_NODE;
	if (hl_moves_target(moves) == HL_FAST)
		return fast_target_of(nodes, cluster, pages);
	return node_free_pages(&nodes[MIDDLE_NODE]) >= pages ? MIDDLE_NODE : SLOW_NODE;
}

/* Return: false if there was no room. */
static bool move_one(struct socket *socket, struct hl_moves *moves, u32 pfn)
{
	struct machine *machine = socket->machine;
	struct node *nodes = machine->memory.nodes[socket->worker.pair];
	struct occupant *occupants = machine->memory.occupants;
	struct workload *workload = &machine->workloads[occupants[pfn].workload];
	const struct machine_spec *spec = &machine->scenario->machine;
	bool huge = occupants[pfn].huge;
	u32 pages = hl_size_pages(huge);
	enum node_kind from = memory_leaf(&machine->memory, pfn)->node,
		       to = target_of(nodes, moves, workload->cluster, pages);
	u32 target = node_allocate(&nodes[to], huge);

	if (spec->clusters > 1)
		moves->wanted_node = workload->cluster;
	if (!target)
		return false;
	work(socket, pages * base_pages(socket) *
			     (huge ? costs_of(socket)->huge_move : costs_of(socket)->move));
	workload_count_misses(workload, socket->now_ns / 1e9);
	for (u32 i = 0; i < pages; i++) {
		occupants[target + i] = occupants[pfn + i];
		workload->pfns[occupants[pfn + i].page] = target + i;
		workload_note_tier(workload, occupants[pfn + i].page,
				   node_slowness(spec, to, workload->cluster) -
					   node_slowness(spec, from, workload->cluster));
	}
	node_release(&nodes[from], pfn, huge);
	memory_record(&machine->memory, target);
	hl_channel_note_moved(&socket->worker, moves, pfn, target, pages);
	impact_on(machine, workload)->moved_pages += pages;
	impact_on(machine, workload)->move_interrupts +=
		huge ? 1 : base_pages(socket) / HL_BATCH_FRAMES;
	return true;
}

static void move(struct hl_worker *worker, struct hl_moves *moves)
{
	struct socket *socket = socket_of(worker);

	for (u32 i = 0; i < moves->count; i++) {
		if (move_one(socket, moves, moves->pfns[i]))
			continue;
		moves->ran_out_of_room = moves->can_make_room;
		if (moves->ran_out_of_room) {
			moves->count = i;
			moves->pages = moves->moved_pages;
		} else {
			memory_record(&socket->machine->memory, moves->pfns[i])->stuck = true;
		}
	}
}

static bool remap(struct hl_worker *worker, const struct hl_probe *probe, bool was_huge, bool huge,
		  bool opened)
{
	struct socket *socket = socket_of(worker);
	struct occupant *occupants = &socket->machine->memory.occupants[probe->pfn];

	if (was_huge ? !occupants->huge : !occupants->opened)
		return false;
	work(socket, costs_of(socket)->split);
	socket->machine->impacts[occupants->workload].move_interrupts++;
	for (u32 i = 0; i < HL_HUGE_PAGES; i++) {
		occupants[i].huge = huge;
		occupants[i].opened = opened;
	}
	return true;
}

static bool open_huge(struct hl_worker *worker, struct hl_probe *probe)
{
	return remap(worker, probe, true, false, true);
}

static bool split(struct hl_worker *worker, struct hl_probe *probe)
{
	return remap(worker, probe, false, false, false);
}

static bool rejoin(struct hl_worker *worker, struct hl_probe *probe, u64 deadline_ns)
{
	(void)deadline_ns;
	return remap(worker, probe, false, true, false);
}

/* The model holds nothing for a probe. */
static void close_huge(struct hl_worker *worker, struct hl_probe *probe)
{
	(void)worker;
	(void)probe;
}

static s64 room_on(struct hl_worker *worker, enum node_kind kind)
{
	const struct machine *machine = socket_of(worker)->machine;

	return (s64)node_free_pages(&machine->memory.nodes[worker->pair][kind]) -
	       (s64)(RESERVE_BYTES / machine->scenario->machine.frame);
}

static s64 room(struct hl_worker *worker)
{
	s64 pages = 0;

	for (enum node_kind kind = 0; kind < socket_of(worker)->machine->scenario->machine.clusters;
	     kind++)
		pages += room_on(worker, kind);
	return pages;
}

static s64 rank_room(struct hl_worker *worker, u32 rank)
{
	return room_on(worker, MIDDLE_NODE + rank);
}

const struct hl_machine_ops machine_ops = {
	.now_ns = now_ns,
	.swept = swept,
	.arm = arm,
	.read = read_slice,
	.sample_huge = sample_huge,
	.release_leaf = release_leaf,
	.move = move,
	.open = open_huge,
	.split = split,
	.rejoin = rejoin,
	.close = close_huge,
	.room = room,
	.rank_room = rank_room,
};
