// SPDX-License-Identifier: GPL-2.0
/* A program cannot tell that it is tiered: its memory means what it would without the module. */
#include <fcntl.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/uio.h>

#include "hinting.h"

#define EXITS 40
#define LOCK_FILE "/tmp/lock"
#define KEPT_PAGES 384
#define STORED_PAGE 1

GUEST_FIXTURE(unseen)

static long status_pages(const struct workload *workload, const char *label)
{
	return number_after(file_read("/proc/%d/smaps_rollup", workload->pid), label) * 1024 /
	       PAGE_BYTES;
}

/* The mapping alone then holds the lock, so it lasts until the address space is torn down. */
static long lock_by_mapping(struct buffer *unused, long argument)
{
	int fd = open(LOCK_FILE, O_RDWR | O_CREAT, 0600);

	must(!flock(fd, LOCK_EX) &&
		     mmap(NULL, PAGE_BYTES, PROT_READ, MAP_SHARED, fd, 0) != MAP_FAILED,
	     LOCK_FILE);
	return close(fd);
}

static bool lock_is_free(void)
{
	int fd = open(LOCK_FILE, O_RDWR);
	bool locked = !flock(fd, LOCK_EX | LOCK_NB);

	close(fd);
	return locked;
}

static long keep_reading_heat(struct buffer *unused, long pid)
{
	struct request request;
	int err;

	if (fork())
		return 0;
	do {
		request_init(&request, HOTLIFT_CMD_GET_HEATMAP);
		request_put_u32(&request, HOTLIFT_HEATMAP_A_PID, pid);
		request_put_u64(&request, HOTLIFT_HEATMAP_A_CELL_BYTES, 1L << 30);
		err = request_send(&request)->error;
	} while (!err || err == -EBUSY);
	_exit(0);
}

GUEST_TEST(unseen, a_process_that_was_reaped_has_let_go_of_everything)
{
	struct workload *reader = workload_spawn();
	int late = 0;

	module_load("exposure_us=1000");
	for (int i = 0; i < EXITS; i++) {
		struct workload *workload = workload_start_hot(4, BACKING_ANON);

		workload_call(workload, lock_by_mapping, 0);
		workload_call(reader, keep_reading_heat, workload->pid);
		sleep_ms(20 + i);
		workload_stop(workload);
		late += !lock_is_free();
	}
	EXPECT_EQ(0, late);
}

static long zero_all(struct buffer *buffer, long unused)
{
	memset(buffer->base, 0, buffer_bytes(buffer));
	return 0;
}

static const char *mapping_of(const struct workload *workload)
{
	return strdup(shell_must("grep -A 40 '^%lx-' /proc/%d/smaps | sed -n '1p; /VmFlags/{p;q}'",
				 (unsigned long)workload->buffer.base, workload->pid)
			      ->out);
}

/* A flag of ours would also keep it from merging with a neighbour, and so break mremap(). */
GUEST_TEST(unseen, a_split_frees_no_page_of_zeros_and_leaves_the_mapping_as_it_was)
{
	struct workload *workload = workload_start(64, BACKING_HUGE, SLOW_NODE);
	struct page_set hot = { 0, workload->buffer.pages / 16, 16 };
	long splits = vmstat("thp_split_page"), locked = vmstat("nr_mlock");
	const char *before = mapping_of(workload);

	workload_call(workload, zero_all, 0);
	workload_run(workload, reading(hot));
	guest_leave_fast_room(24);
	module_load("reserve_mib=4 " EAGER);
	EXPECT_TRUE(reaches(workload, hot, FAST_NODE, 50));
	/* Whole huge pages may have filled the room first. */
	EXPECT_TRUE(EVENTUALLY(vmstat("thp_split_page") > splits));
	EXPECT_STREQ(before, mapping_of(workload));
	module_unload();
	EXPECT_GE(status_pages(workload, "Anonymous:"), workload->buffer.pages);
	EXPECT_EQ(0, leak_isolated_pages());
	EXPECT_EQ(locked, vmstat("nr_mlock"));
	workload_call(workload, buffer_fill, 0);
}

/* Evenly used huge pages that do not fit are surveyed. A long exposure keeps them open a while. */
static struct workload *start_surveyed(void)
{
	struct workload *workload = workload_start(32, BACKING_HUGE, SLOW_NODE);

	/* It would fill the holes on its own account. */
	file_write("0", THP_DIR "/khugepaged/max_ptes_none");
	file_write("0", THP_DIR "/khugepaged/max_ptes_shared");
	workload_read_all(workload);
	module_load("manage=enrolled exposure_us=300000 " EAGER);
	module_limit(workload, 0);
	must(EVENTUALLY(STATUS(MOVES, HUGE_SURVEYED) &&
			huge_mapped_pages(workload) < workload->buffer.pages),
	     "waiting for a survey");
	return workload;
}

static void restore_khugepaged(void)
{
	file_write("511", THP_DIR "/khugepaged/max_ptes_none");
	file_write("256", THP_DIR "/khugepaged/max_ptes_shared");
}

GUEST_TEST(unseen, a_surveyed_page_is_huge_again_in_its_old_frame_and_copies_on_write)
{
	struct workload *workload = start_surveyed(), *child;
	uint64_t *before = placement_frames(workload);
	long pages = workload->buffer.pages;

	module_unload();
	EXPECT_GE(huge_mapped_pages(workload), pages);
	EXPECT_EQ(0, memcmp(before, placement_frames(workload), pages * sizeof(*before)));
	child = workload_fork(workload);
	workload_call(workload, buffer_store_to_all, 0);
	EXPECT_EQ(0, workload_wrong_pages(child));
	restore_khugepaged();
}

static long discard_tails(struct buffer *buffer, long unused)
{
	for (long page = KEPT_PAGES; page < buffer->pages; page += PAGES_PER_HUGE)
		must(!madvise(buffer_page(buffer, page), (PAGES_PER_HUGE - KEPT_PAGES) * PAGE_BYTES,
			      MADV_DONTNEED),
		     "madvise");
	return 0;
}

GUEST_TEST(unseen, what_is_given_back_during_a_survey_stays_given_back)
{
	struct workload *workload = start_surveyed();
	long resident;

	workload_idle(workload);
	workload_call(workload, discard_tails, 0);
	resident = status_pages(workload, "Anonymous:");
	module_unload();
	EXPECT_EQ(resident, status_pages(workload, "Anonymous:"));
	workload_call(workload, buffer_fill, 0);
	restore_khugepaged();
}

/* The kernel collapses nothing that is wholly read-only. */
static long store_to_each_huge_page(struct buffer *buffer, long unused)
{
	for (long page = STORED_PAGE; page < buffer->pages; page += PAGES_PER_HUGE)
		buffer_store(buffer, page);
	return 0;
}

GUEST_TEST(unseen, what_is_forked_during_a_survey_stays_shared)
{
	struct workload *workload = start_surveyed(), *child = workload_fork(workload);
	uint64_t *own, *inherited;
	long unshared = 0;

	workload_call(workload, store_to_each_huge_page, 0);
	module_unload();
	own = placement_frames(workload);
	inherited = placement_frames(child);
	for (long page = 0; page < workload->buffer.pages; page++)
		unshared += page % PAGES_PER_HUGE != STORED_PAGE && own[page] != inherited[page];
	EXPECT_EQ(0, unshared);
	restore_khugepaged();
}

static long map_huge_shared_memory(struct buffer *buffer, long unused)
{
	must(mmap(buffer->base, buffer_bytes(buffer), PROT_READ | PROT_WRITE,
		  MAP_FIXED | MAP_SHARED | MAP_ANONYMOUS, -1, 0) != MAP_FAILED,
	     "mmap");
	buffer_advise(buffer, MADV_HUGEPAGE);
	buffer_fill_on(buffer, SLOW_NODE);
	file_write("4", "/proc/self/clear_refs");
	return buffer_store_to_all(buffer, 0);
}

GUEST_TEST(unseen, a_hint_for_part_of_a_shared_huge_page_loses_no_soft_dirty_bit)
{
	struct workload *workload = workload_start(2, BACKING_ANON, SLOW_NODE);

	file_write("advise", THP_DIR "/shmem_enabled");
	workload_call(workload, map_huge_shared_memory, 0);
	file_write("never", THP_DIR "/shmem_enabled");
	ASSERT_EQ(PAGES_PER_HUGE, status_pages(workload, "ShmemPmdMapped:"));
	module_load("manage=enrolled");
	module_enrol(workload);
	begin(workload, 1, contiguous(0, 16), 0);
	module_unload();
	EXPECT_EQ(PAGES_PER_HUGE, placement_soft_dirty_pages(workload));
}

static long map_by_ptes(struct buffer *buffer, long unused)
{
	return mprotect(buffer->base, PAGE_BYTES, PROT_READ) ?:
		       mprotect(buffer->base, PAGE_BYTES, PROT_READ | PROT_WRITE);
}

/* One that a move has marked as partly mapped would be split by the next, or by reclaim. */
GUEST_TEST(unseen, a_large_folio_that_ptes_map_stays_whole_when_it_moves)
{
	struct workload *workload = workload_start(2, BACKING_HUGE, SLOW_NODE);
	long splits = vmstat("thp_split_page");

	ASSERT_EQ(0, workload_call(workload, map_by_ptes, 0));
	workload_read_all(workload);
	module_load("manage=enrolled shadows=off " EAGER);
	module_enrol(workload);
	ASSERT_TRUE(promoted(workload));
	workload_idle(workload);
	module_limit(workload, 0);
	ASSERT_TRUE(demoted(workload));
	EXPECT_EQ(splits, vmstat("thp_split_page"));
}

/* A pipe's reference makes a split fail before it has unmapped anything. */
static long hold_first_page(struct buffer *buffer, long unused)
{
	struct iovec first = { buffer->base, PAGE_BYTES };
	int ends[2];

	must(!map_by_ptes(buffer, 0), "mprotect");
	must(!pipe(ends) && vmsplice(ends[1], &first, 1, 0) == PAGE_BYTES, "vmsplice");
	return 0;
}

static long faults_in_reading(struct buffer *buffer, long unused)
{
	struct rusage before, after;

	getrusage(RUSAGE_SELF, &before);
	buffer_count_wrong_pages(buffer, 0);
	getrusage(RUSAGE_SELF, &after);
	return after.ru_minflt - before.ru_minflt;
}

GUEST_TEST(unseen, a_move_that_fails_leaves_no_hinting_fault_behind)
{
	struct workload *workload = workload_start(2, BACKING_HUGE, SLOW_NODE);

	workload_call(workload, hold_first_page, 0);
	module_load("manage=enrolled");
	module_enrol(workload);
	begin(workload, 1, contiguous(0, 16), 0);
	ASSERT_EQ(0, fast_pages(workload));
	module_unload();
	/* A few are for its stack and its code. */
	EXPECT_LT(workload_call(workload, faults_in_reading, 0), PAGES_PER_HUGE / 16);
}

/* Newer kernels free the emptied page tables, and take no mmap lock to do it. */
static long discard_and_refill(struct buffer *buffer, long rounds)
{
	long wrong = 0;

	while (rounds--) {
		buffer_advise(buffer, MADV_DONTNEED);
		buffer_fill_on(buffer, SLOW_NODE);
		wrong += buffer_count_wrong_pages(buffer, 0);
	}
	return wrong;
}

GUEST_TEST(unseen, page_tables_may_be_freed_under_the_scanner)
{
	struct workload *workload = workload_start(4, BACKING_ANON, SLOW_NODE);

	module_load("manage=enrolled exposure_us=1000 threshold=1 " EAGER);
	module_enrol(workload);
	workload_call(workload_spawn(), keep_reading_heat, workload->pid);
	for (int round = 0; round < 40; round++) {
		/* A setting keeps the scanner searching. */
		module_set("exposure_us", "1000");
		advise(workload, HOTLIFT_HINT_HOT, contiguous(0, PAGES_PER_HUGE / 2));
		ASSERT_EQ(0, workload_call(workload, discard_and_refill, 3));
	}
	EXPECT_GT(STATUS(SCAN, SLOTS), 0);
	EXPECT_GT(STATUS(MOVES, PROMOTED_PAGES), 0);
}

TEST_HARNESS_MAIN
