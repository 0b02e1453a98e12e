/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HOST_TUNABLES_H
#define _HOTLIFT_HOST_TUNABLES_H

#include <linux/types.h>

/* A word's value is its position in the list. */
/* clang-format off */
#define HL_TUNABLES(NUMBER, WORD)								\
	WORD(manage, "all|enrolled", 0,								\
	     "Which processes are managed")							\
	WORD(policy, "dynamic|static", 0,							\
	     "Whether the promotion threshold adapts")						\
	NUMBER(threshold, 1, 4095, 112,								\
	       "Level needed for promotion; where dynamic starts")			\
	NUMBER(utilisation_percent, 0, 100, 70,							\
	       "Fast-node use from which wasted moves throttle")				\
	NUMBER(payback_exposures, 1, 65536, 1024,						\
	       "Eighths of a second for a move to repay its cost")			\
	NUMBER(rate_limit_mib, 1, 1048576, 512,							\
	       "MiB moved per second, both ways together")					\
	NUMBER(reserve_mib, 0, 1048576, 8,							\
	       "MiB left free above a fast node's high watermark")				\
	NUMBER(scan_budget_permille, 1, 1000, 800,						\
	       "Share of one CPU for scanning while searching")					\
	NUMBER(settled_budget_permille, 1, 1000, 16,						\
	       "Share of one CPU for scanning once settled")					\
	NUMBER(exposure_us, 0, 2000000, 0,							\
	       "How long accessed bits stay clear; 0 adapts")					\
	WORD(shadows, "off|on", 1,								\
	     "Keep the slow frames of promoted anonymous pages")				\
	NUMBER(write_weight_percent, 0, 1600, 0,						\
	       "Slow write against read latency; 0 asks firmware")				\
	WORD(arbiter, "priority|fcfs", 0,							\
	     "The order in which workloads' moves are served")					\
	NUMBER(rotate_ms, 1, 3600000, 10000,							\
	       "How long one workload may keep others waiting")					\
	WORD(split, "off|on", 1,								\
	     "Survey huge pages, and split the unevenly hot")				\
	WORD(mempolicy, "heed|override", 0,							\
	     "Leave interleaved, preferred and bound pages in place")				\
	WORD(page_cache, "off|on", 1,								\
	     "Tier page cache that no process maps")						\
	WORD(hugetlb, "off|on", 1,								\
	     "Move 2 MiB pages of hugetlbfs between the nodes' pools")				\
	WORD(dry_run, "off|on", HL_UNREVIEWED,							\
	     "Count what would move, and move nothing")						\
	NUMBER(hint_share_percent, 0, 100, 50,							\
	       "Fast memory that a user's hints may hold unenrolled")				\
	NUMBER(hint_rate_mib, 1, 1048576, 8192,							\
	       "MiB moved per second for one user's hints")					\
	NUMBER(hint_lease_ms, 100, 3600000, 60000,						\
	       "How long the scanner leaves hinted pages alone")				\
	NUMBER(hint_helpers, 1, 16, 4,								\
	       "Threads that copy for one process's hints")
/* clang-format on */

enum {
	HL_MANAGE_ALL,
	HL_MANAGE_ENROLLED
};

enum {
	HL_POLICY_DYNAMIC,
	HL_POLICY_STATIC
};

enum {
	HL_MEMPOLICY_HEED,
	HL_MEMPOLICY_OVERRIDE
};

#define HL_TUNABLE_FIELD(name, ...) u32 name;
struct hl_tunables {
	HL_TUNABLES(HL_TUNABLE_FIELD, HL_TUNABLE_FIELD)
};

struct hl_tunable {
	const char *name;
	const char *accepts;
	const char *refusal;
	const char *help;
	size_t offset;
	bool is_word;
	u32 min, max;
};

struct hl_setting {
	const struct hl_tunable *tunable;
	u32 value;
};

const struct hl_tunable *hl_tunable_at(unsigned int index);
const struct hl_tunable *hl_tunable_find(const char *name);
int hl_tunable_parse(const struct hl_tunable *tunable, const char *text, u32 *value);
int hl_tunable_format(const struct hl_tunable *tunable, char *text, size_t size);
void hl_tunables_get(struct hl_tunables *copy);
bool hl_tunables_hold_dry_run(void);
const char *hl_setting_veto(const struct hl_setting *setting);
void hl_tunables_set(const struct hl_setting *settings, unsigned int count);
void hl_tunables_listen(void (*notify)(void));

#endif /* _HOTLIFT_HOST_TUNABLES_H */
