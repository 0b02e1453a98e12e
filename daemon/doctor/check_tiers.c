// SPDX-License-Identifier: GPL-2.0
/* Whether there are two tiers, on what evidence, and whether some memory is not online. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "exam.h"
#include "host.h"
#include "units.h"

#define MEMORY_DIR "sys/devices/system/memory"
/* Holds every one of the kernel's 1024 nodes. */
#define LIST_BYTES 5120

struct list {
	char text[LIST_BYTES];
};

typedef bool node_test(const struct node *node);

static bool is_fast(const struct node *node)
{
	return node->tier == TIER_FAST;
}

static bool is_slow(const struct node *node)
{
	return node->tier == TIER_SLOW;
}

static bool is_memory_without_cpus(const struct node *node)
{
	return node->total_bytes && !node->cpu_count;
}

static bool is_miscast(const struct node *node)
{
	return node->evident && node->tier && node->evident != node->tier;
}

static bool is_left_out(const struct node *node)
{
	return node->evident && !node->tier;
}

/* As the module's parameters take it. */
static struct list nodes_that(const struct exam *exam, node_test *test)
{
	struct list list = {};

	for_each_node(node, &exam->nodes) {
		size_t length = strlen(list.text);

		if (test(node))
			snprintf(list.text + length, sizeof(list.text) - length, "%s%d",
				 length ? "," : "", node->id);
	}
	return list;
}

static const char *evidence(const char *source)
{
	if (!strcmp(source, "firmware"))
		return "firmware's latencies and bandwidths";
	return strcmp(source, "kernel") ? "the module's parameters" : "the kernel's memory tiers";
}

static void explain_one_tier(struct exam *exam)
{
	struct list expanders = nodes_that(exam, is_memory_without_cpus);
	const char *unload = exam->status ? "rmmod hotlift && " : "";

	if (*expanders.text) {
		exam_find(exam, "tiers", VERDICT_PROBLEM,
			  "Node %s has memory and no CPUs, but neither firmware nor the kernel "
			  "says that it is slower or faster.",
			  expanders.text);
		exam_advise(exam, "Turn on ACPI HMAT in the firmware's set-up. Or name the tier "
				  "yourself, with fast_nodes= instead if it is HBM:");
		exam_prescribe(exam, "%smodprobe hotlift slow_nodes=%s", unload, expanders.text);
	} else if (exam->status) {
		exam_find(exam, "tiers", VERDICT_WARNING,
			  "There is one tier of memory, so Hotlift only measures.");
		exam_advise(exam, "See what a fast tier of some size would serve:");
		exam_prescribe(exam, "hotlift status --what-if 64G");
	} else {
		exam_find(exam, "tiers", VERDICT_PROBLEM,
			  "There is one tier of memory, so there is nowhere to move a page.");
		exam_advise(exam, "If a second is fitted, bring it online. To measure what one "
				  "would gain, load the module for a dry run:");
		exam_prescribe(exam, "modprobe hotlift dry_run=on");
	}
}

static void judge_tiers(struct exam *exam)
{
	struct list fast = nodes_that(exam, is_fast), slow = nodes_that(exam, is_slow);
	struct list miscast = nodes_that(exam, is_miscast);
	struct list left_out = nodes_that(exam, is_left_out);
	const char *source = exam->nodes.source;

	if (*miscast.text) {
		exam_find(exam, "tiers", VERDICT_WARNING,
			  "The module has node %s in the opposite tier to what the figures above "
			  "suggest.",
			  miscast.text);
		exam_advise(exam, "Unless firmware is wrong, reload it without fast_nodes= and "
				  "slow_nodes=.");
	} else if (*left_out.text && strcmp(source, "parameters") != 0) {
		exam_find(exam, "tiers", VERDICT_WARNING,
			  "The module leaves node %s alone, though it belongs to a tier.",
			  left_out.text);
		exam_advise(exam,
			    "If fast memory came online after the module was loaded, reload it:");
		exam_prescribe(exam, "rmmod hotlift && modprobe hotlift");
	} else if (*fast.text) {
		exam_find(exam, "tiers", VERDICT_OK, "Node %s is fast and node %s slow, by %s.",
			  fast.text, slow.text, evidence(source));
	} else {
		explain_one_tier(exam);
	}
}

/* CXL memory and NVM often come up as a device, which is no node's memory. */
static bool find_devices(struct exam *exam)
{
	glob_t devices = host_glob("sys/bus/dax/devices/dax*");
	size_t count = exam->count;

	for_each_match(device, devices) {
		const char *name = basename(*device);
		uint64_t bytes = host_number("%s/size", *device);

		if (!bytes || host_has("sys/bus/dax/drivers/kmem/%s", name))
			continue;
		exam_find(exam, "offline", VERDICT_WARNING,
			  "%s has %s that is a device and not system memory.", name,
			  units_size(bytes).text);
		exam_advise(exam, "If it holds no data, which this would destroy, make it a node:");
		exam_prescribe(exam, "daxctl reconfigure-device --mode=system-ram %s", name);
	}
	globfree(&devices);
	return exam->count > count;
}

static bool find_offline_blocks(struct exam *exam)
{
	uint64_t block_bytes = strtoull(host_text(MEMORY_DIR "/block_size_bytes"), NULL, 16);
	glob_t blocks = host_glob(MEMORY_DIR "/memory[0-9]*");
	uint64_t bytes = 0;

	for_each_match(block, blocks)
		if (!strcmp(host_text("%s/state", *block), "offline"))
			bytes += block_bytes;
	globfree(&blocks);
	if (!bytes)
		return false;
	exam_find(exam, "offline", VERDICT_WARNING, "%s of memory is offline.",
		  units_size(bytes).text);
	exam_advise(exam, "Unless it is to be unplugged, bring it online:");
	exam_prescribe(exam, "chmem --enable %lluM", (unsigned long long)bytes >> 20);
	return true;
}

void check_tiers(struct exam *exam)
{
	bool devices;

	judge_tiers(exam);
	devices = find_devices(exam);
	if (!find_offline_blocks(exam) && !devices)
		exam_find(exam, "offline", VERDICT_OK, "All memory is online.");
}
