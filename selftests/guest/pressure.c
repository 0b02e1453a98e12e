// SPDX-License-Identifier: GPL-2.0
/* Full nodes, and reclaim. */
#include <numaif.h>

#include "hinting.h"

#define LRU_GEN "/sys/kernel/mm/lru_gen/enabled"
#define HOT_MIB 16
#define ROUNDS 8

GUEST_FIXTURE(full)

static struct workload *fill_fast_node_by_promotion(void)
{
	struct workload *hot = workload_start_hot(64, BACKING_ANON);

	guest_leave_fast_room(48);
	module_load(EAGER);
	must(EVENTUALLY(fast_pages(hot) >= 32 * PAGES_PER_MIB), "promotion");
	module_await_slots(2);
	return hot;
}

GUEST_TEST(full, a_newcomer_to_a_node_that_promotion_filled_is_not_killed)
{
	long oom_kills = vmstat("oom_kill");
	struct workload *newcomer = workload_spawn();

	fill_fast_node_by_promotion();
	workload_allocate(newcomer, 96, BACKING_ANON, ANY_NODE);
	EXPECT_GT(pages_on(newcomer, all_of(newcomer), SLOW_NODE), 0);
	EXPECT_EQ(oom_kills, vmstat("oom_kill"));
}

GUEST_TEST(full, nor_is_one_that_is_bound_to_it)
{
	long oom_kills = vmstat("oom_kill");
	struct workload *newcomer = workload_spawn();

	fill_fast_node_by_promotion();
	workload_allocate(newcomer, 40, BACKING_ANON, FAST_NODE);
	EXPECT_EQ(oom_kills, vmstat("oom_kill"));
}

static long prefer_fast_node(struct buffer *buffer, long unused)
{
	unsigned long nodes = 1UL << FAST_NODE;

	return mbind(buffer->base, buffer_bytes(buffer), MPOL_PREFERRED, &nodes, 8, 0);
}

GUEST_TEST(full, pages_that_only_prefer_the_node_make_way_for_it)
{
	struct workload *preferring = workload_spawn(), *newcomer = workload_spawn();
	long oom_kills = vmstat("oom_kill");

	guest_leave_fast_room(48);
	workload_allocate(preferring, 40, BACKING_ANON, FAST_NODE);
	ASSERT_EQ(0, workload_call(preferring, prefer_fast_node, 0));
	module_load("manage=enrolled " EAGER);
	module_enrol(preferring);
	module_await_slots(2);
	workload_allocate(newcomer, 40, BACKING_ANON, FAST_NODE);
	EXPECT_EQ(oom_kills, vmstat("oom_kill"));
}

GUEST_TEST(full, hinted_pages_make_way_for_it_and_pins_do_so_last)
{
	struct workload *hinted = workload_start(48, BACKING_ANON, SLOW_NODE);
	struct workload *first = workload_spawn(), *second = workload_spawn();
	struct page_set pinned = contiguous(0, 24 * PAGES_PER_MIB);
	long oom_kills = vmstat("oom_kill");

	guest_leave_fast_room(56);
	module_load("manage=enrolled reserve_mib=4");
	module_enrol(hinted);
	advise(hinted, HOTLIFT_HINT_PIN, pinned);
	begin(hinted, 1, all_of(hinted), 0);
	end(hinted, 1);
	ASSERT_GE(fast_percent(hinted, all_of(hinted)), 90);

	workload_allocate(first, 28, BACKING_ANON, FAST_NODE);
	EXPECT_GE(fast_percent(hinted, pinned), 95);
	workload_allocate(second, 22, BACKING_ANON, FAST_NODE);
	EXPECT_EQ(oom_kills, vmstat("oom_kill"));
}

GUEST_TEST(full, moves_resume_after_both_tiers_were_full)
{
	struct workload *workload = workload_start(32, BACKING_ANON, SLOW_NODE);
	struct workload *cold = workload_start(32, BACKING_ANON, FAST_NODE);
	int ballast;

	guest_leave_fast_room(4);
	ballast = node_squeeze(SLOW_NODE, 1);
	workload_read_all(workload);
	module_load(EAGER);
	module_await_slots(AMPLE_SLOTS);
	ASSERT_TRUE(EVENTUALLY(STATUS(SCAN, SETTLED) || fast_pages(workload)));

	close(ballast);
	EXPECT_TRUE(reaches(workload, all_of(workload), FAST_NODE, 60));
	EXPECT_TRUE(reaches(cold, all_of(cold), SLOW_NODE, 50));
}

FIXTURE(reclaim) {
	char lru_before[16];
};

FIXTURE_VARIANT(reclaim) {
	const char *lru_gen;
};

FIXTURE_VARIANT_ADD(reclaim, two_lists) {
	"n"
};

FIXTURE_VARIANT_ADD(reclaim, generations) {
	"y"
};

FIXTURE_SETUP(reclaim)
{
	/* The drive's first use takes memory for good, which is no leak. */
	disk_swap_on();
	guest_begin_test();
	snprintf(self->lru_before, sizeof(self->lru_before), "%s", file_read(LRU_GEN));
	file_write(variant->lru_gen, LRU_GEN);
	disk_swap_on();
	cgroup_create("/tight");
}

FIXTURE_TEARDOWN(reclaim)
{
	GUEST_END_TEST();
	file_write(self->lru_before, LRU_GEN);
}

static struct workload *start_in_cgroup(long mib)
{
	struct workload *workload = workload_spawn();

	cgroup_enter("/tight", workload->pid);
	workload_allocate(workload, mib, BACKING_ANON, FAST_NODE);
	return workload;
}

static long read_each_page(struct buffer *buffer, long unused)
{
	for (long page = 0; page < buffer->pages; page++)
		__atomic_load_n(buffer_page(buffer, page), __ATOMIC_RELAXED);
	return 0;
}

/* The worst case: the scanner has taken every accessed bit by the time that reclaim looks. */
static void use_and_reclaim(struct workload *hot)
{
	workload_call(hot, read_each_page, 0);
	if (module_is_loaded())
		module_await_slots(2);
	file_try_write("2M", CGROUP_ROOT "/tight/memory.reclaim");
}

/* Return: how many hot pages were swapped out. The rounds reclaim enough to take them all. */
static long count_swapped_hot_pages(void)
{
	/* The hot pages are the older, so reclaim meets them first. */
	struct workload *hot = start_in_cgroup(HOT_MIB), *cold = start_in_cgroup(2 * HOT_MIB);
	long swapped = 0, enough = vmstat("pswpout") + ROUNDS * PAGES_PER_MIB;

	/* To begin with, the cold pages' first touch is as recent as any. */
	use_and_reclaim(hot);
	/* Reclaim gives up early while the swap device is slow. */
	for (int round = 0; round < (vmstat("pswpout") < enough ? 4 * ROUNDS : ROUNDS); round++) {
		use_and_reclaim(hot);
		swapped += hot->buffer.pages - fast_pages(hot);
	}
	if (workload_wrong_pages(hot) || workload_wrong_pages(cold))
		die("swapping lost a byte");
	workload_stop(hot);
	workload_stop(cold);
	return swapped;
}

GUEST_TEST(reclaim, spares_hot_pages_whose_bits_the_scanner_cleared)
{
	long without = count_swapped_hot_pages(), swapped_out = vmstat("pswpout"), with;

	module_load(EAGER);
	with = count_swapped_hot_pages();
	TH_LOG("hot pages swapped: %ld with, %ld without", with, without);
	EXPECT_GE(vmstat("pswpout") - swapped_out, ROUNDS * PAGES_PER_MIB);
	EXPECT_LE(with, without + HOT_MIB * PAGES_PER_MIB / 2);
}

TEST_HARNESS_MAIN
