/* SPDX-License-Identifier: GPL-2.0 */
/* What the BPF program and the command share. */
#ifndef HOTLIFT_TRACE_MOVES_H
#define HOTLIFT_TRACE_MOVES_H

#include "hotlift_genl.h"
#include "hotlift_trace.h"

/* Bucket N is for latencies below 2^N microseconds. The last also has all longer ones. */
#define LATENCY_BUCKETS 24
/* With room for what a newer module may report. */
#define MAX_CODES 32

struct trace_settings {
	__u64 cgroup_id; /* 0 for all */
	__u64 bounce_ns;
	__u32 pid_namespace; /* its inode */
	__u32 pid; /* 0 for all */
	__u32 stream;
};

struct trace_record {
	struct hotlift_move_event event;
	__u32 pid; /* 0 if it is not known, or out of sight */
	__u32 bounced_pages;
	char name[16];
};

/* All in pages. */
struct trace_totals {
	__u64 moved[2][MAX_CODES]; /* by to_fast and reason */
	__u64 skipped[MAX_CODES];
	__u64 latency[LATENCY_BUCKETS];
	__u64 bounced;
	__u64 lost; /* from the stream */
};

#endif /* HOTLIFT_TRACE_MOVES_H */
