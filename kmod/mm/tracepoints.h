/* SPDX-License-Identifier: GPL-2.0 */
/* See uapi/hotlift_trace.h. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM hotlift

#if !defined(_HOTLIFT_MM_TRACEPOINTS_H) || defined(TRACE_HEADER_MULTI_READ)
#define _HOTLIFT_MM_TRACEPOINTS_H

#include <linux/sched.h>
#include <linux/tracepoint.h>

#include "hotlift_trace.h"

/* clang-format off */
DECLARE_EVENT_CLASS(hotlift_folio,
	TP_PROTO(const struct hotlift_move_event *event, struct task_struct *mapper),
	TP_ARGS(event, mapper),
	TP_STRUCT__entry(
		__field(u64, address)
		__field(u64, latency_ns)
		__field(pid_t, mapper)
		__field(u32, pages)
		__field(s16, from_node)
		__field(s16, to_node)
		__field(u8, reason)
		__field(u8, skip)
	),
	TP_fast_assign(
		__entry->address = event->address;
		__entry->latency_ns = event->latency_ns;
		__entry->mapper = mapper ? mapper->tgid : 0;
		__entry->pages = event->pages;
		__entry->from_node = event->from_node;
		__entry->to_node = event->to_node;
		__entry->reason = event->reason;
		__entry->skip = event->skip;
	),
	TP_printk("mapper=%d address=%#llx pages=%u from=%d to=%d reason=%u skip=%u latency_ns=%llu",
		  __entry->mapper, __entry->address, __entry->pages, __entry->from_node,
		  __entry->to_node, __entry->reason, __entry->skip, __entry->latency_ns)
);

DEFINE_EVENT(hotlift_folio, hotlift_move,
	TP_PROTO(const struct hotlift_move_event *event, struct task_struct *mapper),
	TP_ARGS(event, mapper)
);

DEFINE_EVENT(hotlift_folio, hotlift_skip,
	TP_PROTO(const struct hotlift_move_event *event, struct task_struct *mapper),
	TP_ARGS(event, mapper)
);
/* clang-format on */

#endif /* _HOTLIFT_MM_TRACEPOINTS_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH mm
#define TRACE_INCLUDE_FILE tracepoints
#include <trace/define_trace.h>
