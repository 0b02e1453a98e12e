// SPDX-License-Identifier: GPL-2.0
#include "leak.h"
#include "node.h"
#include "util.h"

/* Folds the per-CPU deltas into the counters, which makes them exact. */
static void refresh_counters(void)
{
	file_write("1", "/proc/sys/vm/stat_refresh");
}

long leak_ownerless_pages(void)
{
	static const char *const owners[] = {
		"MemFree:", "AnonPages:",  "Buffers:", "Cached:",      "SwapCached:",
		"Slab:",    "PageTables:", "Percpu:",  "VmallocUsed:",
	};
	const char *meminfo;
	long kib;

	refresh_counters();
	meminfo = file_read("/proc/meminfo");
	kib = number_after(meminfo, "MemTotal:");
	for (size_t i = 0; i < sizeof(owners) / sizeof(*owners); i++)
		kib -= number_after(meminfo, owners[i]);
	return kib * 1024 / PAGE_BYTES - node_per_cpu_free_pages();
}

long leak_kernel_heap_kib(void)
{
	refresh_counters();
	return meminfo_kib("SUnreclaim:") + meminfo_kib("VmallocUsed:");
}

long leak_shadow_pages(void)
{
	refresh_counters();
	return vmstat("nr_kernel_misc_reclaimable");
}

long leak_isolated_pages(void)
{
	refresh_counters();
	return vmstat("nr_isolated_anon") + vmstat("nr_isolated_file");
}
