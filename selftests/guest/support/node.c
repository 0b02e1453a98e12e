// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <numaif.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "node.h"
#include "util.h"

#define BLOCK_STATE "/sys/devices/system/memory/memory%d/state"

long meminfo_kib(const char *label)
{
	return number_after(file_read("/proc/meminfo"), label);
}

#define VMSTAT_FILE "/proc/vmstat"

long vmstat(const char *label)
{
	return number_after(file_read(VMSTAT_FILE), label);
}

long node_total_pages(int node)
{
	const char *meminfo = file_read("/sys/devices/system/node/node%d/meminfo", node);

	return number_after(meminfo, "MemTotal:") * 1024 / PAGE_BYTES;
}

/* The last figure of "protection: (0, 12, 12)" is the one that holds against user pages. */
static long zone_protection(const char *zone)
{
	const char *at = strchr(strstr(zone, "protection:"), ')');

	while (*at != ' ')
		at--;
	return atol(at);
}

long node_room_pages(int node)
{
	const char *zone = file_read("/proc/zoneinfo");
	long room = 0;

	for (; (zone = strstr(zone, "Node ")); zone++) {
		long spare = number_after(zone, "pages free") - number_after(zone, "high ") -
			     zone_protection(zone);

		if (number_after(zone, "Node") == node && spare > 0)
			room += spare;
	}
	return room;
}

long node_per_cpu_free_pages(void)
{
	const char *list = file_read("/proc/zoneinfo");
	long pages = 0;

	for (; (list = strstr(list, "count:")); list++)
		pages += number_after(list, "count:");
	return pages;
}

void node_bind_task(int node)
{
	unsigned long mask = node == ANY_NODE ? 0 : 1UL << node;

	must(!set_mempolicy(mask ? MPOL_BIND : MPOL_DEFAULT, &mask, 8 * sizeof(mask)),
	     "set_mempolicy");
}

int node_squeeze(int node, long room_mib)
{
	int ballast = memfd_create("ballast", MFD_CLOEXEC);
	long bytes = 0, excess;

	must(ballast >= 0, "memfd_create");
	file_write("1", "/sys/devices/system/node/node%d/compact", node);
	node_bind_task(node);
	/* By halves, since the ballast's own index takes memory too. */
	while ((excess = node_room_pages(node) * PAGE_BYTES - room_mib * MIB) > MIB / 2) {
		must(!fallocate(ballast, 0, bytes, excess / 2), "fallocate");
		bytes += excess / 2;
	}
	node_bind_task(ANY_NODE);
	if (excess < -room_mib * MIB / 4)
		die("node %d has less than %ld MiB of room", node, room_mib);
	/* What is left must be able to take huge pages. */
	file_write("1", "/sys/devices/system/node/node%d/compact", node);
	return ballast;
}

static void interrupt(int signal)
{
}

static int block_offline_within(int block, int seconds)
{
	struct sigaction action = { .sa_handler = interrupt };
	int err;

	/* The kernel retries until it is signalled. */
	must(!sigaction(SIGALRM, &action, NULL), "sigaction");
	alarm(seconds);
	err = file_try_write("offline", BLOCK_STATE, block);
	alarm(0);
	return err;
}

int block_offline(int block)
{
	return block_offline_within(block, PATIENCE_S);
}

void block_online(int block)
{
	file_write("online_kernel", BLOCK_STATE, block);
}

int node_make_movable(int node, int *blocks, int wanted)
{
	char pattern[64];
	glob_t paths;
	int made = 0;

	snprintf(pattern, sizeof(pattern), "/sys/devices/system/node/node%d/memory[0-9]*", node);
	must(!glob(pattern, 0, NULL, &paths), pattern);
	for (size_t i = 0; i < paths.gl_pathc && made < wanted; i++) {
		int block = atoi(strrchr(paths.gl_pathv[i], '/') + strlen("/memory"));

		/* A block that holds kernel memory refuses, and the next may not. */
		if (block_offline_within(block, PATIENCE_S / 6))
			continue;
		file_write("online_movable", BLOCK_STATE, block);
		blocks[made++] = block;
	}
	globfree(&paths);
	return made;
}
