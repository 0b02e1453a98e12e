// SPDX-License-Identifier: GPL-2.0
/* Page cache that no process maps. */
#include <fcntl.h>
#include <linux/kernel-page-flags.h>

#include "support/test.h"

#define CGROUP "/reader"
#define FILE_MIB 40
#define FILE_PAGES (FILE_MIB * PAGES_PER_MIB)
#define HOT_PAGES (FILE_PAGES / 5)

FIXTURE(file) {
	struct workload *owner;
	int fd;
};

FIXTURE_SETUP(file)
{
	disk_mount();
	guest_begin_test();
	cgroup_create(CGROUP);
	self->owner = workload_spawn();
	cgroup_enter(CGROUP, self->owner->pid);
}

FIXTURE_TEARDOWN(file)
{
	close(self->fd);
	GUEST_END_TEST();
}

/* Return: a descriptor of the file, which is then cached on that node, clean and unmapped. */
static int cache_on(struct workload *owner, int node)
{
	char path[64];
	int fd;

	workload_allocate(owner, FILE_MIB, BACKING_FILE, node);
	workload_call(owner, buffer_advise, MADV_DONTNEED);
	snprintf(path, sizeof(path), "/proc/%d/fd/%d", owner->pid, owner->buffer.fd);
	fd = open(path, O_RDONLY);
	must(fd >= 0 && !fsync(fd), path);
	return fd;
}

/* By the kernel's count, since mapping the pages to ask would make them look used. */
static long cached_pages(int node)
{
	const char *stat = strstr(file_read(CGROUP_ROOT CGROUP "/memory.numa_stat"), "\nfile ");

	return number_after(stat, node == FAST_NODE ? "N0=" : "N1=") / PAGE_BYTES;
}

static bool read_pages(int fd, long pages)
{
	char line[64];

	for (long page = 0; page < pages; page++)
		must(pread(fd, line, sizeof(line), page * PAGE_BYTES) == sizeof(line), "pread");
	return true;
}

GUEST_TEST(file, the_part_that_is_read_often_is_promoted_and_one_read_is_not_enough)
{
	self->fd = cache_on(self->owner, SLOW_NODE);
	module_load(EAGER);
	read_pages(self->fd, FILE_PAGES);
	module_await_slots(AMPLE_SLOTS / 2);
	EXPECT_LT(cached_pages(FAST_NODE), HOT_PAGES / 10);

	EXPECT_TRUE(EVENTUALLY(read_pages(self->fd, HOT_PAGES) &&
			       cached_pages(FAST_NODE) >= HOT_PAGES * 9 / 10));
	EXPECT_GE(STATUS(SCAN, CACHE_SLOW_BYTES), (FILE_PAGES - 2 * HOT_PAGES) * PAGE_BYTES);
	EXPECT_CONTAINS(shell_must("hotlift status")->out, "unmapped page cache");
	module_unload();
	workload_call(self->owner, buffer_advise, MADV_POPULATE_READ);
	EXPECT_GE(percent_on(self->owner, contiguous(0, HOT_PAGES), FAST_NODE), 80);
	EXPECT_LE(fast_pages(self->owner), HOT_PAGES * 11 / 10);
}

GUEST_TEST(file, it_makes_way_for_hot_memory_and_stays_cached_unless_that_is_off)
{
	struct workload *hot = workload_start_hot(32, BACKING_ANON);

	self->fd = cache_on(self->owner, FAST_NODE);
	guest_leave_fast_room(8);
	module_load("reserve_mib=4 page_cache=off " EAGER);
	module_await_slots(AMPLE_SLOTS);
	EXPECT_LT(cached_pages(SLOW_NODE), HOT_PAGES / 10);
	EXPECT_EQ(0, STATUS(SCAN, CACHE_FAST_BYTES));

	module_set("page_cache", "on");
	EXPECT_TRUE(reaches(hot, all_of(hot), FAST_NODE, 90));
	EXPECT_TRUE(EVENTUALLY(cached_pages(FAST_NODE) + cached_pages(SLOW_NODE) >=
			       FILE_PAGES * 99 / 100));
}

GUEST_TEST(file, its_cgroups_limit_covers_it_as_far_as_the_cpuset_allows)
{
	self->fd = cache_on(self->owner, FAST_NODE);
	file_write("0", CGROUP_ROOT CGROUP "/cpuset.mems");
	module_load("manage=enrolled " EAGER);
	shell_must("hotlift add --cgroup " CGROUP " --fast-limit 0");
	EXPECT_TRUE(EVENTUALLY(module_figure(HOTLIFT_STATUS_A_SKIPS, HOTLIFT_SKIP_A_CPUSET) >=
			       FILE_PAGES));
	EXPECT_LT(cached_pages(SLOW_NODE), HOT_PAGES / 10);

	file_write("0-1", CGROUP_ROOT CGROUP "/cpuset.mems");
	EXPECT_TRUE(EVENTUALLY(cached_pages(SLOW_NODE) >= FILE_PAGES * 9 / 10));
}

/* The flags of the frames, as /proc/kpageflags has them, that reclaim counts uses in. */
static long count_use_flags(const uint64_t *frames)
{
	const uint64_t wanted = 1 << KPF_REFERENCED | 1 << KPF_ACTIVE;
	int fd = open("/proc/kpageflags", O_RDONLY);
	long count = 0;
	uint64_t flags;

	for (long page = 0; page < HOT_PAGES; page++) {
		must(pread(fd, &flags, sizeof(flags), frames[page] * sizeof(flags)) > 0,
		     "kpageflags");
		count += __builtin_popcountll(flags & wanted);
	}
	close(fd);
	return count;
}

GUEST_TEST(file, sampling_leaves_reclaims_count_of_uses_as_it_was)
{
	uint64_t *frames;
	long before;

	self->fd = cache_on(self->owner, FAST_NODE);
	workload_call(self->owner, buffer_advise, MADV_POPULATE_READ);
	frames = placement_frames(self->owner);
	workload_call(self->owner, buffer_advise, MADV_DONTNEED);
	for (int round = 0; round < 8; round++)
		read_pages(self->fd, HOT_PAGES);
	before = count_use_flags(frames);
	EXPECT_GT(before, 0);
	module_load(EAGER);
	module_await_slots(2);
	EXPECT_GE(STATUS(SCAN, CACHE_FAST_BYTES), FILE_PAGES * 9 / 10 * PAGE_BYTES);
	module_unload();
	/* A few may have been waiting in a CPU's batch to be activated. */
	EXPECT_GE(count_use_flags(frames), before);
}

TEST_HARNESS_MAIN
