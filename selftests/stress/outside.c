// SPDX-License-Identifier: GPL-2.0
/* Other people's tests of memory find the same while the module moves their pages about. */
#include "../guest/support/test.h"
#include "agitator.h"
#include "verdicts.h"

#define CGROUP "/outside"
#define LOGS "/run/job/"
/* A program is run again until so many of its own pages have moved each way. */
#define ENOUGH_PAGES 256
/*
 * MADV_PAGEOUT and MADV_COLLAPSE pass over a page that is in mid-move, whoever moves it.
 * A case that needed one of them gets so many runs to pass. A failure gets no second run.
 */
#define MOST_RUNS_TO_PASS 10
#define TIMEOUT_S (30 * PATIENCE_S)

FIXTURE(outside) {
};

FIXTURE_VARIANT(outside) {
	const char *name, *command;
};

#define CASE(label, line)                     \
	FIXTURE_VARIANT_ADD(outside, label) { \
#label, line                  \
	}
#define STRESS_NG(label, options) CASE(label, "stress-ng --verify --timeout 10 " options)

CASE(cow, "cow");
CASE(khugepaged, "khugepaged");
CASE(ksm_functional_tests, "ksm_functional_tests");
CASE(madv_populate, "madv_populate");
CASE(migration, "migration");
CASE(mkdirty, "mkdirty");
CASE(mlock2_tests, "mlock2-tests");
CASE(mremap_test, "mremap_test");
CASE(soft_dirty, "soft-dirty");
CASE(uffd_stress_anon, "uffd-stress anon 20 4");
CASE(uffd_stress_shmem, "uffd-stress shmem 20 4");
STRESS_NG(stress_vm, "--vm 2 --vm-bytes 64M --vm-keep");
STRESS_NG(stress_vm_rw, "--vm-rw 2 --vm-rw-bytes 32M");
STRESS_NG(stress_mmap, "--mmap 2 --mmap-bytes 32M");
STRESS_NG(stress_mremap, "--mremap 2 --mremap-bytes 32M");
STRESS_NG(stress_fork, "--fork 2");
STRESS_NG(stress_shm, "--shm 2 --shm-bytes 4M --shm-objs 8");

FIXTURE_SETUP(outside)
{
	guest_begin_test();
	cgroup_create(CGROUP);
	/* Some cases of cow and migration need these. */
	disk_swap_on();
	file_write("16", "/proc/sys/vm/nr_hugepages");
}

GUEST_TEARDOWN(outside)

static void run(struct verdicts *verdicts, const FIXTURE_VARIANT(outside) * variant,
		const char *suffix)
{
	char log[128];

	snprintf(log, sizeof(log), LOGS "%s.%s", variant->name, suffix);
	verdicts_collect(verdicts, variant->command, CGROUP, log);
}

static bool passed_something(const struct verdicts *verdicts)
{
	if (!*verdicts->cases)
		return !verdicts->exit_code;
	return verdicts_count(verdicts, PASSED);
}

/* The cgroup is all that the module manages. */
static bool enough_moved(void)
{
	return STATUS(MOVES, PROMOTED_PAGES) >= ENOUGH_PAGES &&
	       STATUS(MOVES, DEMOTED_PAGES) >= ENOUGH_PAGES;
}

TEST_F_TIMEOUT(outside, finds_the_same, TIMEOUT_S)
{
	static struct verdicts without, with, best;
	long migrated, moved;
	double deadline_s;
	pid_t agitator;
	int runs = 0, lacking;

	run(&without, variant, "without");
	TH_LOG("without: exit %d, %d passed, %d failed, %d skipped", without.exit_code,
	       verdicts_count(&without, PASSED), verdicts_count(&without, FAILED),
	       verdicts_count(&without, SKIPPED));
	/* Or there would be nothing to compare. */
	ASSERT_TRUE(passed_something(&without));
	/* Drivers keep some of what the first run made them take. */
	guest_count_pages_in_use();

	migrated = vmstat("pgmigrate_success");
	module_load(RESTLESS);
	agitator = agitator_start(CGROUP);
	deadline_s = now_s() + PATIENCE_S;
	do {
		run(&with, variant, "with");
		runs++;
		ASSERT_TRUE(verdicts_agree(&without, &with))
		TH_LOG("compare %s.without and %s.with", variant->name, variant->name);
		verdicts_add_passes(&best, &with);
		lacking = verdicts_count_lacking(&without, &best);
		TH_LOG("run %d: %d passed%s, and %d have yet to", runs,
		       verdicts_count(&with, PASSED), with.gave_up ? " before it gave up" : "",
		       lacking);
	} while (lacking ? runs < MOST_RUNS_TO_PASS : !enough_moved() && now_s() < deadline_s);
	agitator_stop(agitator);

	EXPECT_EQ(0, lacking);
	TH_LOG("with: %d runs, %ld pages promoted, %ld demoted, %ld of them onto shadows", runs,
	       STATUS(MOVES, PROMOTED_PAGES), STATUS(MOVES, DEMOTED_PAGES),
	       STATUS(SHADOWS, CLEAN_EVICTIONS) + STATUS(SHADOWS, DIRTY_EVICTIONS));
	EXPECT_TRUE(enough_moved());
	moved = STATUS(MOVES, PROMOTED_PAGES) + STATUS(MOVES, DEMOTED_PAGES);
	EXPECT_TRUE(EVENTUALLY(vmstat("pgmigrate_success") - migrated >= moved));
}

TEST_HARNESS_MAIN
