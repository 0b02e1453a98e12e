// SPDX-License-Identifier: GPL-2.0
/* Describes a move to those who trace it. */
#include <linux/memory_hotplug.h>
#include <linux/mm.h>

#include "trace.h"

#define CREATE_TRACE_POINTS
#include "tracepoints.h"

/* We hold no reference to the frame any more. */
static int node_of(unsigned long pfn)
{
	struct page *page = pfn_to_online_page(pfn);

	return page ? page_to_nid(page) : NUMA_NO_NODE;
}

/* Callers first ask whether the tracepoint is enabled. */
void hl_trace_folio(const struct hl_batch *batch, const struct hl_move *move,
		    enum hotlift_skip_attr verdict)
{
	const bool moved = verdict == HL_MAY_MOVE;
	const struct hotlift_move_event event = {
		.batch_ns = batch->begun_ns,
		.latency_ns = moved ? batch->latency_ns : 0,
		.address = move->mapping.address,
		.pages = move->pages,
		.from_node = node_of(move->pfn),
		.to_node = moved ? node_of(folio_pfn(move->target)) : NUMA_NO_NODE,
		.to_fast = batch->to == HL_FAST,
		.reason = batch->reason,
		.skip = verdict,
		.onto_shadow = moved && move->onto_shadow && move->exchanged,
	};
	struct task_struct *mapper;

	rcu_read_lock();
	mapper = move->mapping.mm ? rcu_dereference(move->mapping.mm->owner) : NULL;
	if (moved)
		trace_hotlift_move(&event, mapper);
	else
		trace_hotlift_skip(&event, mapper);
	rcu_read_unlock();
}
