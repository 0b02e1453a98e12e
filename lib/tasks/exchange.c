// SPDX-License-Identifier: MIT
#include "exchange.h"
#include "failure.h"
#include "lookahead.h"
#include "silence.h"

#define RETRY_NS 1000000000

/* The tasks that a datagram makes ready. */
struct readied {
	uint64_t ids[WIRE_MAX_HINTS];
	size_t count;
};

static int take_wire(struct hotlift_tasks *tasks, struct wire **result)
{
	struct wire *wire = tasks->wires;

	while (wire && wire->is_busy)
		wire = wire->next;
	if (!wire) {
		int err = wire_open(&wire);

		if (err)
			return err;
		wire->next = tasks->wires;
		tasks->wires = wire;
	}
	wire->is_busy = true;
	wire_clear(wire);
	*result = wire;
	return 0;
}

static void count_traffic(struct hotlift_tasks *tasks, const struct wire *wire)
{
	tasks->planner.stats.datagrams++;
	tasks->planner.stats.hints += wire->count;
	tasks->planner.stats.refused += wire->refused;
}

/* Without figures, the tariff keeps its assumptions. */
static void read_tiers(struct tariff *tariff)
{
	struct hotlift *hl = hotlift_open();
	struct hotlift_status *status = NULL;

	if (hl && !hotlift_get_status(hl, &status) && status->pairs[0] &&
	    status->pairs[0]->slow_nodes[0])
		tariff_set_tiers(tariff, status->pairs[0]->fast_node,
				 status->pairs[0]->slow_nodes[0]);
	hotlift_free_status(status);
	hotlift_close(hl);
}

/* A refusal will come again for the first real hint, whose caller can be told. */
static void query(struct hotlift_tasks *tasks)
{
	struct wire *wire;

	if (take_wire(tasks, &wire))
		return;
	wire_add(wire, &tasks->subject,
		 hint_start(&tasks->hint, HOTLIFT_HINT_QUERY, HOTLIFT_HINT_F_REPLY, 0));
	wire_send(wire, tasks->family, true);
	count_traffic(tasks, wire);
	if (wire->has_outcome)
		planner_observe(&tasks->planner, &wire->outcome);
	wire->is_busy = false;
}

static int look_for_module(struct hotlift_tasks *tasks)
{
	int family = wire_find_module();

	planner_doubt(&tasks->planner);
	if (family < 0) {
		tasks->family = 0;
		tasks->retry_at_ns = tasks_clock_ns(CLOCK_MONOTONIC_COARSE) + RETRY_NS;
		return family;
	}
	tasks->retry_at_ns = 0;
	if (family != tasks->family) {
		tasks->family = family;
		read_tiers(&tasks->planner.tariff);
		query(tasks);
	}
	return 0;
}

int exchange_connect(struct hotlift_tasks *tasks)
{
	if (tasks->family)
		return 0;
	return tasks_lately_absent(tasks) ? tasks_fail_absent() : look_for_module(tasks);
}

static int send_unlocked(struct hotlift_tasks *tasks, struct wire *wire, int family, bool listen)
{
	int err;

	pthread_mutex_unlock(&tasks->lock);
	err = wire_send(wire, family, listen);
	pthread_mutex_lock(&tasks->lock);
	count_traffic(tasks, wire);
	return err;
}

/* A reloaded module has another family, and the datagram goes again to that. */
static int send_to_module(struct hotlift_tasks *tasks, struct wire *wire, bool listen)
{
	int family = tasks->family;
	int err = send_unlocked(tasks, wire, family, listen), lookup_err;

	if (!wire->is_misdirected)
		return err;
	lookup_err = look_for_module(tasks);
	if (lookup_err)
		return lookup_err;
	return tasks->family == family ? err : send_unlocked(tasks, wire, tasks->family, listen);
}

static void add_lookahead(struct hotlift_tasks *tasks, struct wire *wire, struct readied *readied)
{
	uint64_t prefetched = tasks->planner.stats.prefetched;

	while (wire->count < WIRE_MAX_HINTS && lookahead_next(&tasks->planner, &tasks->hint)) {
		wire_add(wire, &tasks->subject, &tasks->hint);
		if (tasks->hint.op == HOTLIFT_HINT_READY)
			readied->ids[readied->count++] = tasks->hint.task;
	}
	if (tasks->planner.stats.prefetched != prefetched)
		tasks->may_have_chunks = true;
}

/* Another thread's END may have overtaken a READY, which would then hold its pages for ever. */
static void end_orphans(struct hotlift_tasks *tasks, struct wire *wire,
			const struct readied *readied)
{
	wire_clear(wire);
	for (size_t i = 0; i < readied->count; i++) {
		if (!lookahead_knows(&tasks->planner, readied->ids[i]))
			wire_add(wire, &tasks->subject,
				 hint_start(&tasks->hint, HOTLIFT_HINT_END, 0, readied->ids[i]));
	}
	if (wire->count && tasks->family)
		send_unlocked(tasks, wire, tasks->family, false);
}

/* The lock is kept, so that neither an eviction nor the task's own END can overtake these. */
static void hold_silent_tasks(struct hotlift_tasks *tasks)
{
	struct wire *wire;

	while (silence_break(&tasks->planner, &tasks->hint) && !take_wire(tasks, &wire)) {
		wire_add(wire, &tasks->subject, &tasks->hint);
		wire_send(wire, tasks->family, false);
		count_traffic(tasks, wire);
		wire->is_busy = false;
	}
}

int exchange_run(struct hotlift_tasks *tasks, const struct exchange_call *call)
{
	struct readied readied = { .count = 0 };
	struct wire *wire = NULL;
	int err = tasks->family ? take_wire(tasks, &wire) : tasks_fail_absent();

	if (wire) {
		if (call->hint)
			wire_add(wire, &tasks->subject, call->hint);
		add_lookahead(tasks, wire, &readied);
		if (wire->count && (call->may_evict || planner_may_evict(&tasks->planner)))
			hold_silent_tasks(tasks);
		if (wire->count)
			err = send_to_module(tasks, wire, !call->ignores_refusal);
	}
	if (call->on_reply)
		call->on_reply(call->task,
			       wire && !err && wire->has_outcome ? &wire->outcome : NULL,
			       call->arg);
	if (wire) {
		end_orphans(tasks, wire, &readied);
		wire->is_busy = false;
	}
	return err;
}
