/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The module's tracepoints: hotlift_move for each folio that changed tier, and
 * hotlift_skip for each that was chosen to and stayed.
 *
 * As raw tracepoints, both have two arguments: a pointer to the structure below,
 * and the struct task_struct of a process that maps the folio, or NULL if none is
 * known. The structure grows only at its end, so a BPF program needs no BTF of the
 * module. The module cannot be unloaded while a program is attached.
 */
#ifndef _UAPI_HOTLIFT_TRACE_H
#define _UAPI_HOTLIFT_TRACE_H

#include <linux/types.h>

enum hotlift_reason {
	/* The scanner's. */
	HOTLIFT_REASON_HOT,
	HOTLIFT_REASON_VICTIM, /* makes room for a hot page */
	HOTLIFT_REASON_LIMIT, /* its workload is at its limit */
	HOTLIFT_REASON_LENT, /* makes room for hints */
	/* A directory's. */
	HOTLIFT_REASON_TASK,
	HOTLIFT_REASON_PREFETCH,
	HOTLIFT_REASON_ADVICE, /* hot, cold or pin */
	HOTLIFT_REASON_REPLACED, /* least recently used by tasks */
	/* The scanner's again. */
	HOTLIFT_REASON_PRESSURE, /* or a process would be killed for want of fast memory */
	__HOTLIFT_REASON_COUNT
};

struct hotlift_move_event {
	__u64 batch_ns; /* when its batch was begun, on CLOCK_MONOTONIC */
	__u64 latency_ns; /* how long the batch took to move; 0 for a skip */
	__u64 address; /* in that process */
	__u32 pages;
	__s16 from_node; /* -1 if it is not known */
	__s16 to_node; /* -1 for a skip */
	__u8 to_fast;
	__u8 reason; /* enum hotlift_reason */
	__u8 skip; /* enum hotlift_skip_attr; 0 if it moved */
	__u8 onto_shadow; /* a demotion that wrote only the lines that differed */
	__u32 reserved;
};

#endif /* _UAPI_HOTLIFT_TRACE_H */
