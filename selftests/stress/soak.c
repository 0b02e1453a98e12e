// SPDX-License-Identifier: GPL-2.0
/* A long run of moves amid everything that can happen to a process, and to the module. */
#include "../guest/support/test.h"
#include "agitator.h"
#include "mischief.h"

/* A slow host takes longer than it was told to, and does no less. */
#define MOVES_PER_MINUTE 250000
#define LOADS_PER_MINUTE 5
#define MOST_OVERTIME 4

#define PAUSE_MS 50
/* The kernel keeps some of what it has once needed, such as its own page tables. */
#define FREE_MEMORY_SLACK_KIB 4096

static int minutes(void)
{
	const char *text = getenv("SOAK_MINUTES");

	if (!text || atoi(text) < 1)
		die("SOAK_MINUTES must be a whole number from 1; run this with \"make soak\"");
	return atoi(text);
}

static long free_kib(void)
{
	sync();
	file_write("3", "/proc/sys/vm/drop_caches");
	file_write("1", "/proc/sys/vm/stat_refresh");
	return meminfo_kib("MemFree:") + node_per_cpu_free_pages() * PAGE_BYTES / 1024;
}

static long moves(void)
{
	return STATUS(MOVES, PROMOTED_PAGES) + STATUS(MOVES, DEMOTED_PAGES);
}

/* Returns the pages moved. The unload comes in the thick of it. */
static long run_one_load(struct crowd *crowd, double until_s, long wanted_moves)
{
	long moved;

	module_load(RESTLESS);
	crowd_enrol(crowd);
	do {
		crowd_disturb(crowd);
		sleep_ms(PAUSE_MS);
		moved = moves();
	} while (now_s() < until_s || moved < wanted_moves);
	module_unload();
	return moved;
}

GUEST_FIXTURE(soak)

TEST_F_TIMEOUT(soak, loses_no_byte_and_no_memory,
	       5 * PATIENCE_S + MOST_OVERTIME * 60 * minutes() * slowdown())
{
	const int loads = LOADS_PER_MINUTE * minutes();
	long free_before_kib, migrated = vmstat("pgmigrate_success"), moved = 0;
	struct crowd crowd = { .seed = test_seed() };
	double start_s;

	disk_mount();
	disk_swap_on();
	/* The drives' first use takes memory for good. */
	guest_count_pages_in_use();
	free_before_kib = free_kib();
	crowd_start(&crowd);
	start_s = now_s();
	for (int load = 1; load <= loads; load++) {
		moved += run_one_load(&crowd, start_s + 60.0 * load / LOADS_PER_MINUTE,
				      (long)MOVES_PER_MINUTE * load / LOADS_PER_MINUTE - moved);
		TH_LOG("%.0f s: load %d of %d, %ld pages moved", now_s() - start_s, load, loads,
		       moved);
		ASSERT_EQ(0, crowd.wrong_pages);
		ASSERT_EQ(0, leak_shadow_pages());
	}
	EXPECT_EQ(0, workloads_finish());
	TH_LOG("%ld forks, %ld execs, %ld kills, %ld settings, %ld hints, %ld pages checked",
	       crowd.forks, crowd.execs, crowd.kills, crowd.settings, crowd.hints,
	       crowd.checked_pages);
	EXPECT_TRUE(crowd.forks && crowd.execs && crowd.kills && crowd.settings && crowd.hints);
	EXPECT_GE(vmstat("pgmigrate_success") - migrated, moved);
	EXPECT_TRUE(EVENTUALLY(free_kib() >= free_before_kib - FREE_MEMORY_SLACK_KIB));
	TH_LOG("free memory: %ld KiB before, %ld KiB after", free_before_kib, free_kib());
}

TEST_HARNESS_MAIN
