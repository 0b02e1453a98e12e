// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../guest/support/module.h"
#include "../guest/support/node.h"
#include "hotlift_hints.h"
#include "mischief.h"

#define MEMBER_MIB 24
/* On a host with few cores, members that never paused would starve the module. */
#define MEMBER_PAUSE_MS 15
#define OPEN_TASKS 4

static const enum backing backings[CROWD_SIZE] = { BACKING_ANON, BACKING_ANON, BACKING_HUGE,
						   BACKING_SHMEM, BACKING_FILE };

static int random_below(struct crowd *crowd, int limit)
{
	return rand_r(&crowd->seed) % limit;
}

static void check(struct crowd *crowd, struct workload *workload)
{
	crowd->wrong_pages += workload_wrong_pages(workload);
	crowd->checked_pages += workload->buffer.pages;
}

static void shift_hot_set(struct crowd *crowd, int member)
{
	long pages = MEMBER_MIB * PAGES_PER_MIB, first = random_below(crowd, pages);
	struct page_set hot = random_below(crowd, 2) ? contiguous(first, pages / 2) :
						       scattered(first, pages / 4);
	struct pattern pattern = skewed(hot, pages);

	pattern.pause_ms = MEMBER_PAUSE_MS;
	workload_run(crowd->members[member], pattern);
}

static void start_member(struct crowd *crowd, int member)
{
	crowd->members[member] = workload_start(MEMBER_MIB, backings[member], SLOW_NODE);
	shift_hot_set(crowd, member);
}

static void enrol_member(struct crowd *crowd, int member)
{
	module_enrol(crowd->members[member]);
	crowd->limited[member] = false;
}

static void flip_limit(struct crowd *crowd, int member)
{
	if (crowd->limited[member]) {
		enrol_member(crowd, member);
		return;
	}
	module_limit(crowd->members[member], random_below(crowd, MEMBER_MIB / 4));
	crowd->limited[member] = true;
}

/* The child of a shared mapping would see its parent's stores, and could not be checked. */
static void fork_and_diverge(struct crowd *crowd, int member)
{
	struct workload *child;

	if (backings[member] != BACKING_ANON && backings[member] != BACKING_HUGE)
		return;
	child = workload_double_fork(crowd->members[member]);
	workload_run(child, skewed(all_of(child), child->buffer.pages));
	sleep_ms(random_below(crowd, 100));
	check(crowd, child);
	workload_stop(child);
	crowd->forks++;
}

static void kill_and_replace(struct crowd *crowd, int member)
{
	check(crowd, crowd->members[member]);
	workload_stop(crowd->members[member]);
	start_member(crowd, member);
	enrol_member(crowd, member);
	crowd->kills++;
}

/* Returns whether the module took it. Many come out of turn, as an end with no beginning. */
static long send_hint(struct buffer *buffer, long dice)
{
	unsigned int seed = dice;
	int op = HOTLIFT_HINT_READY + rand_r(&seed) % (__HOTLIFT_HINT_COUNT - HOTLIFT_HINT_READY);
	struct hotlift_hint_range range = {
		.start = (uintptr_t)buffer->base + rand_r(&seed) % (buffer_bytes(buffer) / 2),
		.length = 1 + rand_r(&seed) % (buffer_bytes(buffer) / 4),
	};
	struct request request;

	request_init(&request, HOTLIFT_CMD_HINT);
	request_put_u32(&request, HOTLIFT_HINT_A_OP, op);
	if (op <= HOTLIFT_HINT_END) {
		request_put_u64(&request, HOTLIFT_HINT_A_TASK, rand_r(&seed) % OPEN_TASKS);
		range.flags = rand_r(&seed) & HOTLIFT_RANGE_F_ALL;
	}
	if (op == HOTLIFT_HINT_BEGIN)
		request_put_u32(&request, HOTLIFT_HINT_A_FLAGS, rand_r(&seed) & HOTLIFT_HINT_F_ALL);
	if (op != HOTLIFT_HINT_END && op < HOTLIFT_HINT_HELP)
		request_put(&request, HOTLIFT_HINT_A_RANGES, &range, sizeof(range));
	return !request_send(&request)->error;
}

static void hint(struct crowd *crowd, int member)
{
	crowd->hints += workload_call(crowd->members[member], send_hint, rand_r(&crowd->seed));
}

static long hint_and_exec(struct buffer *buffer, long dice)
{
	pid_t child = fork();
	int status;

	must(child >= 0, "fork");
	if (!child) {
		send_hint(buffer, dice);
		execl("/bin/true", "true", NULL);
		die("/bin/true: %m");
	}
	must(waitpid(child, &status, 0) == child, "waitpid");
	if (status)
		die("a child that was to exec ended with wait status %#x", status);
	return 0;
}

static void exec_a_child(struct crowd *crowd, int member)
{
	workload_call(crowd->members[member], hint_and_exec, rand_r(&crowd->seed));
	crowd->execs++;
}

static long page_out_some(struct buffer *buffer, long first)
{
	must(!madvise(buffer_page(buffer, first), MIB, MADV_PAGEOUT), "madvise");
	return 0;
}

static void page_out(struct crowd *crowd, int member)
{
	workload_call(crowd->members[member], page_out_some,
		      random_below(crowd, (MEMBER_MIB - 1) * PAGES_PER_MIB));
}

static void change_a_tunable(struct crowd *crowd, int member)
{
	static const char *const choices[][4] = {
		{ "shadows", "on", "on", "off" },
		{ "split", "on", "on", "off" },
		{ "policy", "static", "static", "dynamic" },
		{ "threshold", "1", "64", "112" },
		{ "exposure_us", "5000", "20000", "0" },
		{ "rate_limit_mib", "128", "512", "1048576" },
		{ "arbiter", "priority", "priority", "fcfs" },
		{ "reserve_mib", "0", "8", "64" },
		{ "hint_lease_ms", "100", "500", "60000" },
		{ "hint_helpers", "1", "2", "4" },
	};
	const char *const *choice = choices[random_below(crowd, COUNT_OF(choices))];

	module_set(choice[0], choice[1 + random_below(crowd, 3)]);
	crowd->settings++;
}

void crowd_start(struct crowd *crowd)
{
	for (int member = 0; member < CROWD_SIZE; member++)
		start_member(crowd, member);
}

void crowd_enrol(struct crowd *crowd)
{
	for (int member = 0; member < CROWD_SIZE; member++)
		enrol_member(crowd, member);
}

void crowd_disturb(struct crowd *crowd)
{
	static const struct {
		int percent;
		void (*apply)(struct crowd *crowd, int member);
	} deeds[] = {
		{ 35, flip_limit },	 { 30, hint },
		{ 12, shift_hot_set },	 { 10, change_a_tunable },
		{ 4, fork_and_diverge }, { 4, exec_a_child },
		{ 3, page_out },	 { 2, kill_and_replace },
	};
	int dice = random_below(crowd, 100), deed = 0;

	while (dice >= deeds[deed].percent)
		dice -= deeds[deed++].percent;
	deeds[deed].apply(crowd, random_below(crowd, CROWD_SIZE));
}
