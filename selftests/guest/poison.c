// SPDX-License-Identifier: GPL-2.0
/* A frame that has failed while it was a shadow never holds data again. */
#include <fcntl.h>

#include "support/test.h"

#define KPF_COMPOUND_TAIL (1ULL << 16)
#define KPF_HWPOISON (1ULL << 19)
#define WORN_PAGE 7

GUEST_FIXTURE(poison)

static bool arrives(const struct workload *workload, int node)
{
	return reaches(workload, all_of(workload), node, 99) &&
	       reaches(workload, contiguous(WORN_PAGE, 1), node, 100);
}

/* Returns the frames that are now its shadows. */
static uint64_t *promote(struct workload *workload)
{
	uint64_t *frames = placement_frames(workload);

	module_load("manage=enrolled split=off " EAGER);
	module_enrol(workload);
	workload_read_all(workload);
	must(arrives(workload, FAST_NODE), "promoting");
	workload_idle(workload);
	must(EVENTUALLY(leak_shadow_pages() >= workload->buffer.pages * 99 / 100),
	     "waiting for shadows");
	return frames;
}

static int offline(const char *how, uint64_t frame)
{
	char address[32];

	snprintf(address, sizeof(address), "%#lx", frame * PAGE_BYTES);
	return file_try_write(address, "/sys/devices/system/memory/%s_offline_page", how);
}

static uint64_t flags_of(uint64_t frame)
{
	int fd = open("/proc/kpageflags", O_RDONLY);
	uint64_t flags;

	must(pread(fd, &flags, sizeof(flags), frame * sizeof(flags)) == sizeof(flags),
	     "kpageflags");
	close(fd);
	return flags;
}

static bool holds_frame(const struct workload *workload, uint64_t frame)
{
	uint64_t *frames = placement_frames(workload);
	bool found = false;

	for (long page = 0; page < workload->buffer.pages; page++)
		found |= frames[page] == frame;
	free(frames);
	return found;
}

static void demote(struct workload *workload)
{
	module_limit(workload, 0);
	must(arrives(workload, SLOW_NODE), "demoting");
}

GUEST_TEST(poison, a_huge_shadow_with_a_failed_frame_is_neither_used_nor_freed)
{
	struct workload *workload = workload_start(4, BACKING_HUGE, SLOW_NODE);
	uint64_t failed = promote(workload)[WORN_PAGE];

	/* The kernel marks the frame, and reports that it could do no more. */
	offline("hard", failed);
	ASSERT_TRUE(flags_of(failed) & KPF_HWPOISON);
	demote(workload);
	EXPECT_FALSE(holds_frame(workload, failed));
	module_unload();
	EXPECT_EQ(KPF_HWPOISON | KPF_COMPOUND_TAIL,
		  flags_of(failed) & (KPF_HWPOISON | KPF_COMPOUND_TAIL));
	guest_count_pages_in_use();
}

/* Newer kernels let no module own movable pages, and there the frame must be marked as failed. */
GUEST_TEST(poison, a_worn_frame_can_be_retired)
{
	struct workload *workload = workload_start(4, BACKING_ANON, SLOW_NODE);
	bool movable = !shell("grep -qw __SetPageMovable /proc/kallsyms")->exit_code;
	uint64_t worn = promote(workload)[WORN_PAGE];

	EXPECT_EQ(movable ? 0 : -EIO, offline("soft", worn));
	if (!movable)
		offline("hard", worn);
	demote(workload);
	EXPECT_FALSE(holds_frame(workload, worn));
	EXPECT_TRUE(flags_of(worn) & KPF_HWPOISON);
}

GUEST_TEST(poison, shadows_stay_true_while_memory_is_compacted)
{
	struct workload *workload = workload_start(16, BACKING_ANON, SLOW_NODE);

	promote(workload);
	/* A fast page that compaction moved would rightly lose its shadow. */
	file_write("1", "/sys/devices/system/node/node%d/compact", SLOW_NODE);
	demote(workload);
	EXPECT_TRUE(
		EVENTUALLY(STATUS(SHADOWS, CLEAN_EVICTIONS) >= workload->buffer.pages * 9 / 10));
}

TEST_HARNESS_MAIN
