// SPDX-License-Identifier: GPL-2.0
/* The main job, with default settings: a hot tenth of a buffer three times the fast node. */
#include "support/test.h"

FIXTURE(hot_tenth) {
};

FIXTURE_VARIANT(hot_tenth) {
	enum backing backing;
	struct page_set (*shape)(long first, long count);
	bool module_comes_first;
};

FIXTURE_VARIANT_ADD(hot_tenth, anonymous) {
	BACKING_ANON, scattered, true
};

FIXTURE_VARIANT_ADD(hot_tenth, huge_pages) {
	BACKING_HUGE, contiguous, false
};

FIXTURE_VARIANT_ADD(hot_tenth, shared_memory) {
	BACKING_SHMEM, scattered, false
};

FIXTURE_VARIANT_ADD(hot_tenth, mapped_file) {
	BACKING_FILE, scattered, false
};

FIXTURE_SETUP(hot_tenth)
{
	if (variant->backing == BACKING_FILE)
		disk_mount();
	guest_begin_test();
}

GUEST_TEARDOWN(hot_tenth)

/* Rounded up so that a tenth is a whole number of huge pages. */
static long buffer_mib(void)
{
	return (3 * node_total_pages(FAST_NODE) / PAGES_PER_MIB / 20 + 1) * 20;
}

static long write_back(struct buffer *buffer, long unused)
{
	return fdatasync(buffer->fd);
}

GUEST_TEST(hot_tenth, reaches_the_fast_node_and_is_followed)
{
	struct workload *workload;
	long pages, huge_pages;

	if (variant->module_comes_first)
		module_load("");
	workload = workload_start(buffer_mib(), variant->backing, ANY_NODE);
	pages = workload->buffer.pages;
	huge_pages = huge_mapped_pages(workload);
	if (variant->backing == BACKING_HUGE)
		ASSERT_GE(huge_pages, pages * 8 / 10);
	if (!variant->module_comes_first)
		module_load("");

	for (int tenth = 9; tenth >= 8; tenth--) {
		struct page_set hot = variant->shape(tenth * pages / 10, pages / 10);
		struct pattern pattern = skewed(hot, pages);

		/* A guest on a busy host cannot time the microseconds that full speed needs. */
		if (variant->backing == BACKING_HUGE)
			pattern.spins = 10000;
		/* Where ext4 has large folios, only clean ones can be split. */
		if (variant->backing == BACKING_FILE && tenth == 9) {
			ASSERT_EQ(0, workload_call(workload, write_back, 0));
			pattern.hot_store_percent = 0;
			pattern.other_store_percent = 0;
		}
		ASSERT_LT(percent_on(workload, hot, FAST_NODE), 60);
		workload_run(workload, pattern);
		ASSERT_TRUE(reaches(workload, hot, FAST_NODE, 95));
	}
	EXPECT_TRUE(EVENTUALLY(huge_mapped_pages(workload) >= huge_pages * 9 / 10));
}

TEST_HARNESS_MAIN
