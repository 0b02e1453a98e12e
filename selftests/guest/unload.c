// SPDX-License-Identifier: GPL-2.0
/* Unloading is safe at any moment and leaves nothing behind. */
#include <fcntl.h>
#include <signal.h>
#include <sys/uio.h>

#include "support/test.h"

#define CYCLES 12

GUEST_FIXTURE(unload)

GUEST_TEST(unload, the_leak_check_sees_pages_that_outlive_their_mapping)
{
	const long pages = 2 * LEAK_NOISE_PAGES;
	struct buffer buffer;
	struct iovec range;
	int holder[2];
	long before;

	ASSERT_EQ(0, pipe(holder));
	ASSERT_GE(fcntl(holder[1], F_SETPIPE_SZ, pages * PAGE_BYTES), 0);
	before = leak_ownerless_pages();
	buffer_create(&buffer, pages, BACKING_ANON, FAST_NODE);
	range = (struct iovec){ buffer.base, buffer_bytes(&buffer) };
	ASSERT_EQ(range.iov_len, vmsplice(holder[1], &range, 1, 0));
	buffer_destroy(&buffer);
	EXPECT_GT(leak_ownerless_pages(), before + LEAK_NOISE_PAGES);
	close(holder[0]);
	close(holder[1]);
}

GUEST_TEST(unload, shadows_are_seen_by_the_leak_check_and_go_with_the_module)
{
	struct workload *workload = workload_start_hot(16, BACKING_ANON);
	long before = leak_ownerless_pages();

	module_load(EAGER);
	ASSERT_TRUE(promoted(workload));
	EXPECT_GT(leak_ownerless_pages(), before + workload->buffer.pages / 2);
	module_unload();
	EXPECT_EQ(0, leak_shadow_pages());
	EXPECT_TRUE(EVENTUALLY(leak_ownerless_pages() <= before + LEAK_NOISE_PAGES));
	EXPECT_GE(percent_on(workload, all_of(workload), FAST_NODE), 95);
}

/* Processes and mappings come and go, and requests arrive, whether or not the module is there. */
static pid_t start_churn(void)
{
	pid_t pid = fork();

	must(pid >= 0, "fork");
	while (!pid) {
		pid_t child = fork();
		struct request request;
		struct buffer buffer;

		if (!child) {
			buffer_create(&buffer, PAGES_PER_MIB, BACKING_ANON, SLOW_NODE);
			if (genl_family() < 0)
				_exit(0);
			request_init(&request, HOTLIFT_CMD_ADD_WORKLOAD);
			request_put_u32(&request, HOTLIFT_WORKLOAD_A_PID, getpid());
			request_send(&request);
			genl_get(HOTLIFT_CMD_GET_STATUS);
			genl_get(HOTLIFT_CMD_GET_WORKLOADS);
			_exit(0);
		}
		waitpid(child, NULL, 0);
		sleep_ms(10);
	}
	return pid;
}

/* Heats the slower half of a buffer whose limit fits one, so that pages move both ways. */
static void heat_half(struct workload *workload)
{
	long half = workload->buffer.pages / 2;
	bool second = pages_on(workload, contiguous(0, half), FAST_NODE) > fast_pages(workload) / 2;

	workload_run(workload, (struct pattern){
				       .hot = contiguous(second ? half : 0, half),
				       .hot_store_percent = 20,
			       });
	module_limit(workload, half / PAGES_PER_MIB + 2);
}

GUEST_TEST(unload, at_random_moments_under_load)
{
	const enum backing backings[] = { BACKING_ANON, BACKING_HUGE, BACKING_SHMEM };
	unsigned int seed = getenv("SEED") ? atoi(getenv("SEED")) : 1;
	struct workload *workloads[ARRAY_SIZE(backings)];
	long heap_kib;
	pid_t churn;
	int block;

	TH_LOG("SEED=%u", seed);
	ASSERT_EQ(1, node_make_movable(SLOW_NODE, &block, 1));
	heap_kib = leak_kernel_heap_kib();
	for (int i = 0; i < ARRAY_SIZE(backings); i++)
		workloads[i] = workload_start(16, backings[i], SLOW_NODE);
	churn = start_churn();

	for (int cycle = 0; cycle < CYCLES; cycle++) {
		module_load(EAGER);
		for (int i = 0; i < ARRAY_SIZE(backings); i++)
			heat_half(workloads[i]);
		/* Two unloads in three are aimed at the thick of the moves. */
		if (cycle % 3)
			EXPECT_TRUE(EVENTUALLY(
				STATUS(MOVES, PROMOTED_PAGES) + STATUS(MOVES, DEMOTED_PAGES) > 0));
		sleep_ms(rand_r(&seed) % 300);
		module_unload();
		EXPECT_EQ(0, leak_shadow_pages());
	}

	kill(churn, SIGKILL);
	EXPECT_EQ(0, workloads_finish());
	while (wait(NULL) > 0)
		;
	/* KASAN holds many MiB of freed memory in quarantine, so there kmemleak is the judge. */
	EXPECT_TRUE(!access("/sys/kernel/debug/kmemleak", F_OK) ||
		    EVENTUALLY(leak_kernel_heap_kib() < heap_kib + 1024))
	TH_LOG("the kernel's heap grew by %ld KiB", leak_kernel_heap_kib() - heap_kib);
	/* The workloads' slow pages lay in this block. One stray reference would hold it online. */
	ASSERT_EQ(0, block_offline(block));
	block_online(block);
}

TEST_HARNESS_MAIN
