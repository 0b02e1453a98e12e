// SPDX-License-Identifier: GPL-2.0
/* Whoever tracks writes by soft-dirty bits, as CRIU does, sees just those while pages move. */
#include "support/test.h"

#define BUFFER_MIB 8
#define ROUND_TRIPS 3

static long clear_and_store(struct buffer *buffer, long unused)
{
	file_write("4", "/proc/self/clear_refs");
	return buffer_store_to_all(buffer, 0);
}

/* To the kernel it is then a new mapping, which nobody has tracked yet. */
static long remap(struct buffer *buffer, long unused)
{
	long bytes = buffer_bytes(buffer);
	void *away = mmap(NULL, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	const int flags = MREMAP_MAYMOVE | MREMAP_FIXED;

	must(mremap(buffer->base, bytes, bytes, flags, away) == away &&
		     mremap(away, bytes, bytes, flags, buffer->base) == buffer->base,
	     "mremap");
	return 0;
}

FIXTURE(tracking) {
};

FIXTURE_VARIANT(tracking) {
	bool begins_anew;
};

FIXTURE_VARIANT_ADD(tracking, that_goes_on) {
	.begins_anew = false,
};

FIXTURE_VARIANT_ADD(tracking, that_begins_in_mid_move) {
	.begins_anew = true,
};

FIXTURE_SETUP(tracking)
{
	guest_begin_test();
	module_load("manage=enrolled " EAGER);
}

GUEST_TEARDOWN(tracking)

static bool round_is_complete(struct workload *workload, bool begins_anew)
{
	if (begins_anew) {
		workload_call(workload, remap, 0);
		sleep_ms(10);
	}
	workload_call(workload, clear_and_store, 0);
	/* The module marks what it must once its batch is done. */
	return EVENTUALLY(placement_soft_dirty_pages(workload) == workload->buffer.pages);
}

GUEST_TEST(tracking, misses_no_write)
{
	struct workload *workload = workload_start_hot(BUFFER_MIB, BACKING_ANON);

	for (int leg = 0; leg < 2 * ROUND_TRIPS; leg++) {
		int node = leg % 2 ? SLOW_NODE : FAST_NODE;

		module_limit(workload, node == FAST_NODE ? 2 * BUFFER_MIB : 0);
		while (percent_on(workload, all_of(workload), node) < 90)
			ASSERT_TRUE(round_is_complete(workload, variant->begins_anew));
	}
}

GUEST_FIXTURE(reading)

GUEST_TEST(reading, marks_nothing_though_pages_move_and_are_surveyed)
{
	struct workload *workloads[] = { workload_start_hot(BUFFER_MIB, BACKING_ANON),
					 workload_start_hot(BUFFER_MIB, BACKING_HUGE),
					 workload_start_hot(BUFFER_MIB, BACKING_HUGE) };

	for (int i = 0; i < ARRAY_SIZE(workloads); i++)
		file_write("4", "/proc/%d/clear_refs", workloads[i]->pid);
	module_load("manage=enrolled " EAGER);
	module_limit(workloads[2], 0);
	EXPECT_TRUE(EVENTUALLY(STATUS(MOVES, HUGE_SURVEYED)));
	for (int i = 0; i < ARRAY_SIZE(workloads); i++) {
		module_limit(workloads[i], 2 * BUFFER_MIB);
		EXPECT_TRUE(promoted(workloads[i]));
		EXPECT_EQ(0, placement_soft_dirty_pages(workloads[i]));
	}
}

TEST_HARNESS_MAIN
