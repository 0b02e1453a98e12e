/* SPDX-License-Identifier: MIT */
/*
 * libhotlift: the client of the Hotlift kernel module.
 *
 * A function that returns int returns 0 or a negative errno, and after a
 * failure hotlift_error() says why. -ENODEV means that the module is not loaded.
 *
 * Structures grow only at their end. The library allocates those that it fills
 * in, and lists are NULL-terminated arrays of pointers, so that no caller
 * depends on a size. A figure that the module does not report reads as 0, and
 * such a string as "". A page is sysconf(_SC_PAGESIZE) bytes.
 */
#ifndef HOTLIFT_H
#define HOTLIFT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#ifdef __cplusplus
extern "C" {
#endif

/* For one thread at a time. It outlives a reload of the module, and a fork. */
struct hotlift;

/* Returns NULL only when memory runs out. The module need not be loaded yet. */
struct hotlift *hotlift_open(void);
void hotlift_close(struct hotlift *hl);

/* A sentence about the latest failure, valid until the next call on @hl. */
const char *hotlift_error(const struct hotlift *hl);

/* The library's release, such as "0.1.0". */
const char *hotlift_version(void);

/* Status */

struct hotlift_node {
	uint64_t id;
	uint64_t cpu_count;
	uint64_t total_bytes;
	uint64_t free_bytes;
	uint64_t read_ns;
	uint64_t write_ns;
	uint64_t bandwidth_mbps;
};

/* Slow nodes and the fast nodes nearest to them. Pages never leave their pair. */
struct hotlift_pair {
	struct hotlift_node *fast_node;
	struct hotlift_node **slow_nodes; /* none, on a host with one tier */
	char *source; /* of the pairing: "firmware", "kernel", "parameters" or "none" */
	uint64_t clean_pages;
	uint64_t dirty_pages;
	uint64_t victim_pages;
	uint64_t threshold; /* level needed for promotion */
	int64_t benefit_ns; /* of the latest moves */
	uint64_t hotness; /* accesses per fast page in 1000 s */
	uint64_t utilisation_percent;
	uint64_t write_weight_percent;
	struct hotlift_node **other_fast_nodes; /* that share the slow nodes */
};

struct hotlift_scan {
	uint64_t slots;
	bool settled; /* scanning has backed off */
	uint64_t exposure_us;
	uint64_t cpu_ns;
	uint64_t uptime_ns;
	uint64_t entries;
	uint64_t tables_skipped;
	uint64_t managed_bytes;
	uint64_t metadata_bytes;
	uint64_t mempolicy_bytes; /* that memory policies keep where they are */
	uint64_t isolated_bytes; /* of processes that are left alone on isolated CPUs */
	uint64_t cache_fast_bytes; /* of the managed bytes, page cache that nobody maps */
	uint64_t cache_slow_bytes;
};

struct hotlift_moves {
	uint64_t promoted_pages;
	uint64_t demoted_pages;
	uint64_t rescued_pages;
	uint64_t huge_moved;
	uint64_t huge_surveyed;
	uint64_t huge_split;
	uint64_t cpu_ns;
};

/* Pages that were chosen to move and stayed, by reason. */
struct hotlift_skips {
	uint64_t cpuset;
	uint64_t mempolicy;
	uint64_t locked;
	uint64_t pinned;
	uint64_t unmanaged;
	uint64_t busy;
	uint64_t gone;
	uint64_t no_room;
	uint64_t mixed;
	uint64_t hinted;
};

struct hotlift_shadows {
	uint64_t held_pages;
	uint64_t clean_evictions;
	uint64_t dirty_evictions;
	uint64_t plain_evictions;
	uint64_t written_bytes;
	uint64_t avoided_bytes;
	uint64_t released_pages;
};

/* What task runtimes have asked for. All but the first three are counters. */
struct hotlift_hints {
	uint64_t processes; /* that have a directory */
	uint64_t fast_bytes;
	uint64_t pinned_bytes;
	uint64_t tasks;
	/* Each resident byte that a task begins with is one of these five. */
	uint64_t hit_bytes;
	uint64_t miss_free_bytes; /* fetched into free room */
	uint64_t miss_replace_bytes; /* fetched in place of others */
	uint64_t miss_full_bytes; /* stayed slow */
	uint64_t bypass_bytes;
	uint64_t prefetched_bytes;
	uint64_t evicted_clean_bytes;
	uint64_t evicted_dirty_bytes;
	uint64_t helped_bytes; /* fetched by a thread other than the one that asked */
	uint64_t refused;
};

/* What the latest pass found worth moving, all told, and left where it was. */
struct hotlift_dry_run {
	bool enabled;
	uint64_t promote_pages;
	uint64_t demote_pages;
};

/* Scanned memory of any tier that is about equally hot. */
struct hotlift_band {
	uint64_t bytes;
	uint64_t huge_bytes; /* of those, in huge pages, which are ranked whole */
	uint64_t accesses; /* per second, to all of it */
	uint64_t saturated_accesses; /* of those, to pages that every sample hit: a lower bound */
};

/* No pointer in it is NULL. */
struct hotlift_status {
	char *version; /* the module's release */
	char *policy;
	char *manage;
	struct hotlift_pair **pairs;
	struct hotlift_scan *scan;
	struct hotlift_moves *moves;
	struct hotlift_skips *skips;
	struct hotlift_shadows *shadows;
	struct hotlift_hints *hints;
	struct hotlift_dry_run *dry_run;
	struct hotlift_band **bands; /* hottest first */
};

int hotlift_get_status(struct hotlift *hl, struct hotlift_status **status);
void hotlift_free_status(struct hotlift_status *status);

/* Workloads */

#define HOTLIFT_UNLIMITED UINT64_MAX
#define HOTLIFT_NO_UID ((uid_t)-1)

struct hotlift_workload {
	pid_t pid; /* 0 for a cgroup, or a process outside the caller's namespace */
	uid_t uid; /* or HOTLIFT_NO_UID */
	char *cgroup; /* "" for a process; may hold any byte */
	char *name; /* may hold any byte */
	bool enrolled;
	bool fast_auto;
	uint32_t priority;
	uint32_t processes;
	uint64_t fast_limit_bytes; /* or HOTLIFT_UNLIMITED; under auto, the latest */
	uint64_t fast_min_bytes;
	uint64_t fast_bytes;
	uint64_t slow_bytes;
	uint64_t fast_accesses; /* per second, estimated from accessed bits */
	uint64_t slow_accesses;
	uint64_t promoted_pages;
	uint64_t demoted_pages;
	char *group; /* "" unless hotlift_add_to_group() started it */
	bool by_user; /* an ordinary user enrolled it, so root's enrolments come first */
};

/* A caller without privilege gets only its own. */
int hotlift_get_workloads(struct hotlift *hl, struct hotlift_workload ***workloads);
void hotlift_free_workloads(struct hotlift_workload **workloads);

#define HOTLIFT_BUDGET_FAST_LIMIT (1U << 0)
#define HOTLIFT_BUDGET_FAST_AUTO (1U << 1) /* the limit sizes itself; has no field */
#define HOTLIFT_BUDGET_FAST_MIN (1U << 2)
#define HOTLIFT_BUDGET_PRIORITY (1U << 3)

/* Only the fields named in @given are read. The workload keeps its other settings. */
struct hotlift_budget {
	uint64_t given;
	uint64_t fast_limit_bytes; /* or HOTLIFT_UNLIMITED */
	uint64_t fast_min_bytes;
	uint32_t priority; /* lower is served first */
};

/*
 * A process brings its descendants, and a cgroup its subtree. @path is below
 * the cgroup2 root, with or without the mount point. @budget may be NULL.
 * All need root, but for lowering the limit of a process of the caller's own.
 */
int hotlift_add_pid(struct hotlift *hl, pid_t pid, const struct hotlift_budget *budget);
int hotlift_add_cgroup(struct hotlift *hl, const char *path, const struct hotlift_budget *budget);
int hotlift_remove_pid(struct hotlift *hl, pid_t pid);
int hotlift_remove_cgroup(struct hotlift *hl, const char *path);

/* All processes added under one @group, a name of 1 to 31 bytes, are one workload. */
int hotlift_add_to_group(struct hotlift *hl, const char *group, pid_t pid,
			 const struct hotlift_budget *budget);

/* Each undoes an add or a remove: cgroups and the tunable "manage" decide again. */
int hotlift_reset_pid(struct hotlift *hl, pid_t pid);
int hotlift_reset_cgroup(struct hotlift *hl, const char *path);
int hotlift_reset_group(struct hotlift *hl, const char *group);

/* Heat by address */

/* The resident pages of an aligned range. One of the hottest has a heat of about 256. */
struct hotlift_cell {
	uint64_t start; /* a virtual address */
	uint64_t fast_pages;
	uint64_t slow_pages;
	uint64_t other_pages; /* on a node of no pair */
	uint64_t sampled_pages; /* that have a heat: not new, hinted or unmanaged ones */
	uint64_t fast_heat; /* the sum over its fast pages */
	uint64_t slow_heat;
};

/*
 * Lists, by address, the cells of a process that have resident pages. @cell_bytes is
 * a power of two from one page to 1 TiB. A caller without privilege may ask only about
 * its own processes. -EBUSY means that the address space was locked: try again.
 */
int hotlift_get_heatmap(struct hotlift *hl, pid_t pid, uint64_t cell_bytes,
			struct hotlift_cell ***cells);
void hotlift_free_heatmap(struct hotlift_cell **cells);

/* Tunables */

struct hotlift_tunable {
	char *name;
	char *value;
	char *accepts; /* "1..100" for a number, "off|on" for a word */
	char *help;
};

int hotlift_get_tunables(struct hotlift *hl, struct hotlift_tunable ***tunables);
void hotlift_free_tunables(struct hotlift_tunable **tunables);

/* Sets each of @names to the same element of @values: all of them, or none. */
int hotlift_set_tunables(struct hotlift *hl, const char *const *names, const char *const *values,
			 size_t count);

#ifdef __cplusplus
}
#endif

#endif /* HOTLIFT_H */
