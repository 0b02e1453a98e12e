// SPDX-License-Identifier: GPL-2.0
/* Pages of hugetlbfs move between the nodes' pools, and leave the pools as large as they were. */
#include <fcntl.h>
#include <glob.h>

#include "support/test.h"

#define POOL "/sys/devices/system/node/node%d/hugepages/hugepages-2048kB/%s_hugepages"
#define BUFFER_MIB 8
#define BUFFER_HUGE (BUFFER_MIB / 2)

FIXTURE(pool) {
	long sizes[2]; /* by node */
};

static long pool_count(int node, const char *what)
{
	return atol(file_read(POOL, node, what));
}

static void resize(FIXTURE_DATA(pool) * self, long fast, long slow)
{
	char text[24];

	self->sizes[FAST_NODE] = fast;
	self->sizes[SLOW_NODE] = slow;
	for (int node = 0; node < 2; node++) {
		snprintf(text, sizeof(text), "%ld", self->sizes[node]);
		file_write(text, POOL, node, "nr");
	}
}

FIXTURE_SETUP(pool)
{
	guest_begin_test();
}

FIXTURE_TEARDOWN(pool)
{
	module_unload();
	for (int node = 0; node < 2; node++) {
		EXPECT_EQ(self->sizes[node], pool_count(node, "nr"));
		EXPECT_EQ(0, pool_count(node, "surplus"));
	}
	EXPECT_EQ(0, workloads_finish());
	resize(self, 0, 0);
	GUEST_END_TEST();
}

static long listed_bytes(const struct workload *workload, enum hotlift_workload_attr tier)
{
	return attr_number(module_workload(workload->pid), tier);
}

GUEST_TEST(pool, hot_pages_take_free_ones_and_count_towards_no_limit)
{
	struct workload *workload;
	long half;

	resize(self, BUFFER_HUGE, BUFFER_HUGE);
	workload = workload_start(BUFFER_MIB, BACKING_POOL, SLOW_NODE);
	half = workload->buffer.pages / 2;
	workload_run(workload, skewed(contiguous(0, half), half));
	module_load("manage=enrolled " EAGER);
	module_limit(workload, 2);
	EXPECT_TRUE(reaches(workload, contiguous(0, half), FAST_NODE, 100));
	module_await_slots(AMPLE_SLOTS);
	EXPECT_EQ(half, fast_pages(workload));
	EXPECT_GE(listed_bytes(workload, HOTLIFT_WORKLOAD_A_FAST_BYTES), half * PAGE_BYTES);
	EXPECT_GE(listed_bytes(workload, HOTLIFT_WORKLOAD_A_SLOW_BYTES), half * PAGE_BYTES);
}

GUEST_TEST(pool, hot_and_cold_change_places_through_one_free_page_and_a_shared_table)
{
	struct workload *cold, *parent, *child;

	/* More are hot than fit: a lone page gives too few samples to beat a victim for sure. */
	resize(self, BUFFER_HUGE, 2 * BUFFER_HUGE + 1);
	cold = workload_start(BUFFER_MIB, BACKING_POOL, FAST_NODE);
	parent = workload_start(2 * BUFFER_MIB, BACKING_POOL_SHARED, SLOW_NODE);
	child = workload_fork(parent);
	workload_read_all(child);
	module_load(EAGER);
	/* A move unshares the table, and only the child maps it again. */
	EXPECT_TRUE(reaches(child, all_of(child), FAST_NODE, 50));
	EXPECT_TRUE(demoted(cold));
}

GUEST_TEST(pool, nothing_moves_in_a_dry_run_when_switched_off_or_without_a_free_page)
{
	struct workload *workload;

	resize(self, BUFFER_HUGE, BUFFER_HUGE);
	workload = workload_start_hot(BUFFER_MIB, BACKING_POOL);
	module_load("dry_run=on manage=enrolled " EAGER);
	module_enrol(workload);
	EXPECT_TRUE(EVENTUALLY(STATUS(DRY_RUN, PROMOTE_PAGES) >= workload->buffer.pages));
	module_set("hugetlb", "off");
	module_set("dry_run", "off");
	module_await_slots(AMPLE_SLOTS);
	resize(self, 0, BUFFER_HUGE + 1);
	module_set("hugetlb", "on");
	module_await_slots(AMPLE_SLOTS);
	EXPECT_EQ(0, fast_pages(workload));
}

static long reserve(struct buffer *unused, long bytes)
{
	return mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_HUGETLB,
		    -1, 0) == MAP_FAILED;
}

GUEST_TEST(pool, a_reservation_can_still_be_met_from_the_fast_node)
{
	struct workload *workload;

	resize(self, BUFFER_HUGE, 2 * BUFFER_HUGE);
	workload = workload_start_hot(BUFFER_MIB, BACKING_POOL);
	ASSERT_EQ(0, workload_call(workload_spawn(), reserve, BUFFER_MIB * MIB / 2));
	module_load(EAGER);
	EXPECT_TRUE(reaches(workload, all_of(workload), FAST_NODE, 50));
	module_await_slots(AMPLE_SLOTS);
	EXPECT_EQ(BUFFER_HUGE / 2, pool_count(FAST_NODE, "free"));
}

static long map_a_device(struct buffer *unused, long unused_too)
{
	void *registers = MAP_FAILED;
	glob_t files;

	must(!glob("/sys/bus/pci/devices/*/resource[0-5]", 0, NULL, &files), "glob");
	for (size_t i = 0; registers == MAP_FAILED && i < files.gl_pathc; i++) {
		int fd = open(files.gl_pathv[i], O_RDONLY);

		registers = mmap(NULL, PAGE_BYTES, PROT_READ, MAP_SHARED, fd, 0);
		close(fd);
	}
	must(registers != MAP_FAILED, "mapping a device");
	return (long)registers;
}

static long unmap_page(struct buffer *unused, long address)
{
	return munmap((void *)address, PAGE_BYTES);
}

GUEST_TEST(pool, a_driver_in_user_space_keeps_its_frames)
{
	struct workload *workload;
	long registers;

	resize(self, BUFFER_HUGE, BUFFER_HUGE);
	workload = workload_start_hot(BUFFER_MIB, BACKING_POOL);
	registers = workload_call(workload, map_a_device, 0);
	module_load(EAGER);
	EXPECT_TRUE(EVENTUALLY(module_figure(HOTLIFT_STATUS_A_SKIPS, HOTLIFT_SKIP_A_PINNED) >=
			       workload->buffer.pages));
	EXPECT_EQ(0, fast_pages(workload));
	workload_call(workload, unmap_page, registers);
	module_await_slots(1);
	EXPECT_TRUE(promoted(workload));
}

TEST_HARNESS_MAIN
