// SPDX-License-Identifier: GPL-2.0
/* Filters the module's moves and sums them up, in the kernel. See uapi/hotlift_trace.h. */
#include <linux/bpf.h>
#include <stdbool.h>

#include <bpf/bpf_core_read.h>
#include <bpf/bpf_helpers.h>

#include "moves.h"

#define MAX_PID_LEVELS 33
#define MAX_ANCESTORS 64

/* Only the fields that we read. libbpf finds them in the running kernel's BTF. */
#pragma clang attribute push(__attribute__((preserve_access_index)), apply_to = record)
struct ns_common {
	unsigned int inum;
};

struct pid_namespace {
	struct ns_common ns;
};

struct upid {
	int nr;
	struct pid_namespace *ns;
};

struct pid {
	unsigned int level;
	struct upid numbers[];
};

struct kernfs_node {
	__u64 id;
};

struct cgroup_subsys_state {
	struct cgroup *cgroup;
	struct cgroup_subsys_state *parent;
};

struct cgroup {
	struct cgroup_subsys_state self;
	struct kernfs_node *kn;
};

struct css_set {
	struct cgroup *dfl_cgrp;
};

struct task_struct {
	int tgid;
	struct task_struct *real_parent;
	struct task_struct *group_leader;
	struct pid *thread_pid;
	struct css_set *cgroups;
	char comm[16];
};

#pragma clang attribute pop

/* A page keeps its virtual address when it moves. */
struct place {
	__u64 address;
	__u64 tgid;
};

struct last_move {
	__u64 batch_ns;
	__u64 to_fast;
};

const volatile struct trace_settings settings;
struct trace_totals totals;

struct {
	__uint(type, BPF_MAP_TYPE_RINGBUF);
	__uint(max_entries, 4 << 20);
} records SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_LRU_HASH);
	__uint(max_entries, 1 << 17);
	__type(key, struct place);
	__type(value, struct last_move);
} last_moves SEC(".maps");

/* Returns 0 unless the tracer's namespace is the one at @level. */
static __u32 number_at(struct pid *pid, __u32 level)
{
	struct upid *upid = (void *)pid + bpf_core_field_offset(pid->numbers) +
			    level * bpf_core_type_size(struct upid);

	if (level > BPF_CORE_READ(pid, level) ||
	    BPF_CORE_READ(upid, ns, ns.inum) != settings.pid_namespace)
		return 0;
	return BPF_CORE_READ(upid, nr);
}

/* The level of the tracer's namespace, if it can see the process at all. */
static __u32 find_level(struct pid *pid)
{
	__u32 level = BPF_CORE_READ(pid, level);

	for (int i = 0; i < MAX_PID_LEVELS && level && !number_at(pid, level); i++)
		level--;
	return level;
}

static struct pid *pid_of(struct task_struct *task)
{
	return BPF_CORE_READ(task, group_leader, thread_pid);
}

static bool descends_from_target(struct task_struct *task, __u32 level)
{
	for (int i = 0; i < MAX_ANCESTORS; i++) {
		__u32 number = number_at(pid_of(task), level);

		if (!number || number == settings.pid)
			return number;
		task = BPF_CORE_READ(task, real_parent);
	}
	return false;
}

static bool is_in_target_cgroup(struct task_struct *task)
{
	struct cgroup *cgroup = BPF_CORE_READ(task, cgroups, dfl_cgrp);

	for (int i = 0; i < MAX_ANCESTORS && cgroup; i++) {
		if (BPF_CORE_READ(cgroup, kn, id) == settings.cgroup_id)
			return true;
		cgroup = BPF_CORE_READ(cgroup, self.parent, cgroup);
	}
	return false;
}

/* Whether the move undoes a recent one. */
static bool bounces(const struct hotlift_move_event *event, struct task_struct *mapper)
{
	struct place place = { event->address, BPF_CORE_READ(mapper, tgid) };
	struct last_move move = { event->batch_ns, event->to_fast };
	const struct last_move *last = bpf_map_lookup_elem(&last_moves, &place);
	bool bounced = last && last->to_fast != move.to_fast &&
		       move.batch_ns - last->batch_ns <= settings.bounce_ns;

	bpf_map_update_elem(&last_moves, &place, &move, BPF_ANY);
	return bounced;
}

static __u32 latency_bucket(__u64 ns)
{
	__u32 bucket = 0;

	for (__u64 us = ns / 1000; us && bucket < LATENCY_BUCKETS - 1; us /= 2)
		bucket++;
	return bucket;
}

static void count(struct trace_record *record, struct task_struct *mapper)
{
	const struct hotlift_move_event *event = &record->event;

	if (event->skip) {
		__sync_fetch_and_add(&totals.skipped[event->skip % MAX_CODES], event->pages);
		return;
	}
	if (mapper && bounces(event, mapper))
		record->bounced_pages = event->pages;
	__sync_fetch_and_add(&totals.bounced, record->bounced_pages);
	__sync_fetch_and_add(&totals.moved[event->to_fast % 2][event->reason % MAX_CODES],
			     event->pages);
	__sync_fetch_and_add(&totals.latency[latency_bucket(event->latency_ns)], event->pages);
}

/* Attached to both tracepoints. The reader polls, so a move never pays for waking it. */
SEC("raw_tp")
int on_folio(struct bpf_raw_tracepoint_args *context)
{
	struct task_struct *mapper = (void *)context->args[1];
	struct pid *pid = pid_of(mapper);
	struct trace_record record = {};
	__u32 level = find_level(pid);

	if ((settings.pid && !descends_from_target(mapper, level)) ||
	    (settings.cgroup_id && !is_in_target_cgroup(mapper)) ||
	    bpf_probe_read_kernel(&record.event, sizeof(record.event), (void *)context->args[0]))
		return 0;
	count(&record, mapper);
	if (!settings.stream)
		return 0;
	record.pid = number_at(pid, level);
	BPF_CORE_READ_STR_INTO(&record.name, mapper, group_leader, comm);
	if (bpf_ringbuf_output(&records, &record, sizeof(record), BPF_RB_NO_WAKEUP))
		__sync_fetch_and_add(&totals.lost, record.event.pages);
	return 0;
}

char program_license[] SEC("license") = "GPL";
