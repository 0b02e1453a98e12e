/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The Hotlift generic-netlink protocol.
 *
 * The family is HOTLIFT_GENL_NAME and exists while the module is loaded.
 * Commands and attributes are only ever added, so a client must skip the
 * attributes it does not know. HOTLIFT_GENL_VERSION grows with each addition.
 * The module validates requests strictly: an unknown attribute or a value out
 * of bounds is refused, and a refusal carries an extended-ack sentence that is
 * fit to show to a user.
 *
 * Commands that change anything need CAP_SYS_ADMIN in the initial user namespace,
 * but for hints and a user's own limits. Process ids, user ids and cgroup paths are
 * those of the caller's namespaces. A "page" is PAGE_SIZE bytes, so a huge page
 * counts as many. Counters start at zero when the module is loaded.
 *
 * A datagram may hold several hints, and requests for heat maps or workloads. Those
 * after the first have HOTLIFT_MAX_DATAGRAM_MS between them, and the rest are then
 * refused with ETIME. The end of a task is always taken.
 *
 * HOTLIFT_CMD_GET_STATUS
 *	Takes nothing. The reply holds enum hotlift_status_attr.
 *
 * HOTLIFT_CMD_GET_WORKLOADS (NLM_F_DUMP)
 *	Takes nothing. One message of enum hotlift_workload_attr for each
 *	enrolled workload, and one for each other managed process. A caller
 *	without privilege gets only those whose processes are all its own.
 *
 * HOTLIFT_CMD_ADD_WORKLOAD
 *	Takes exactly one of WORKLOAD_A_PID and WORKLOAD_A_CGROUP, and any of
 *	WORKLOAD_A_FAST_LIMIT or _FAST_AUTO, _FAST_MIN and _PRIORITY. A process
 *	brings its present and future descendants, a cgroup its subtree. Adding
 *	a workload again changes the settings given and keeps the others. An
 *	enrolment by process beats one by cgroup, and a deeper cgroup beats its
 *	ancestors. With WORKLOAD_A_GROUP (since version 2) the process joins the
 *	workload of that name, and starts it if need be: unrelated processes so
 *	share one budget. A group ends with its last process.
 *	Errors: ESRCH or ENOENT, no such process or cgroup; EINVAL, a kernel
 *	thread, or a minimum above the limit; ENOSPC, HOTLIFT_MAX_WORKLOADS are
 *	enrolled, or the minimums would add up to more than the fast tier.
 *
 *	Since version 3, a caller without privilege may send WORKLOAD_A_PID and
 *	_FAST_LIMIT alone, for a process of its own. A workload that starts so
 *	is BY_USER. It gives way to root's enrolments and removals, of a cgroup
 *	or an ancestor too, and ends if root needs its place. It brings 32
 *	generations of present descendants, and all future ones.
 *	Errors: EPERM, the limit would rise, or the process is not managed or
 *	shares a budget that root gave to a cgroup, a group or an ancestor;
 *	ENOSPC, the user has HOTLIFT_MAX_USER_WORKLOADS; EAGAIN, users have sent
 *	more than about ten such requests a second.
 *
 * HOTLIFT_CMD_REMOVE_WORKLOAD
 *	Takes exactly one of WORKLOAD_A_PID and WORKLOAD_A_CGROUP. The process
 *	and its descendants, or the cgroup and its subtree, are left alone from
 *	the reply on, under manage=all too. Their pages stay where they are.
 *	Errors: ESRCH or ENOENT as above; ENOENT, it is not managed; ENOSPC,
 *	HOTLIFT_MAX_WORKLOADS cgroups are removed already.
 *
 * HOTLIFT_CMD_GET_TUNABLES (NLM_F_DUMP)
 *	Takes nothing. One message of enum hotlift_tunable_attr for each.
 *
 * HOTLIFT_CMD_SET_TUNABLES
 *	Takes up to HOTLIFT_MAX_SETTINGS of SET_A_TUNABLE. All are applied or
 *	none is. Values are text, spelled as for the module parameter of the
 *	same name.
 *	Errors: ENOENT, no such tunable; EINVAL or ERANGE, a bad value; E2BIG;
 *	EOPNOTSUPP, dry_run=off on a host with one tier.
 *
 * HOTLIFT_CMD_HINT (since version 2)
 *	See hotlift_hints.h.
 *
 * HOTLIFT_CMD_RESET_WORKLOAD (since version 2)
 *	Takes exactly one of WORKLOAD_A_PID, _CGROUP and _GROUP. Forgets that it
 *	was added or removed, if it was, so that cgroups and the tunable "manage"
 *	decide again. A process brings the descendants that were treated as it is.
 *	Errors: ESRCH or ENOENT, no such process or cgroup.
 *
 * HOTLIFT_CMD_GET_HEATMAP (since version 2)
 *	Takes HEATMAP_A_PID, _CELL_BYTES and optionally _START. The reply holds
 *	the next cells of that process that have resident pages, by address. If
 *	it also holds HEATMAP_A_START, ask again from there: the last cell may
 *	then come again, with the rest of its pages. A caller without privilege
 *	must be allowed to read /proc/PID/maps, and gets no heat for the pages of
 *	files that the process cannot write.
 *	Errors: ESRCH, no such process; EPERM; EBUSY, its mmap lock is taken;
 *	EINVAL, a bad size of cell.
 */
#ifndef _UAPI_HOTLIFT_GENL_H
#define _UAPI_HOTLIFT_GENL_H

#define HOTLIFT_GENL_NAME "hotlift"
#define HOTLIFT_GENL_VERSION 3

#define HOTLIFT_MAX_DATAGRAM_MS 1000
#define HOTLIFT_MAX_WORKLOADS 255
#define HOTLIFT_MAX_USER_WORKLOADS 128
#define HOTLIFT_MAX_SETTINGS 64
/* String lengths leave out the terminating NUL. */
#define HOTLIFT_MAX_WORD_LEN 31
#define HOTLIFT_MAX_CGROUP_LEN 1023
#define HOTLIFT_MAX_PRIORITY 1000
#define HOTLIFT_DEFAULT_PRIORITY 100
#define HOTLIFT_NO_LIMIT (~0ULL)
#define HOTLIFT_MAX_CELL_BYTES 0x10000000000ULL /* 1 TiB */

enum hotlift_cmd {
	HOTLIFT_CMD_UNSPEC,
	HOTLIFT_CMD_GET_STATUS,
	HOTLIFT_CMD_GET_WORKLOADS,
	HOTLIFT_CMD_ADD_WORKLOAD,
	HOTLIFT_CMD_REMOVE_WORKLOAD,
	HOTLIFT_CMD_GET_TUNABLES,
	HOTLIFT_CMD_SET_TUNABLES,
	HOTLIFT_CMD_HINT,
	HOTLIFT_CMD_RESET_WORKLOAD,
	HOTLIFT_CMD_GET_HEATMAP,
	__HOTLIFT_CMD_COUNT
};

enum hotlift_status_attr {
	HOTLIFT_STATUS_A_UNSPEC,
	HOTLIFT_STATUS_A_PAD,
	HOTLIFT_STATUS_A_VERSION, /* string: the module's release */
	HOTLIFT_STATUS_A_POLICY, /* string: "dynamic" or "static" */
	HOTLIFT_STATUS_A_MANAGE, /* string: "all" or "enrolled" */
	HOTLIFT_STATUS_A_PAIR, /* nest, repeated: enum hotlift_pair_attr */
	HOTLIFT_STATUS_A_SCAN, /* nest: enum hotlift_scan_attr */
	HOTLIFT_STATUS_A_MOVES, /* nest: enum hotlift_moves_attr */
	HOTLIFT_STATUS_A_SKIPS, /* nest: enum hotlift_skip_attr */
	HOTLIFT_STATUS_A_SHADOWS, /* nest: enum hotlift_shadows_attr */
	HOTLIFT_STATUS_A_HINTS, /* nest: enum hotlift_hints_attr */
	HOTLIFT_STATUS_A_DRY_RUN, /* nest: enum hotlift_dry_run_attr */
	HOTLIFT_STATUS_A_BAND, /* nest, repeated, hottest first: enum hotlift_band_attr */
	__HOTLIFT_STATUS_A_COUNT
};

/*
 * Slow nodes and the fast nodes nearest to them. Pages never leave their pair. In a dry
 * run on a host with one tier, each node is a pair's fast node, and the source is "none".
 */
enum hotlift_pair_attr {
	HOTLIFT_PAIR_A_UNSPEC,
	HOTLIFT_PAIR_A_PAD,
	HOTLIFT_PAIR_A_FAST_NODE, /* nest: enum hotlift_node_attr */
	HOTLIFT_PAIR_A_SLOW_NODE, /* nest, repeated: enum hotlift_node_attr */
	HOTLIFT_PAIR_A_SOURCE, /* string: "firmware", "kernel" or "parameters" */
	HOTLIFT_PAIR_A_CLEAN_PAGES, /* u64: length of the clean list */
	HOTLIFT_PAIR_A_DIRTY_PAGES, /* u64: length of the dirty list */
	HOTLIFT_PAIR_A_VICTIM_PAGES, /* u64: length of the victim list */
	HOTLIFT_PAIR_A_THRESHOLD, /* u64: for promotion; 16 more is twice the accesses */
	HOTLIFT_PAIR_A_BENEFIT_NS, /* s64: caching benefit of the latest moves */
	HOTLIFT_PAIR_A_HOTNESS, /* u64: accesses per fast page in 1000 s */
	HOTLIFT_PAIR_A_UTILISATION_PERCENT, /* u64: of the fast nodes */
	HOTLIFT_PAIR_A_WRITE_WEIGHT_PERCENT, /* u64: a slow write against a read */
	/* Since version 3. */
	HOTLIFT_PAIR_A_OTHER_FAST_NODE, /* nest, repeated: one that shares the slow nodes */
	__HOTLIFT_PAIR_A_COUNT
};

/* All u64. A figure that firmware does not give is 0. */
enum hotlift_node_attr {
	HOTLIFT_NODE_A_UNSPEC,
	HOTLIFT_NODE_A_PAD,
	HOTLIFT_NODE_A_ID,
	HOTLIFT_NODE_A_TOTAL_BYTES,
	HOTLIFT_NODE_A_FREE_BYTES,
	HOTLIFT_NODE_A_READ_NS,
	HOTLIFT_NODE_A_WRITE_NS,
	HOTLIFT_NODE_A_BANDWIDTH_MBPS,
	__HOTLIFT_NODE_A_COUNT
};

/* All u64. */
enum hotlift_scan_attr {
	HOTLIFT_SCAN_A_UNSPEC,
	HOTLIFT_SCAN_A_PAD,
	HOTLIFT_SCAN_A_SLOTS, /* rounds in which all workloads were sampled */
	HOTLIFT_SCAN_A_SETTLED, /* 1 while scanning has backed off */
	HOTLIFT_SCAN_A_EXPOSURE_US, /* of the processes that are not enrolled */
	HOTLIFT_SCAN_A_CPU_NS, /* spent on everything but moving */
	HOTLIFT_SCAN_A_UPTIME_NS, /* since the module was loaded */
	HOTLIFT_SCAN_A_ENTRIES, /* page-table entries read */
	HOTLIFT_SCAN_A_TABLES_SKIPPED, /* untouched page tables passed over */
	HOTLIFT_SCAN_A_MANAGED_BYTES,
	HOTLIFT_SCAN_A_METADATA_BYTES,
	/* Since version 3. */
	HOTLIFT_SCAN_A_MEMPOLICY_BYTES, /* that memory policies keep where they are */
	HOTLIFT_SCAN_A_ISOLATED_BYTES, /* of processes that are left alone on isolated CPUs */
	HOTLIFT_SCAN_A_CACHE_FAST_BYTES, /* of the managed bytes, page cache that nobody maps */
	HOTLIFT_SCAN_A_CACHE_SLOW_BYTES,
	__HOTLIFT_SCAN_A_COUNT
};

/* All u64 counters. */
enum hotlift_moves_attr {
	HOTLIFT_MOVES_A_UNSPEC,
	HOTLIFT_MOVES_A_PAD,
	HOTLIFT_MOVES_A_PROMOTED_PAGES,
	HOTLIFT_MOVES_A_DEMOTED_PAGES,
	HOTLIFT_MOVES_A_RESCUED_PAGES, /* victims that turned hot */
	HOTLIFT_MOVES_A_HUGE_MOVED, /* huge pages moved whole, either way */
	HOTLIFT_MOVES_A_HUGE_SURVEYED, /* huge pages sampled page by page */
	HOTLIFT_MOVES_A_HUGE_SPLIT,
	HOTLIFT_MOVES_A_CPU_NS,
	__HOTLIFT_MOVES_A_COUNT
};

/*
 * All u64 counters of pages that were chosen to move and stayed, by reason. A page that a cpuset,
 * a policy or mlock(2) lets go nowhere is never chosen, and counts once, when it is found.
 */
enum hotlift_skip_attr {
	HOTLIFT_SKIP_A_UNSPEC,
	HOTLIFT_SKIP_A_PAD,
	HOTLIFT_SKIP_A_CPUSET, /* a mapper's cpuset lacks the target node */
	HOTLIFT_SKIP_A_MEMPOLICY, /* a mapper's memory policy keeps it where it is */
	HOTLIFT_SKIP_A_LOCKED, /* mlock(2), SHM_LOCK or ramfs */
	HOTLIFT_SKIP_A_PINNED, /* pinned for DMA, or by its file system */
	HOTLIFT_SKIP_A_UNMANAGED, /* mapped by a process that is not managed */
	HOTLIFT_SKIP_A_BUSY, /* in use by the kernel just then */
	HOTLIFT_SKIP_A_GONE, /* unmapped or freed since it was counted */
	HOTLIFT_SKIP_A_NO_ROOM, /* the target node had no frame to spare */
	HOTLIFT_SKIP_A_MIXED, /* the rest of its large folio belongs where it is */
	HOTLIFT_SKIP_A_HINTED, /* its process has placed it by a hint */
	__HOTLIFT_SKIP_A_COUNT
};

/* All u64, and all counters but the first. Each demoted page is one kind of eviction. */
enum hotlift_shadows_attr {
	HOTLIFT_SHADOWS_A_UNSPEC,
	HOTLIFT_SHADOWS_A_PAD,
	HOTLIFT_SHADOWS_A_HELD_PAGES,
	HOTLIFT_SHADOWS_A_CLEAN_EVICTIONS, /* equal to its shadow: nothing written */
	HOTLIFT_SHADOWS_A_DIRTY_EVICTIONS, /* the lines that differed were written */
	HOTLIFT_SHADOWS_A_PLAIN_EVICTIONS, /* it had no shadow: all of it written */
	HOTLIFT_SHADOWS_A_WRITTEN_BYTES, /* to the slow tier, by all evictions */
	HOTLIFT_SHADOWS_A_AVOIDED_BYTES,
	HOTLIFT_SHADOWS_A_RELEASED_PAGES, /* shadows given up unused */
	__HOTLIFT_SHADOWS_A_COUNT
};

/* All u64, and all counters but the first three. */
enum hotlift_hints_attr {
	HOTLIFT_HINTS_A_UNSPEC,
	HOTLIFT_HINTS_A_PAD,
	HOTLIFT_HINTS_A_PROCESSES, /* that have a directory */
	HOTLIFT_HINTS_A_FAST_BYTES, /* in directories */
	HOTLIFT_HINTS_A_PINNED_BYTES,
	HOTLIFT_HINTS_A_TASKS, /* begun */
	/* Each page that a task begins with, if it is faulted in, is one of these five. */
	HOTLIFT_HINTS_A_HIT_BYTES,
	HOTLIFT_HINTS_A_MISS_FREE_BYTES, /* fetched into free room */
	HOTLIFT_HINTS_A_MISS_REPLACE_BYTES, /* fetched in place of others */
	HOTLIFT_HINTS_A_MISS_FULL_BYTES, /* no room, or it could not move: it stayed slow */
	HOTLIFT_HINTS_A_BYPASS_BYTES,
	HOTLIFT_HINTS_A_PREFETCHED_BYTES, /* for ready tasks, and by advice */
	HOTLIFT_HINTS_A_EVICTED_CLEAN_BYTES,
	HOTLIFT_HINTS_A_EVICTED_DIRTY_BYTES,
	HOTLIFT_HINTS_A_HELPED_BYTES, /* fetched by a thread other than the one that asked */
	HOTLIFT_HINTS_A_REFUSED, /* hints */
	__HOTLIFT_HINTS_A_COUNT
};

/* All u64. The pages are those that the latest pass found worth moving, all told. */
enum hotlift_dry_run_attr {
	HOTLIFT_DRY_RUN_A_UNSPEC,
	HOTLIFT_DRY_RUN_A_PAD,
	HOTLIFT_DRY_RUN_A_ENABLED, /* 1 while dry_run is on */
	HOTLIFT_DRY_RUN_A_PROMOTE_PAGES,
	HOTLIFT_DRY_RUN_A_DEMOTE_PAGES,
	__HOTLIFT_DRY_RUN_A_COUNT
};

/* All u64. Scanned memory of any tier that the latest pass found about equally hot. */
enum hotlift_band_attr {
	HOTLIFT_BAND_A_UNSPEC,
	HOTLIFT_BAND_A_PAD,
	HOTLIFT_BAND_A_BYTES,
	HOTLIFT_BAND_A_HUGE_BYTES, /* of those, in huge pages, which are ranked whole */
	HOTLIFT_BAND_A_ACCESSES, /* per second, to all of it */
	HOTLIFT_BAND_A_SATURATED_ACCESSES, /* of those, to pages that may well get more */
	__HOTLIFT_BAND_A_COUNT
};

enum hotlift_heatmap_attr {
	HOTLIFT_HEATMAP_A_UNSPEC,
	HOTLIFT_HEATMAP_A_PAD,
	HOTLIFT_HEATMAP_A_PID, /* u32, from 1 */
	HOTLIFT_HEATMAP_A_CELL_BYTES, /* u64: a power of two, to HOTLIFT_MAX_CELL_BYTES */
	HOTLIFT_HEATMAP_A_START, /* u64: a virtual address */
	HOTLIFT_HEATMAP_A_CELL, /* nest, repeated, in replies only: enum hotlift_cell_attr */
	__HOTLIFT_HEATMAP_A_COUNT
};

/* All u64. One of the hottest pages has a heat of about 256. */
enum hotlift_cell_attr {
	HOTLIFT_CELL_A_UNSPEC,
	HOTLIFT_CELL_A_PAD,
	HOTLIFT_CELL_A_START, /* a virtual address, aligned to the size of a cell */
	HOTLIFT_CELL_A_FAST_PAGES,
	HOTLIFT_CELL_A_SLOW_PAGES,
	HOTLIFT_CELL_A_OTHER_PAGES, /* on a node of no pair */
	HOTLIFT_CELL_A_SAMPLED_PAGES, /* that have a heat: not new, hinted or unmanaged ones */
	HOTLIFT_CELL_A_FAST_HEAT, /* the sum over its fast pages */
	HOTLIFT_CELL_A_SLOW_HEAT,
	__HOTLIFT_CELL_A_COUNT
};

/*
 * Memory and accesses are as of the latest pass. Accesses are per second,
 * estimated from accessed bits, which count a burst on one page as one access.
 */
enum hotlift_workload_attr {
	HOTLIFT_WORKLOAD_A_UNSPEC,
	HOTLIFT_WORKLOAD_A_PAD,
	HOTLIFT_WORKLOAD_A_PID, /* u32, from 1; a reply has 0 for one out of sight */
	HOTLIFT_WORKLOAD_A_CGROUP, /* string: path below the cgroup2 root */
	HOTLIFT_WORKLOAD_A_FAST_LIMIT, /* u64 bytes or HOTLIFT_NO_LIMIT; under auto, the latest */
	HOTLIFT_WORKLOAD_A_FAST_AUTO, /* flag: the limit sizes itself */
	HOTLIFT_WORKLOAD_A_FAST_MIN, /* u64 bytes that other workloads cannot take */
	HOTLIFT_WORKLOAD_A_PRIORITY, /* u32 to HOTLIFT_MAX_PRIORITY; lower is served first */
	/* The rest, but for GROUP, appear in replies only. */
	HOTLIFT_WORKLOAD_A_ENROLLED, /* flag */
	HOTLIFT_WORKLOAD_A_NAME, /* string: a command name; any bytes but NUL */
	HOTLIFT_WORKLOAD_A_UID, /* u32: owner of its first process, if it has one */
	HOTLIFT_WORKLOAD_A_PROCESSES, /* u32 */
	HOTLIFT_WORKLOAD_A_FAST_BYTES, /* u64 */
	HOTLIFT_WORKLOAD_A_SLOW_BYTES, /* u64 */
	HOTLIFT_WORKLOAD_A_FAST_ACCESSES, /* u64 */
	HOTLIFT_WORKLOAD_A_SLOW_ACCESSES, /* u64 */
	HOTLIFT_WORKLOAD_A_PROMOTED_PAGES, /* u64 */
	HOTLIFT_WORKLOAD_A_DEMOTED_PAGES, /* u64 */
	HOTLIFT_WORKLOAD_A_GROUP, /* string, of 1 to HOTLIFT_MAX_WORD_LEN bytes */
	/* Since version 3. */
	HOTLIFT_WORKLOAD_A_BY_USER, /* flag: an ordinary user enrolled it */
	__HOTLIFT_WORKLOAD_A_COUNT
};

/* All strings. A request holds NAME and VALUE, each up to HOTLIFT_MAX_WORD_LEN. */
enum hotlift_tunable_attr {
	HOTLIFT_TUNABLE_A_UNSPEC,
	HOTLIFT_TUNABLE_A_NAME,
	HOTLIFT_TUNABLE_A_VALUE,
	HOTLIFT_TUNABLE_A_ACCEPTS, /* "1..100" for a number, "off|on" for a word */
	HOTLIFT_TUNABLE_A_HELP,
	__HOTLIFT_TUNABLE_A_COUNT
};

enum hotlift_set_attr {
	HOTLIFT_SET_A_UNSPEC,
	HOTLIFT_SET_A_TUNABLE, /* nest, repeated: enum hotlift_tunable_attr */
	__HOTLIFT_SET_A_COUNT
};

#endif /* _UAPI_HOTLIFT_GENL_H */
