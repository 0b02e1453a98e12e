// SPDX-License-Identifier: GPL-2.0
/* Memory that the module cannot move, and whether it is enough to matter. */
#include <stdio.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "exam.h"
#include "host.h"
#include "units.h"

/* Of the fast tier. */
#define TROUBLING_PERCENT 10

typedef uint64_t measure_fn(const struct node *node);

struct amount {
	uint64_t all_bytes;
	uint64_t fast_bytes;
};

static uint64_t total_bytes(const struct node *node)
{
	return node->total_bytes;
}

/* Pools of every size, used or not. */
static uint64_t hugetlb_bytes(const struct node *node)
{
	glob_t pools = host_glob(NODE_DIR "/hugepages/hugepages-*kB", node->id);
	uint64_t bytes = 0;

	for_each_match(pool, pools)
		bytes += host_number("%s/nr_hugepages", *pool) * 1024 *
			 number_after(basename(*pool), "hugepages-");
	globfree(&pools);
	return bytes;
}

static uint64_t pool_bytes(const struct node *node, const char *count)
{
	return host_number(NODE_DIR "/hugepages/hugepages-2048kB/%s_hugepages", node->id, count)
	       << 21;
}

static uint64_t small_pool_bytes(const struct node *node)
{
	return pool_bytes(node, "nr");
}

static uint64_t free_pool_bytes(const struct node *node)
{
	return pool_bytes(node, "free");
}

static uint64_t unmapped_bytes(const struct node *node, const char *label)
{
	uint64_t cached = node_bytes(node, label), mapped = node_bytes(node, "Mapped:");

	return cached - MIN(mapped, cached);
}

static uint64_t unmapped_cache_bytes(const struct node *node)
{
	return unmapped_bytes(node, "FilePages:");
}

/* At least, since the mapped pages need not be its own. */
static uint64_t unmapped_tmpfs_bytes(const struct node *node)
{
	return unmapped_bytes(node, "Shmem:");
}

/* Locked segments and ramfs count too, which Mlocked leaves out. */
static uint64_t locked_bytes(const struct node *node)
{
	return node_bytes(node, "Unevictable:");
}

static struct amount measure(const struct exam *exam, measure_fn *bytes_of)
{
	struct amount amount = {};

	for_each_node(node, &exam->nodes) {
		uint64_t bytes = bytes_of(node);

		amount.all_bytes += bytes;
		amount.fast_bytes += node->tier == TIER_FAST ? bytes : 0;
	}
	return amount;
}

/* With one tier, against all memory. */
static bool is_troubling(const struct exam *exam, uint64_t bytes)
{
	struct amount total = measure(exam, total_bytes);

	return bytes && bytes * 100 >= (total.fast_bytes ?: total.all_bytes) * TROUBLING_PERCENT;
}

/* Returns whether it needs advice. */
static bool judge(struct exam *exam, const char *check, const char *what, struct amount amount,
		  uint64_t harmful_bytes)
{
	uint64_t tier_bytes = measure(exam, total_bytes).fast_bytes;
	bool troubling = is_troubling(exam, harmful_bytes);
	char fast[96] = "";

	if (amount.fast_bytes)
		snprintf(fast, sizeof(fast), ", with %s of the fast tier",
			 units_share(amount.fast_bytes,
				     tier_bytes - MIN(amount.fast_bytes, tier_bytes))
				 .text);
	if (amount.all_bytes)
		exam_find(exam, check, troubling ? VERDICT_WARNING : VERDICT_OK,
			  "%s cannot be moved: %s%s.", what, units_size(amount.all_bytes).text,
			  fast);
	else
		exam_find(exam, check, VERDICT_OK, "%s: none is held back.", what);
	return troubling;
}

/* @status is a process's, less its first line: that is the name, which may look like any other. */
typedef uint64_t holding_fn(const struct exam *exam, const char *status, const char *label);

struct holders {
	uint64_t all_bytes;
	uint64_t most_bytes;
	int pid; /* that has those */
};

static uint64_t labelled_bytes(const struct exam *exam, const char *status, const char *label)
{
	(void)exam;
	return number_after(status, label) * 1024;
}

/* Nothing, unless the cpuset lacks a whole tier. */
static uint64_t confined_bytes(const struct exam *exam, const char *status, const char *label)
{
	static const char heading[] = "\nMems_allowed_list:\t";
	const char *allowed = strstr(status, heading);
	unsigned int tiers = 0, reached = 0;

	if (!allowed)
		return 0;
	for_each_node(node, &exam->nodes) {
		if (node->tier == TIER_NONE)
			continue;
		tiers |= 1U << node->tier;
		if (list_has(allowed + strlen(heading), node->id))
			reached |= 1U << node->tier;
	}
	return reached == tiers ? 0 : labelled_bytes(exam, status, label);
}

static struct holders find_holders(const struct exam *exam, holding_fn *bytes_of, const char *label)
{
	glob_t processes = host_glob("proc/[0-9]*");
	struct holders holders = {};

	for_each_match(process, processes) {
		uint64_t bytes =
			bytes_of(exam, strchrnul(host_text("%s/status", *process), '\n'), label);

		holders.all_bytes += bytes;
		if (bytes > holders.most_bytes) {
			holders.most_bytes = bytes;
			holders.pid = number_at_end(*process);
		}
	}
	globfree(&processes);
	return holders;
}

static void advise_on(struct exam *exam, struct holders holders, const char *advice)
{
	if (holders.pid)
		exam_advise(exam, "%s (%d) holds the most, %s. %s",
			    host_text("proc/%d/comm", holders.pid), holders.pid,
			    units_size(holders.most_bytes).text, advice);
	else
		exam_advise(exam, "%s", advice);
}

/* Names the process that has the most of @label in its status. */
static void advise_on_holder(struct exam *exam, const char *label, const char *advice)
{
	advise_on(exam, find_holders(exam, labelled_bytes, label), advice);
}

static void judge_cpusets(struct exam *exam)
{
	struct holders holders = find_holders(exam, confined_bytes, "RssAnon:");
	struct amount amount = { .all_bytes = holders.all_bytes };

	if (judge(exam, "cpuset", "Memory in cpusets that lack a tier", amount, amount.all_bytes))
		advise_on(exam, holders,
			  "Add both tiers' nodes to its cpuset.mems, AllowedMemoryNodes= or "
			  "--cpuset-mems.");
}

/* The kernel counts pins, and not by node. */
static struct amount pinned(void)
{
	const char *counters = host_text("proc/vmstat");
	uint64_t taken = number_after(counters, "nr_foll_pin_acquired");
	uint64_t released = number_after(counters, "nr_foll_pin_released");

	return (struct amount){ .all_bytes =
					(taken - MIN(released, taken)) * sysconf(_SC_PAGESIZE) };
}

/* Only the module knows these. */
static void judge_left_alone(struct exam *exam, const struct hotlift_scan *scan)
{
	struct amount amount = { .all_bytes = scan->mempolicy_bytes };

	if (judge(exam, "mempolicy", "Memory that a policy has placed", amount, amount.all_bytes)) {
		exam_advise(exam,
			    "Start its programs without numactl's --interleave, --preferred "
			    "or --membind. Or have it tiered, within the nodes it is bound to:");
		exam_prescribe(exam, "hotlift set mempolicy=override");
	}
	amount.all_bytes = scan->isolated_bytes;
	if (judge(exam, "isolated", "Memory of processes on isolated CPUs", amount,
		  amount.all_bytes))
		exam_advise(exam, "Sampling would interrupt those CPUs. If a program can bear "
				  "that, enrol it with a rule, 'hotlift run' or 'hotlift add'.");
}

/* On the slow tier it is in nobody's way. With its defaults the module moves all but tmpfs. */
static void judge_cache(struct exam *exam)
{
	const struct hotlift_scan *scan = exam->status ? exam->status->scan : NULL;
	bool tiered = !scan || scan->cache_fast_bytes || scan->cache_slow_bytes;
	struct amount amount = measure(exam, tiered ? unmapped_tmpfs_bytes : unmapped_cache_bytes);

	if (judge(exam, "page_cache", tiered ? "Unmapped tmpfs" : "Unmapped page cache", amount,
		  amount.fast_bytes))
		exam_advise(exam,
			    "It keeps hot pages out. Mount tmpfs with mpol=. Other files' cache "
			    "moves if page_cache is on and its cgroup is managed.");
}

/* Pages of 2 MiB move if both tiers have a pool, and some page is free. */
static void judge_pools(struct exam *exam)
{
	struct amount amount = measure(exam, hugetlb_bytes);
	struct amount small = measure(exam, small_pool_bytes);

	if (small.fast_bytes && small.fast_bytes < small.all_bytes &&
	    measure(exam, free_pool_bytes).all_bytes) {
		amount.all_bytes -= MIN(small.all_bytes, amount.all_bytes);
		amount.fast_bytes -= MIN(small.fast_bytes, amount.fast_bytes);
	}
	if (judge(exam, "hugetlb", "Memory in hugetlbfs pools", amount, amount.all_bytes))
		advise_on_holder(
			exam, "HugetlbPages:",
			"Pages of 1 GiB never move. For those of 2 MiB, set nr_hugepages on "
			"both tiers' nodes, with at least one page to spare.");
}

void check_memory(struct exam *exam)
{
	struct amount amount;

	judge_pools(exam);
	judge_cache(exam);
	judge_cpusets(exam);

	amount = measure(exam, locked_bytes);
	if (judge(exam, "locked", "Locked memory", amount, amount.all_bytes))
		advise_on_holder(exam, "VmLck:",
				 "Have programs lock less, or start them under numactl on the tier "
				 "that they need. To keep one from swapping, use memory.swap.max.");

	amount = pinned();
	if (judge(exam, "pinned", "Memory pinned for DMA", amount, amount.all_bytes))
		advise_on_holder(exam, "VmPin:",
				 "Start RDMA programs, and guests that own a device, under numactl "
				 "on the tier that they need.");

	if (exam->status)
		judge_left_alone(exam, exam->status->scan);
}
