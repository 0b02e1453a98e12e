// SPDX-License-Identifier: GPL-2.0
/* However a promoted page comes to differ from its shadow, demotion brings back no old byte. */
#include <fcntl.h>
#include <sys/uio.h>

#include "support/test.h"

#define BUFFER_MIB 4

/* A change returns the workload it started, if any. */
typedef struct workload *(*change_fn)(struct workload *workload);

static struct workload *by_store(struct workload *workload)
{
	workload_call(workload, buffer_store_to_all, 0);
	return NULL;
}

static void *render_all(const struct buffer *buffer)
{
	uint64_t *content = aligned_alloc(PAGE_BYTES, buffer_bytes(buffer));

	must(content, "aligned_alloc");
	for (long page = 0; page < buffer->pages; page++)
		buffer_render(buffer->seed, page, 0, content + page * WORDS_PER_PAGE);
	return content;
}

static long read_from_file(struct buffer *buffer, long open_flags)
{
	int file = open(DISK_DIR, O_TMPFILE | O_RDWR | open_flags, 0600);
	long bytes = buffer_bytes(buffer);
	void *content;

	buffer_reseed(buffer, 0);
	content = render_all(buffer);
	must(file >= 0 && write(file, content, bytes) == bytes, "write");
	must(pread(file, buffer->base, bytes, 0) == bytes, "read");
	free(content);
	return close(file);
}

static struct workload *by_read(struct workload *workload)
{
	workload_call(workload, read_from_file, 0);
	return NULL;
}

static struct workload *by_direct_io(struct workload *workload)
{
	workload_call(workload, read_from_file, O_DIRECT);
	return NULL;
}

static struct workload *by_process_vm_writev(struct workload *workload)
{
	struct iovec remote = { workload->buffer.base, buffer_bytes(&workload->buffer) }, local;

	workload_call(workload, buffer_reseed, 0);
	local = (struct iovec){ render_all(&workload->buffer), remote.iov_len };
	must(process_vm_writev(workload->pid, &local, 1, &remote, 1, 0) == remote.iov_len,
	     "process_vm_writev");
	free(local.iov_base);
	return NULL;
}

static long store_to_every(struct buffer *buffer, long nth)
{
	for (long page = 0; page < buffer->pages; page += nth)
		buffer_store(buffer, page);
	return 0;
}

/* Some pages are copied by the parent, some by the child, some reused and some still shared. */
static struct workload *across_fork(struct workload *workload)
{
	struct workload *child = workload_fork(workload);

	workload_call(workload, store_to_every, 2);
	workload_call(child, store_to_every, 3);
	workload_call(child, store_to_every, 3);
	return child;
}

static long remap(struct buffer *buffer, long unused)
{
	buffer->base = mremap(buffer->base, buffer_bytes(buffer), buffer_bytes(buffer),
			      MREMAP_MAYMOVE | MREMAP_FIXED, buffer_reserve(buffer->pages));
	must(buffer->base != MAP_FAILED, "mremap");
	return 0;
}

static struct workload *across_mremap(struct workload *workload)
{
	workload_call(workload, store_to_every, 2);
	workload_call(workload, remap, 0);
	workload_call(workload, store_to_every, 3);
	return NULL;
}

/* All but the first page, so that a huge mapping is cut in two. */
static long protect(struct buffer *buffer, long protection)
{
	must(!mprotect(buffer_page(buffer, 1), buffer_bytes(buffer) - PAGE_BYTES, protection),
	     "mprotect");
	return 0;
}

static struct workload *across_mprotect(struct workload *workload)
{
	workload_call(workload, store_to_every, 2);
	workload_call(workload, protect, PROT_NONE);
	module_await_slots(2);
	workload_call(workload, protect, PROT_READ | PROT_WRITE);
	workload_call(workload, store_to_every, 3);
	workload_call(workload, protect, PROT_READ);
	return NULL;
}

static long refill_zeroed(struct buffer *buffer, long unused)
{
	for (long i = 0; i < buffer->pages * WORDS_PER_PAGE; i++)
		if (buffer_page(buffer, 0)[i])
			die("word %ld survived MADV_DONTNEED", i);
	buffer_reseed(buffer, 0);
	return buffer_fill(buffer, 0);
}

static struct workload *across_madv_dontneed(struct workload *workload)
{
	workload_call(workload, buffer_advise, MADV_DONTNEED);
	workload_call(workload, refill_zeroed, 0);
	return NULL;
}

static struct workload *across_madv_free(struct workload *workload)
{
	workload_call(workload, buffer_advise, MADV_FREE);
	workload_call(workload, buffer_reseed, 0);
	workload_call(workload, buffer_fill, 0);
	return NULL;
}

static bool has_frame_among(const struct workload *workload, const uint64_t *wanted, long count)
{
	uint64_t *frames = placement_frames(workload);
	bool found = false;

	for (long page = 0; page < workload->buffer.pages && !found; page++)
		for (long i = 0; i < count; i += 16)
			found |= frames[page] == wanted[i];
	free(frames);
	return found;
}

/* On one CPU, since freed frames wait on its lists for the next taker. */
static struct workload *by_reuse_of_the_frames(struct workload *workload)
{
	enum backing backing = huge_mapped_pages(workload) ? BACKING_HUGE : BACKING_ANON;
	uint64_t *old_frames = placement_frames(workload);
	struct workload *heir = workload_spawn();
	long old_pages = workload->buffer.pages;

	confine_to_cpu(workload->pid, 0);
	confine_to_cpu(heir->pid, 0);
	workload_allocate(workload, 0, backing, ANY_NODE);
	for (long mib = BUFFER_MIB; !has_frame_among(heir, old_frames, old_pages); mib *= 2) {
		if (mib > 128)
			die("no freed frame was reused");
		workload_allocate(heir, mib, backing, FAST_NODE);
	}
	module_limit(heir, 0);
	return heir;
}

FIXTURE(changed) {
};

FIXTURE_VARIANT(changed) {
	change_fn change;
};

#define CHANGE(how)                         \
	FIXTURE_VARIANT_ADD(changed, how) { \
		how                         \
	}

CHANGE(by_store);
CHANGE(by_read);
CHANGE(by_direct_io);
CHANGE(by_process_vm_writev);
CHANGE(across_fork);
CHANGE(across_mremap);
CHANGE(across_mprotect);
CHANGE(across_madv_dontneed);
CHANGE(across_madv_free);
CHANGE(by_reuse_of_the_frames);

FIXTURE_SETUP(changed)
{
	disk_mount();
	guest_begin_test();
	module_load("manage=enrolled " EAGER);
}

GUEST_TEARDOWN(changed)

GUEST_TEST(changed, base_and_huge_pages_survive_demotion)
{
	struct workload *workloads[4] = {
		workload_start_hot(BUFFER_MIB, BACKING_ANON),
		workload_start_hot(BUFFER_MIB, BACKING_HUGE),
	};

	for (int i = 0; i < 2; i++)
		module_enrol(workloads[i]);
	for (int i = 0; i < 2; i++) {
		ASSERT_TRUE(promoted(workloads[i]));
		workload_idle(workloads[i]);
	}
	ASSERT_TRUE(EVENTUALLY(leak_shadow_pages() >= 2 * BUFFER_MIB * PAGES_PER_MIB * 9 / 10));

	for (int i = 0; i < 2; i++) {
		workloads[i + 2] = variant->change(workloads[i]);
		module_limit(workloads[i], 0);
	}
	for (int i = 0; i < ARRAY_SIZE(workloads); i++) {
		if (!workloads[i] || !workloads[i]->buffer.pages)
			continue;
		EXPECT_TRUE(demoted(workloads[i]));
		EXPECT_EQ(0, workload_wrong_pages(workloads[i]));
	}
}

GUEST_FIXTURE(rival)

GUEST_TEST(rival, numa_balancing_beside_us_loses_no_store_and_is_named)
{
	struct workload *workload = workload_start(16, BACKING_ANON, SLOW_NODE);
	long balanced = vmstat("numa_pages_migrated");

	/* Its pace goes by the workload's CPU time, of which a busy host leaves little. */
	file_try_write("100", "/sys/kernel/debug/sched/numa_balancing/scan_period_min_ms");
	file_try_write("100", "/sys/kernel/debug/sched/numa_balancing/scan_period_max_ms");
	file_write("1", "/proc/sys/kernel/numa_balancing");
	workload_run(workload, skewed(all_of(workload), workload->buffer.pages));
	module_load("manage=enrolled " EAGER);
	module_limit(workload, 4);
	/* It keeps promoting what the limit keeps evicting. */
	EXPECT_TRUE(EVENTUALLY(vmstat("numa_pages_migrated") - balanced > workload->buffer.pages &&
			       STATUS(MOVES, DEMOTED_PAGES) > workload->buffer.pages));
	EXPECT_CONTAINS(shell("hotlift status")->out, "numa_balancing");
	EXPECT_CONTAINS(shell("hotlift doctor")->out, "numa_balancing");
}

TEST_HARNESS_MAIN
