// SPDX-License-Identifier: GPL-2.0
/* What any server meets: children, large folios that stay whole, and monitoring. */
#include <signal.h>

#include "support/test.h"

#define CGROUP "/counted"

GUEST_FIXTURE(server)

/* The children come faster than the module lists processes, and none touches the memory. */
static long keep_forking(struct buffer *unused, long seconds)
{
	pid_t forker = fork();

	if (forker)
		return forker;
	signal(SIGCHLD, SIG_IGN);
	for (double end_s = now_s() + seconds; now_s() < end_s; sleep_ms(20))
		if (!fork()) {
			sleep_ms(60);
			break;
		}
	_exit(0);
}

GUEST_TEST(server, children_that_are_not_listed_yet_stop_no_move)
{
	struct workload *workload = workload_start_hot(4, BACKING_ANON);
	pid_t forker = workload_call(workload, keep_forking, PATIENCE_S);

	module_load(EAGER);
	EXPECT_TRUE(promoted(workload));
	kill(forker, SIGKILL);
}

static long map_first_half(struct buffer *buffer, long unused)
{
	return madvise(buffer->base, buffer_bytes(buffer) / 2, MADV_POPULATE_READ);
}

GUEST_TEST(server, a_segment_is_counted_once_and_any_of_its_mappers_can_make_it_hot)
{
	struct workload *server = workload_start(16, BACKING_SHMEM, SLOW_NODE), *backend = NULL;
	long pages = server->buffer.pages, bytes = pages * PAGE_BYTES;

	for (int i = 0; i < 6; i++) {
		backend = workload_fork(server);
		ASSERT_EQ(0, workload_call(backend, map_first_half, 0));
	}
	workload_run(backend, reading(contiguous(0, pages / 4)));
	module_load("manage=enrolled " EAGER);
	module_enrol(server);
	EXPECT_TRUE(reaches(server, contiguous(0, pages / 4), FAST_NODE, 95));
	module_await_slots(2);
	EXPECT_EQ(0, pages_on(server, contiguous(pages / 4, pages * 3 / 4), FAST_NODE));
	EXPECT_TRUE(EVENTUALLY(STATUS(SCAN, MANAGED_BYTES) >= bytes &&
			       STATUS(SCAN, MANAGED_BYTES) < bytes * 3 / 2));
}

/* A change of protection leaves each huge page whole, but mapped by base pages. */
static long map_by_base_pages(struct buffer *buffer, long unused)
{
	for (long page = 0; page < buffer->pages; page += PAGES_PER_HUGE)
		must(!mprotect(buffer_page(buffer, page), PAGE_BYTES, PROT_READ) &&
			     !mprotect(buffer_page(buffer, page), PAGE_BYTES,
				       PROT_READ | PROT_WRITE),
		     "mprotect");
	return buffer_advise(buffer, MADV_NOHUGEPAGE);
}

GUEST_TEST(server, a_large_folio_that_cannot_be_split_is_moved_whole_for_its_hot_part)
{
	struct workload *workload = workload_start(16, BACKING_HUGE, SLOW_NODE);
	long half = workload->buffer.pages / 2;

	ASSERT_GE(huge_mapped_pages(workload), 2 * half);
	workload_call(workload, map_by_base_pages, 0);
	ASSERT_EQ(0, huge_mapped_pages(workload));
	workload_run(workload, reading((struct page_set){ 0, half / 16, 16 }));
	module_load("split=off " EAGER);
	EXPECT_TRUE(reaches(workload, contiguous(0, half), FAST_NODE, 100));
	EXPECT_EQ(0, pages_on(workload, contiguous(half, half), FAST_NODE));
}

/* Older kernels count less finely. Return: the count, or @otherwise if that file lacks it. */
static long counted(const char *path, const char *label, long otherwise)
{
	const char *text = file_read("%s", path);

	return strstr(text, label) ? number_after(text, label) : otherwise;
}

GUEST_TEST(server, moves_show_in_the_kernels_own_counters)
{
	const char *node = "/sys/devices/system/node/node0/vmstat",
		   *group = CGROUP_ROOT CGROUP "/memory.stat";
	long promotions = counted(node, "pgpromote_success", 0),
	     demotions = vmstat("pgdemote_kswapd");
	struct workload *workload = workload_spawn();
	long most = 4 * PAGES_PER_MIB * 9 / 10;

	cgroup_create(CGROUP);
	cgroup_enter(CGROUP, workload->pid);
	workload_allocate(workload, 4, BACKING_ANON, SLOW_NODE);
	workload_read_all(workload);
	module_load("manage=enrolled " EAGER);
	module_enrol(workload);
	ASSERT_TRUE(promoted(workload));
	module_limit(workload, 0);
	ASSERT_TRUE(demoted(workload));
	EXPECT_TRUE(EVENTUALLY(counted(node, "pgpromote_success", 0) - promotions ==
			       STATUS(MOVES, PROMOTED_PAGES)));
	EXPECT_TRUE(
		EVENTUALLY(vmstat("pgdemote_kswapd") - demotions == STATUS(MOVES, DEMOTED_PAGES)));
	EXPECT_TRUE(EVENTUALLY(counted(node, "pgdemote_kswapd", most) >= most));
	EXPECT_TRUE(EVENTUALLY(counted(group, "pgpromote_success", most) >= most));
	EXPECT_TRUE(EVENTUALLY(counted(group, "pgdemote_kswapd", most) >= most));
}

TEST_HARNESS_MAIN
