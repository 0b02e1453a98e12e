// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cgroup.h"
#include "disk.h"
#include "guest.h"
#include "leak.h"
#include "module.h"
#include "node.h"
#include "shell.h"

#define LAST_GROUP_FILE "/tmp/last-test-group"

static long ownerless_pages_before, shadow_pages_before, isolated_pages_before;
static int ballast = -1;

/* The harness gives each test a process group. One that died early leaves its members running. */
static void kill_leftovers(void)
{
	FILE *file = fopen(LAST_GROUP_FILE, "r");
	pid_t group;

	if (file) {
		if (fscanf(file, "%d", &group) == 1 && !kill(-group, SIGKILL))
			sleep_ms(1000);
		fclose(file);
	}
	file = fopen(LAST_GROUP_FILE, "w");
	must(file && fprintf(file, "%d", getpgrp()) > 0 && !fclose(file), LAST_GROUP_FILE);
}

void guest_require(void)
{
	if (access("/run/guest/command", F_OK))
		die("these tests take over the machine; \"make test\" runs them in a guest");
}

void guest_count_pages_in_use(void)
{
	ownerless_pages_before = leak_ownerless_pages();
	shadow_pages_before = leak_shadow_pages();
	isolated_pages_before = leak_isolated_pages();
}

void guest_prepare(void)
{
	guest_require();
	cgroups_prepare();
	file_write("0", "/proc/sys/kernel/numa_balancing");
}

void guest_begin_test(void)
{
	guest_prepare();
	kill_leftovers();
	module_unload();
	cgroups_remove();
	disk_swap_off();
	/*
	 * An emulator translates a library anew for each address it runs at, and once
	 * such a page has moved, clearing its old frame can stall a CPU for many seconds.
	 */
	file_write("0", "/proc/sys/kernel/randomize_va_space");
	/* A boost would wake kswapd on a node that a test has filled on purpose. */
	file_write("0", "/proc/sys/vm/watermark_boost_factor");
	/* Short per-CPU lists, which would otherwise hide many MiB of a node's free memory. */
	file_write("10000", "/proc/sys/vm/percpu_pagelist_high_fraction");
	/* The huge zero page would look like a leak. */
	file_write("0", THP_DIR "/use_zero_page");
	file_write("10000", THP_DIR "/khugepaged/scan_sleep_millisecs");
	file_write("60000", THP_DIR "/khugepaged/alloc_sleep_millisecs");
	guest_count_pages_in_use();
}

void guest_leave_fast_room(long mib)
{
	ballast = node_squeeze(FAST_NODE, mib);
}

void guest_release_fast_node(void)
{
	if (ballast >= 0)
		close(ballast);
	ballast = -1;
}

static void print_status(void)
{
	char *status = strdup(shell("hotlift status --verbose 2>&1")->out);

	for (char *line = strtok(status, "\n"); line; line = strtok(NULL, "\n"))
		fprintf(stderr, "#   %s\n", line);
	free(status);
}

static bool returns_to(long (*count)(void), long ceiling, const char *what)
{
	if (EVENTUALLY(count() <= ceiling))
		return true;
	fprintf(stderr, "# leaked: %ld %s pages too many\n", count() - ceiling, what);
	return false;
}

bool guest_end_test(bool failed)
{
	long wrong_pages;

	if (failed && module_is_loaded())
		print_status();
	module_unload();
	wrong_pages = workloads_finish();
	if (wrong_pages)
		fprintf(stderr, "# %ld pages hold wrong bytes\n", wrong_pages);
	guest_release_fast_node();
	disk_swap_off();
	cgroups_remove();
	return !wrong_pages && returns_to(leak_shadow_pages, shadow_pages_before, "shadow") &&
	       returns_to(leak_isolated_pages, isolated_pages_before, "isolated") &&
	       returns_to(leak_ownerless_pages, ownerless_pages_before + LEAK_NOISE_PAGES,
			  "ownerless");
}
