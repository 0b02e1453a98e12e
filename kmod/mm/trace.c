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

static void emit(const struct hotlift_move_event *event, struct mm_struct *mm)
{
	struct task_struct *mapper;

	rcu_read_lock();
	mapper = mm ? rcu_dereference(mm->owner) : NULL;
	if (event->skip == HL_MAY_MOVE)
		trace_hotlift_move(event, mapper);
	else
		trace_hotlift_skip(event, mapper);
	rcu_read_unlock();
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

	emit(&event, move->mapping.mm);
}

/* For pages that the scanner has found unable to move, and so will never choose. */
void hl_trace_fixed(struct mm_struct *mm, unsigned long address, unsigned long pfn, u32 pages,
		    enum hl_tier tier, enum hotlift_skip_attr verdict)
{
	const struct hotlift_move_event event = {
		.batch_ns = ktime_get_ns(),
		.address = address,
		.pages = pages,
		.from_node = node_of(pfn),
		.to_node = NUMA_NO_NODE,
		.to_fast = tier == HL_SLOW,
		.reason = tier == HL_SLOW ? HOTLIFT_REASON_HOT : HOTLIFT_REASON_VICTIM,
		.skip = verdict,
	};

	emit(&event, mm);
}
