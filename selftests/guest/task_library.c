// SPDX-License-Identifier: GPL-2.0
/* The library for task runtimes, against the module. Each test's workload is the runtime. */
#include <numaif.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/socket.h>

#include "hotlift_tasks.h"
#include "support/test.h"

#define LIMIT_MIB 9
/* For the workload's own code and stack, which count against its limit. */
#define OWN_MIB 4
#define DATA_MIB 32
#define TILE_PAGES PAGES_PER_MIB
#define TILES DATA_MIB
#define ALL_PERCENT 95
#define THREADS 4
#define TASKS_PER_THREAD 150
#define EVERY_PAGE (HOTLIFT_TASKS_NO_BYPASS | HOTLIFT_TASKS_NO_PROFILE)

/* These are the workload's. */
static struct hotlift_tasks *context;
static struct hotlift_task *tasks[TILES];

static struct page_set tiles(long first, long count)
{
	return contiguous(first * TILE_PAGES, count * TILE_PAGES);
}

static struct hotlift_range range_of(struct buffer *buffer, long first, long count)
{
	return (struct hotlift_range){ .start = buffer_page(buffer, first * TILE_PAGES),
				       .length = count * MIB,
				       .access = HOTLIFT_INOUT };
}

static long told(int err)
{
	if (err)
		printf("# %s\n", hotlift_tasks_error());
	fflush(stdout);
	return err;
}

static long open_context(struct buffer *buffer, long flags)
{
	setenv("HOTLIFT_CACHE_KIB", "256", 1);
	return told(hotlift_tasks_open(flags, &context));
}

static long close_context(struct buffer *buffer, long unused)
{
	hotlift_tasks_close(context);
	return 0;
}

static long create(struct buffer *buffer, long tile)
{
	struct hotlift_range range = range_of(buffer, tile, 1);

	return hotlift_task_create(context, 1, &range, 1, &tasks[tile]);
}

static long make_ready(struct buffer *buffer, long tile)
{
	return told(create(buffer, tile) ?: hotlift_task_ready(tasks[tile]));
}

static long begin(struct buffer *buffer, long tile)
{
	return hotlift_task_begin(tasks[tile]);
}

static long end(struct buffer *buffer, long tile)
{
	return hotlift_task_end(tasks[tile]);
}

static long run_tile(struct buffer *buffer, long tile)
{
	return create(buffer, tile) ?: begin(buffer, tile) ?: end(buffer, tile);
}

static long sweep(struct buffer *buffer, long times)
{
	long err = 0;

	for (long i = 0; !err && i < times * TILES; i++)
		err = run_tile(buffer, i % TILES);
	return told(err);
}

static long statistic(struct buffer *buffer, long offset)
{
	struct hotlift_tasks_stats stats;

	hotlift_tasks_get_stats(context, &stats, sizeof(stats));
	return *(uint64_t *)((char *)&stats + offset);
}

#define CALL(function, argument) workload_call(self->workload, function, argument)
#define STATISTIC(name) CALL(statistic, offsetof(struct hotlift_tasks_stats, name))
#define FAST_PERCENT(first, count) percent_on(self->workload, tiles(first, count), FAST_NODE)

static void load_for(struct workload *workload)
{
	module_load("manage=enrolled");
	module_limit(workload, LIMIT_MIB);
}

FIXTURE(runtime) {
	struct workload *workload;
};

FIXTURE_SETUP(runtime)
{
	guest_begin_test();
	self->workload = workload_start(DATA_MIB, BACKING_ANON, SLOW_NODE);
	load_for(self->workload);
}

GUEST_TEARDOWN(runtime)

GUEST_TEST(runtime, a_sweep_fills_free_room_and_then_bypasses)
{
	int *snapshot;

	ASSERT_EQ(0, CALL(open_context, HOTLIFT_TASKS_NO_PROFILE));
	ASSERT_EQ(0, CALL(sweep, 1));
	EXPECT_GE(FAST_PERCENT(0, LIMIT_MIB - OWN_MIB), ALL_PERCENT);

	snapshot = placement_snapshot(self->workload, all_of(self->workload));
	ASSERT_EQ(0, CALL(sweep, 6));
	EXPECT_LT(placement_changes(self->workload, snapshot), OWN_MIB * TILE_PAGES);
	EXPECT_LT(STATISTIC(fetched_bytes), (LIMIT_MIB + 1) * MIB);
	EXPECT_GT(STATUS(HINTS, BYPASS_BYTES), 6 * (DATA_MIB - LIMIT_MIB) * MIB);
	free(snapshot);
}

static long make_last_tiles_fast(struct buffer *buffer, long count)
{
	void *start = buffer_page(buffer, (TILES - count) * TILE_PAGES);
	unsigned long fast = 1UL << FAST_NODE;

	return mbind(start, count * MIB, MPOL_BIND, &fast, 64, MPOL_MF_MOVE) ?:
		       mbind(start, count * MIB, MPOL_DEFAULT, NULL, 0, 0);
}

GUEST_TEST(runtime, room_that_the_scanners_pages_fill_is_not_free)
{
	module_unload();
	ASSERT_EQ(0, CALL(make_last_tiles_fast, LIMIT_MIB));
	load_for(self->workload);
	module_await_slots(2);
	ASSERT_EQ(0, CALL(open_context, HOTLIFT_TASKS_NO_PROFILE));
	for (long tile = 0; tile < LIMIT_MIB; tile++)
		ASSERT_EQ(0, CALL(run_tile, tile));
	EXPECT_LT(FAST_PERCENT(0, LIMIT_MIB), 25);
}

/* Returns 1 with the task still running if it went without a hint, and else 0. */
static long begin_silently(struct buffer *buffer, long tile)
{
	const long silent = offsetof(struct hotlift_tasks_stats, silent);
	long before = statistic(buffer, silent);

	must(!create(buffer, tile) && !begin(buffer, tile), "begin a task");
	for (long page = 0; page < TILE_PAGES; page++)
		*(volatile char *)buffer_page(buffer, tile * TILE_PAGES + page);
	if (statistic(buffer, silent) > before)
		return 1;
	must(!end(buffer, tile), "end a task");
	return 0;
}

/* Only short tasks go silent, and a context times them once. A busy host can spoil that. */
static long begin_silently_in_new_context(struct buffer *buffer, long tile)
{
	must(!open_context(buffer, HOTLIFT_TASKS_NO_BYPASS), "open a context");
	for (int tries = 0; tries < 64; tries++)
		if (begin_silently(buffer, tile))
			return 1;
	return close_context(buffer, 0);
}

GUEST_TEST(runtime, a_task_without_a_hint_keeps_its_pages)
{
	long earlier;

	ASSERT_TRUE(EVENTUALLY(
		(earlier = STATUS(HINTS, TASKS), CALL(begin_silently_in_new_context, 0))));
	EXPECT_EQ(STATISTIC(begun) - 1, STATUS(HINTS, TASKS) - earlier);
	for (long tile = 1; tile < TILES; tile++)
		ASSERT_EQ(0, CALL(run_tile, tile));
	EXPECT_GE(FAST_PERCENT(0, 1), ALL_PERCENT);

	ASSERT_EQ(0, CALL(end, 0));
	for (long tile = 1; tile < TILES; tile++)
		ASSERT_EQ(0, CALL(run_tile, tile));
	EXPECT_EQ(0, FAST_PERCENT(0, 1));
}

GUEST_TEST(runtime, without_bypass_every_task_fetches)
{
	ASSERT_EQ(0, CALL(open_context, EVERY_PAGE));
	ASSERT_EQ(0, CALL(sweep, 1));
	EXPECT_GE(FAST_PERCENT(TILES - LIMIT_MIB + 1, LIMIT_MIB - 1), ALL_PERCENT);
	EXPECT_EQ(0, FAST_PERCENT(0, LIMIT_MIB));
}

GUEST_TEST(runtime, helpers_share_a_tasks_copies_unless_told_not_to)
{
	ASSERT_EQ(0, CALL(open_context, EVERY_PAGE | HOTLIFT_TASKS_NO_PARALLEL));
	ASSERT_EQ(0, CALL(sweep, 1));
	EXPECT_GE(FAST_PERCENT(TILES - 1, 1), ALL_PERCENT);
	EXPECT_EQ(0, STATUS(HINTS, HELPED_BYTES));
	CALL(close_context, 0);

	ASSERT_EQ(0, CALL(open_context, EVERY_PAGE));
	EXPECT_TRUE(EVENTUALLY(!CALL(sweep, 1) && STATUS(HINTS, HELPED_BYTES)));
	EXPECT_EQ(0, STATUS(HINTS, PREFETCHED_BYTES));
}

GUEST_TEST(runtime, a_full_node_gives_up_cold_pages_to_a_sweep)
{
	struct workload *idle = workload_start(32, BACKING_ANON, FAST_NODE);

	guest_leave_fast_room(0);
	module_set("settled_budget_permille", "200");
	module_enrol(idle);
	ASSERT_EQ(0, CALL(open_context, HOTLIFT_TASKS_NO_PROFILE));
	EXPECT_TRUE(EVENTUALLY(!CALL(sweep, 1) && fast_pages(self->workload) > 6 * TILE_PAGES));
}

static long announce_and_run_one(struct buffer *buffer, long tile)
{
	long err = create(buffer, tile);
	struct hotlift_task *first = tasks[tile];

	for (int i = 0; !err && i < 4; i++)
		err = create(buffer, tile);
	return told(err ?: hotlift_task_begin(first) ?: hotlift_task_end(first));
}

GUEST_TEST(runtime, announced_reuse_is_fetched_at_its_first_use)
{
	ASSERT_EQ(0, CALL(open_context, HOTLIFT_TASKS_NO_PROFILE));
	ASSERT_EQ(0, CALL(sweep, 1));
	ASSERT_EQ(0, FAST_PERCENT(20, 1));
	ASSERT_EQ(0, CALL(announce_and_run_one, 20));
	EXPECT_GE(FAST_PERCENT(20, 1), ALL_PERCENT);
}

/* Its argument is four tiles, and it reads only the third. */
static long run_lopsided(struct buffer *buffer, long first)
{
	struct hotlift_range range = range_of(buffer, first, 4);
	volatile uint64_t *words = buffer_page(buffer, (first + 2) * TILE_PAGES);
	struct hotlift_task *task;
	int err = hotlift_task_create(context, 2, &range, 1, &task) ?: hotlift_task_begin(task);

	for (double until_s = now_s() + 0.1; now_s() < until_s;)
		for (long word = 0; word < TILE_PAGES * WORDS_PER_PAGE; word += 8)
			words[word];
	return told(err ?: hotlift_task_end(task));
}

GUEST_TEST(runtime, a_profile_moves_only_the_hot_part)
{
	ASSERT_EQ(0, CALL(open_context, 0));
	ASSERT_EQ(0, CALL(run_lopsided, 0));
	ASSERT_EQ(0, CALL(run_lopsided, 11));
	EXPECT_EQ(1, STATISTIC(profiled));
	EXPECT_GE(FAST_PERCENT(13, 1), ALL_PERCENT);
	EXPECT_EQ(0, FAST_PERCENT(11, 2));
	EXPECT_EQ(0, FAST_PERCENT(14, 1));
}

static long drop_tiles(struct buffer *buffer, long count)
{
	return madvise(buffer->base, count * MIB, MADV_DONTNEED);
}

GUEST_TEST(runtime, a_task_that_faults_its_pages_in_is_no_profile)
{
	ASSERT_EQ(0, CALL(open_context, 0));
	ASSERT_EQ(0, CALL(drop_tiles, 4));
	ASSERT_EQ(0, CALL(run_lopsided, 0));
	for (long first = 4; first < 16; first += 4)
		ASSERT_EQ(0, CALL(run_lopsided, first));
	EXPECT_EQ(2, STATISTIC(profiled));
	CALL(buffer_fill, 0);
}

GUEST_TEST(runtime, only_the_next_ready_task_is_prefetched)
{
	ASSERT_EQ(0, CALL(open_context, EVERY_PAGE));
	for (long tile = 0; tile < 4; tile++)
		ASSERT_EQ(0, CALL(make_ready, tile));
	EXPECT_TRUE(reaches(self->workload, tiles(0, 1), FAST_NODE, ALL_PERCENT));
	EXPECT_EQ(0, FAST_PERCENT(1, 3));

	ASSERT_EQ(0, CALL(begin, 0));
	EXPECT_TRUE(reaches(self->workload, tiles(1, 1), FAST_NODE, ALL_PERCENT));
	EXPECT_EQ(0, FAST_PERCENT(2, 2));
	/* The READY went in the BEGIN's datagram. */
	EXPECT_EQ(STATISTIC(datagrams) + 1, STATISTIC(hints));
}

GUEST_TEST(runtime, without_prefetch_a_ready_task_stays_slow)
{
	ASSERT_EQ(0, CALL(open_context, EVERY_PAGE | HOTLIFT_TASKS_NO_PREFETCH));
	ASSERT_EQ(0, CALL(make_ready, 0));
	module_await_slots(2);
	EXPECT_EQ(0, FAST_PERCENT(0, 1));
	ASSERT_EQ(0, CALL(begin, 0));
	EXPECT_GE(FAST_PERCENT(0, 1), ALL_PERCENT);
}

static long advise(struct buffer *buffer, long advice)
{
	/* Unaligned rows, in every other page of the first two tiles. */
	struct hotlift_range rows = { buffer->base + 100, 200, 2 * PAGE_BYTES, TILE_PAGES, 0 };

	return told(hotlift_advise(context, advice, &rows, 1) ?: hotlift_tasks_help(context));
}

GUEST_TEST(runtime, advice_takes_strided_ranges)
{
	const struct page_set even = { 0, TILE_PAGES, 2 };

	ASSERT_EQ(0, CALL(open_context, EVERY_PAGE));
	ASSERT_EQ(0, CALL(advise, HOTLIFT_HOT));
	EXPECT_TRUE(reaches(self->workload, even, FAST_NODE, ALL_PERCENT));
	EXPECT_LE(FAST_PERCENT(0, 2), 50);
	ASSERT_EQ(0, CALL(advise, HOTLIFT_COLD));
	EXPECT_TRUE(reaches(self->workload, even, SLOW_NODE, ALL_PERCENT));

	ASSERT_EQ(0, CALL(advise, HOTLIFT_PIN));
	ASSERT_EQ(0, CALL(sweep, 1));
	EXPECT_GE(percent_on(self->workload, even, FAST_NODE), ALL_PERCENT);
	ASSERT_EQ(0, CALL(advise, HOTLIFT_UNPIN));
	ASSERT_EQ(0, CALL(sweep, 1));
	EXPECT_EQ(0, FAST_PERCENT(0, 2));
}

static long begin_wild(struct buffer *buffer, long unused)
{
	struct hotlift_range wild = { .start = (void *)PAGE_BYTES,
				      .length = 1,
				      .access = HOTLIFT_IN };
	int err = hotlift_task_create(context, 3, &wild, 1, &tasks[0]) ?: begin(buffer, 0);

	return strstr(hotlift_tasks_error(), "mapped") ? told(err) : -EPROTO;
}

GUEST_TEST(runtime, misuse_is_refused_and_does_no_harm)
{
	ASSERT_EQ(0, CALL(open_context, 0));
	EXPECT_EQ(-EFAULT, CALL(begin_wild, 0));
	EXPECT_EQ(0, CALL(end, 0));

	ASSERT_EQ(0, CALL(create, 1));
	EXPECT_EQ(-ENOENT, CALL(end, 1));

	ASSERT_EQ(0, CALL(create, 2));
	EXPECT_EQ(0, CALL(begin, 2));
	EXPECT_EQ(-EEXIST, CALL(begin, 2));
	EXPECT_GE(FAST_PERCENT(2, 1), ALL_PERCENT);
	EXPECT_EQ(0, CALL(end, 2));
}

static void *work(void *buffer)
{
	unsigned int seed = gettid() % THREADS;
	long failures = 0;

	for (int i = 0; i < TASKS_PER_THREAD; i++) {
		struct hotlift_range range = range_of(buffer, rand_r(&seed) % TILES, 1);
		struct hotlift_task *task;

		range.length /= 8;
		failures += !!told(hotlift_task_create(context, i % 3, &range, 1, &task) ?:
					   hotlift_task_ready(task)			 ?:
					   hotlift_tasks_help(context));
		if (i % 7)
			failures += !!told(hotlift_task_begin(task) ?: hotlift_task_end(task));
		else
			failures += !!told(hotlift_task_cancel(task));
	}
	return (void *)failures;
}

static long run_threads(struct buffer *buffer, long unused)
{
	pthread_t threads[THREADS];
	long failures = 0;

	for (int i = 0; i < THREADS; i++)
		must(!pthread_create(&threads[i], NULL, work, buffer), "start a thread");
	for (int i = 0; i < THREADS; i++) {
		void *result;

		pthread_join(threads[i], &result);
		failures += (long)result;
	}
	return failures;
}

static long evict_all(struct buffer *buffer, long unused)
{
	struct hotlift_range all = range_of(buffer, 0, TILES);

	return told(hotlift_advise(context, HOTLIFT_COLD, &all, 1));
}

/* Whatever a forgotten task held would stay fast. */
#define NOTHING_IS_HELD() EVENTUALLY(!CALL(evict_all, 0) && !fast_pages(self->workload))

GUEST_TEST(runtime, threads_share_a_context_and_leave_nothing_held)
{
	module_limit(self->workload, 2);
	ASSERT_EQ(0, CALL(open_context, HOTLIFT_TASKS_NO_BYPASS));
	EXPECT_EQ(0, CALL(run_threads, 0));
	EXPECT_EQ(THREADS * TASKS_PER_THREAD, STATISTIC(created));
	EXPECT_EQ(STATISTIC(begun), STATISTIC(ended));
	EXPECT_GT(fast_pages(self->workload), 0);
	EXPECT_TRUE(NOTHING_IS_HELD());
}

GUEST_TEST(runtime, closing_lets_go_of_open_tasks)
{
	ASSERT_EQ(0, CALL(open_context, EVERY_PAGE));
	ASSERT_EQ(0, CALL(create, 0) ?: CALL(begin, 0) ?: CALL(make_ready, 1));
	ASSERT_TRUE(reaches(self->workload, tiles(0, 2), FAST_NODE, ALL_PERCENT));
	CALL(close_context, 0);
	ASSERT_EQ(0, CALL(open_context, 0));
	EXPECT_TRUE(NOTHING_IS_HELD());
}

GUEST_TEST(runtime, a_child_goes_on_with_the_context)
{
	struct workload *child;

	module_limit(self->workload, 2 * LIMIT_MIB);
	ASSERT_EQ(0, CALL(open_context, EVERY_PAGE));
	ASSERT_EQ(0, CALL(create, 0) ?: CALL(begin, 0));
	child = workload_fork(self->workload);
	workload_allocate(child, 4, BACKING_ANON, SLOW_NODE);

	EXPECT_EQ(0, workload_call(child, end, 0));
	EXPECT_EQ(0, workload_call(child, run_tile, 1));
	EXPECT_GE(percent_on(child, tiles(1, 1), FAST_NODE), ALL_PERCENT);
	EXPECT_EQ(0, FAST_PERCENT(1, 1));

	EXPECT_EQ(0, CALL(run_tile, 2));
	EXPECT_EQ(0, CALL(evict_all, 0));
	EXPECT_TRUE(reaches(self->workload, tiles(2, 1), SLOW_NODE, ALL_PERCENT));
	/* The child's end was not the parent's. */
	EXPECT_GE(FAST_PERCENT(0, 1), ALL_PERCENT);
}

/* As a daemon does. Returns the other end of a connection that takes the first free number. */
static long close_all_and_connect(struct buffer *buffer, long unused)
{
	int ends[2];

	closefrom(STDERR_FILENO + 1);
	must(!socketpair(AF_UNIX, SOCK_SEQPACKET, 0, ends), "socketpair");
	return ends[1];
}

static long errno_of_receiving(struct buffer *buffer, long fd)
{
	char byte;

	errno = 0;
	recv(fd, &byte, 1, MSG_DONTWAIT);
	return errno;
}

GUEST_TEST(runtime, descriptors_that_the_program_closed_are_neither_used_nor_closed)
{
	long peer;

	ASSERT_EQ(0, CALL(open_context, EVERY_PAGE));
	ASSERT_EQ(0, CALL(run_tile, 0));
	peer = CALL(close_all_and_connect, 0);
	EXPECT_EQ(0, CALL(run_tile, 1));
	EXPECT_GE(FAST_PERCENT(1, 1), ALL_PERCENT);
	EXPECT_EQ(EAGAIN, CALL(errno_of_receiving, peer));

	peer = CALL(close_all_and_connect, 0);
	CALL(close_context, 0);
	EXPECT_EQ(EAGAIN, CALL(errno_of_receiving, peer));
}

GUEST_TEST(runtime, the_module_may_come_and_go)
{
	module_unload();
	ASSERT_EQ(0, CALL(open_context, EVERY_PAGE));
	EXPECT_EQ(-ENODEV, CALL(run_tile, 0));
	EXPECT_EQ(0, STATISTIC(datagrams));

	load_for(self->workload);
	ASSERT_TRUE(EVENTUALLY(!CALL(run_tile, 0)));
	EXPECT_GE(FAST_PERCENT(0, 1), ALL_PERCENT);

	ASSERT_EQ(0, CALL(create, 1) ?: CALL(begin, 1));
	module_unload();
	load_for(self->workload);
	EXPECT_EQ(0, CALL(end, 1));
	EXPECT_EQ(0, CALL(run_tile, 2));
	EXPECT_GE(FAST_PERCENT(2, 1), ALL_PERCENT);

	module_unload();
	EXPECT_EQ(-ENODEV, CALL(run_tile, 3));
	EXPECT_EQ(0, CALL(end, 3));
}

GUEST_TEST(runtime, a_relay_speaks_only_for_the_owner)
{
	struct buffer *buffer = &self->workload->buffer;

	ASSERT_EQ(0, hotlift_tasks_open_for(self->workload->pid, NOBODY, EVERY_PAGE, &context));
	EXPECT_EQ(-EPERM, told(run_tile(buffer, 0)));
	EXPECT_EQ(0, FAST_PERCENT(0, 1));
	hotlift_tasks_close(context);

	ASSERT_EQ(0, hotlift_tasks_open_for(self->workload->pid, 0, EVERY_PAGE, &context));
	EXPECT_EQ(0, told(run_tile(buffer, 0)));
	EXPECT_GE(FAST_PERCENT(0, 1), ALL_PERCENT);
	hotlift_tasks_close(context);
}

/* The loader finds the installed library only. */
static const struct outcome *run_example(void)
{
	return shell_must("cd \"$(dirname \"$HOTLIFT\")/selftests/guest/runtime-example\" && "
			  "LD_LIBRARY_PATH=root/usr/lib ./example");
}

GUEST_TEST(runtime, the_manuals_example_runs_with_and_without_the_module)
{
	/* Its keys meet each of 2^18 entries eight times. */
	const long sum = 8 * (1L << 18) * ((1L << 18) - 1) / 2;
	const struct outcome *outcome;

	module_unload();
	outcome = run_example();
	EXPECT_EQ(sum, number_after(outcome->out, "sum"));
	EXPECT_CONTAINS(outcome->err, "the module is not loaded");

	module_load("");
	outcome = run_example();
	EXPECT_EQ(sum, number_after(outcome->out, "sum"));
	EXPECT_STREQ("", outcome->err);
	EXPECT_CONTAINS(outcome->out, "64 tasks hinted");
	EXPECT_EQ(64, STATUS(HINTS, TASKS));
	EXPECT_EQ(0, STATUS(HINTS, REFUSED));
}

TEST_HARNESS_MAIN
