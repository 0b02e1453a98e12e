// SPDX-License-Identifier: GPL-2.0
/* Hints that are wrong, greedy or cut short get a clear error or a clean release. */
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include "hinting.h"

#define BUFFER_MIB 4
#define SENDERS 3

#define EXPECT_REFUSED(err, words, ...)                                                    \
	do {                                                                               \
		const struct reply *reply = hint_send((struct hint){ .op = __VA_ARGS__ }); \
		EXPECT_EQ(-(err), reply->error);                                           \
		EXPECT_CONTAINS(reply->sentence, words);                                   \
	} while (0)

#define RANGE(...) .ranges = &(struct hotlift_hint_range){ .start = __VA_ARGS__ }, .count = 1

/* The start of an acknowledgment. */
struct verdict {
	struct nlmsghdr header;
	int error;
};

GUEST_FIXTURE(limits)

GUEST_TEST(limits, bad_ranges_and_unbalanced_tasks_are_refused)
{
	uintptr_t base = (uintptr_t)mmap(NULL, 3 * PAGE_BYTES, PROT_READ,
					 MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	const enum hotlift_hint_op op = HOTLIFT_HINT_BEGIN;

	module_load("");
	munmap((void *)(base + PAGE_BYTES), PAGE_BYTES);
	EXPECT_REFUSED(EINVAL, "empty", op, RANGE(base, 0));
	EXPECT_REFUSED(EINVAL, "wraps", op, RANGE(-PAGE_BYTES, 2 * PAGE_BYTES));
	EXPECT_REFUSED(EINVAL, "wraps", op, RANGE(base, 1, 1ULL << 63, 3));
	EXPECT_REFUSED(EINVAL, "flag", op, RANGE(base, 1, .flags = 1U << 31));
	EXPECT_REFUSED(EINVAL, "needs a range", HOTLIFT_HINT_PIN);
	EXPECT_REFUSED(EFAULT, "outside user memory", op, RANGE(0xffff888000000000, 1));
	EXPECT_REFUSED(EFAULT, "not mapped", op, RANGE(base, 3 * PAGE_BYTES));
	EXPECT_REFUSED(E2BIG, "rows", op, RANGE(base, 1, 2, HOTLIFT_MAX_HINT_ROWS + 1));
	EXPECT_REFUSED(E2BIG, "64 GiB", op, RANGE(0, HOTLIFT_MAX_HINT_BYTES + 1));
	EXPECT_REFUSED(ENOENT, "neither ready nor running", HOTLIFT_HINT_END);

	/* Its rows step over the hole. */
	hint_ask((struct hint){ .op = op, RANGE(base, PAGE_BYTES, 2 * PAGE_BYTES, 2) });
	EXPECT_REFUSED(EEXIST, "begun already", op);
	hint_ask((struct hint){ .op = HOTLIFT_HINT_END });
	EXPECT_REFUSED(ENOENT, "neither ready nor running", HOTLIFT_HINT_END);
	EXPECT_EQ(12, STATUS(HINTS, REFUSED));

	module_set("manage", "enrolled");
	EXPECT_REFUSED(EPERM, "not managed", op);
}

static long pin_mib(struct buffer *buffer, long mib)
{
	struct hotlift_hint_range range = range_of(buffer, contiguous(0, mib * PAGES_PER_MIB), 0);

	return hint_send((struct hint){ .op = HOTLIFT_HINT_PIN, .ranges = &range, 1 })->error;
}

static long pin_for(struct buffer *buffer, long pid)
{
	struct hotlift_hint_range range = range_of(buffer, contiguous(0, 1), 0);

	return hint_send((struct hint){ .op = HOTLIFT_HINT_PIN, .pid = pid, .ranges = &range, 1 })
		->error;
}

static long make_dumpable(struct buffer *buffer, long unused)
{
	return prctl(PR_SET_DUMPABLE, 1);
}

static struct workload *start_as(uid_t uid, long mib)
{
	struct workload *workload = workload_start(mib, BACKING_ANON, SLOW_NODE);

	workload_become_user(workload, uid);
	workload_call(workload, make_dumpable, 0);
	return workload;
}

GUEST_TEST(limits, a_process_hints_only_its_own_memory)
{
	struct workload *own = start_as(NOBODY, BUFFER_MIB), *other = start_as(1, BUFFER_MIB);
	struct hotlift_hint_range range = range_of(&other->buffer, all_of(other), 0);

	module_load("");
	EXPECT_EQ(-EPERM, workload_call(own, pin_for, other->pid));
	EXPECT_REFUSED(EPERM, "another user's", HOTLIFT_HINT_PIN, .pid = other->pid, NOBODY, &range,
		       1);
	EXPECT_REFUSED(ESRCH, "no such process", HOTLIFT_HINT_QUERY, .pid = INT32_MAX);
	EXPECT_EQ(0, fast_pages(other));

	EXPECT_EQ(0, workload_call(own, pin_mib, BUFFER_MIB));
	hint_ask((struct hint){ .op = HOTLIFT_HINT_PIN, .pid = other->pid, 1, &range, 1 });
	EXPECT_TRUE(promoted(own));
	EXPECT_TRUE(promoted(other));
}

GUEST_TEST(limits, a_write_to_another_users_socket_is_no_hint)
{
	struct verdict verdict;
	struct request request;
	int sock;

	module_load("");
	hint_build(&request, (struct hint){ .op = HOTLIFT_HINT_QUERY });
	ASSERT_EQ(0, seteuid(NOBODY));
	sock = socket(AF_NETLINK, SOCK_RAW, NETLINK_GENERIC);
	ASSERT_EQ(0, seteuid(0));
	ASSERT_GT(write(sock, &request, request.header.nlmsg_len), 0);
	ASSERT_EQ(sizeof(verdict), read(sock, &verdict, sizeof(verdict)));
	EXPECT_EQ(-EPERM, verdict.error);
	close(sock);
}

GUEST_TEST(limits, pins_stay_within_a_users_share_and_end_with_their_process)
{
	long share_mib = node_total_pages(FAST_NODE) / PAGES_PER_MIB / 20;
	struct workload *first = start_as(NOBODY, share_mib + 2);
	struct workload *second = start_as(NOBODY, share_mib), *stranger = start_as(1, share_mib);

	module_load("hint_share_percent=5");
	EXPECT_EQ(-ENOSPC, workload_call(first, pin_mib, share_mib + 2));
	EXPECT_EQ(0, fast_pages(first));
	EXPECT_EQ(0, workload_call(first, pin_mib, share_mib));
	begin(first, 1, all_of(first), 0);
	EXPECT_LE(fast_pages(first), (share_mib + 1) * PAGES_PER_MIB);
	EXPECT_EQ(-ENOSPC, workload_call(second, pin_mib, 2));
	EXPECT_EQ(0, workload_call(stranger, pin_mib, share_mib));

	/* In mid-task. */
	workload_stop(first);
	EXPECT_TRUE(EVENTUALLY(!workload_call(second, pin_mib, share_mib)));
	EXPECT_TRUE(promoted(second));
	EXPECT_EQ(2 * share_mib * MIB, STATUS(HINTS, PINNED_BYTES));
}

GUEST_TEST(limits, a_users_own_limits_do_not_add_to_their_share)
{
	long share_mib = node_total_pages(FAST_NODE) / PAGES_PER_MIB / 20;
	struct workload *first = start_as(NOBODY, share_mib + 2);
	struct workload *second = start_as(NOBODY, share_mib);

	module_load("hint_share_percent=5");
	shell_must(AS_NOBODY "hotlift add --pid %d --fast-limit 1G", first->pid);
	shell_must(AS_NOBODY "hotlift add --pid %d --fast-limit 1G", second->pid);
	EXPECT_EQ(-ENOSPC, workload_call(first, pin_mib, share_mib + 2));
	EXPECT_EQ(0, workload_call(first, pin_mib, share_mib));
	EXPECT_EQ(-ENOSPC, workload_call(second, pin_mib, 2));
}

GUEST_TEST(limits, an_exec_releases_pins)
{
	struct buffer buffer;
	pid_t child;

	module_load("");
	child = fork();
	if (!child) {
		buffer_create(&buffer, PAGES_PER_MIB, BACKING_ANON, SLOW_NODE);
		pin_mib(&buffer, 1);
		raise(SIGSTOP);
		execlp("sleep", "sleep", "1000", NULL);
		_exit(1);
	}
	waitpid(child, NULL, WUNTRACED);
	EXPECT_EQ(MIB, STATUS(HINTS, PINNED_BYTES));
	kill(child, SIGCONT);
	EXPECT_TRUE(EVENTUALLY(!STATUS(HINTS, PROCESSES)));
	EXPECT_EQ(0, waitpid(child, NULL, WNOHANG));
	kill(child, SIGKILL);
	waitpid(child, NULL, 0);
}

/* Sends one hint again and again, each time for a new task. Returns the first error. */
static int repeat(struct hint hint, long times)
{
	int sock = socket(AF_NETLINK, SOCK_RAW, NETLINK_GENERIC);
	struct verdict verdict = {};
	struct request request;
	void *task;

	hint_build(&request, hint);
	request.header.nlmsg_flags &= ~NLM_F_ACK;
	task = request.attributes + 3 * NLA_HDRLEN + 2 * sizeof(uint32_t);
	for (; times-- && !verdict.error; hint.task++) {
		memcpy(task, &hint.task, sizeof(hint.task));
		must(send(sock, &request, request.header.nlmsg_len, 0) > 0, "send");
		recv(sock, &verdict, sizeof(verdict), MSG_DONTWAIT);
	}
	close(sock);
	return verdict.error;
}

static long open_empty_tasks(struct buffer *buffer, long tasks)
{
	return repeat((struct hint){ .op = HOTLIFT_HINT_BEGIN }, tasks);
}

/* Each task names address space that nothing backs, at no cost to its sender. */
static long open_vast_tasks(struct buffer *buffer, long tasks)
{
	const long pages = 256 * PAGES_PER_MIB;

	return repeat((struct hint){ .op = HOTLIFT_HINT_READY,
				     RANGE((uintptr_t)buffer_reserve(pages), pages * PAGE_BYTES) },
		      tasks);
}

static long flood(struct buffer *buffer, long hints)
{
	static struct hotlift_hint_range ranges[250];
	/* A long range counts as many, so that even a slow kernel takes them too fast. */
	const long pages = 128 * PAGES_PER_MIB;
	uintptr_t start = (uintptr_t)buffer_reserve(pages);

	for (size_t i = 0; i < COUNT_OF(ranges); i++)
		ranges[i] = (struct hotlift_hint_range){ .start = start, pages * PAGE_BYTES };
	return repeat((struct hint){ .op = HOTLIFT_HINT_QUERY, .ranges = ranges, COUNT_OF(ranges) },
		      hints);
}

GUEST_TEST(limits, floods_are_refused_and_harm_no_other_user)
{
	struct workload *many = start_as(1, 1), *vast = start_as(2, 1), *rapid = start_as(3, 1);
	struct workload *bystander = start_as(NOBODY, BUFFER_MIB);

	module_load("");
	EXPECT_EQ(-E2BIG, workload_call(many, open_empty_tasks, HOTLIFT_MAX_OPEN_TASKS + 1));
	EXPECT_EQ(HOTLIFT_MAX_OPEN_TASKS, STATUS(HINTS, TASKS));
	EXPECT_EQ(-ENOBUFS, workload_call(vast, open_vast_tasks, HOTLIFT_MAX_OPEN_TASKS));
	EXPECT_EQ(-EAGAIN, workload_call(rapid, flood, 10000));
	end(many, 0);
	end(vast, 0);
	EXPECT_EQ(0, workload_call(bystander, pin_mib, BUFFER_MIB));
	EXPECT_TRUE(promoted(bystander));
}

static char *append_hints(char *at, int copies, struct hint hint)
{
	struct request request;

	hint_build(&request, hint);
	request.header.nlmsg_flags &= ~NLM_F_ACK;
	while (copies--)
		at = mempcpy(at, &request, request.header.nlmsg_len);
	return at;
}

GUEST_TEST(limits, a_datagram_is_cut_short_but_for_the_ends_of_tasks)
{
	const int copies = 8000, room = 2 * MIB, yes = 1;
	struct workload *workload = workload_start(1, BACKING_ANON, SLOW_NODE);
	int sock = socket(AF_NETLINK, SOCK_RAW, NETLINK_GENERIC);
	char *datagram = malloc(room), *at;
	struct verdict verdict;

	module_load("");
	/* While anything is pinned, an unpin goes through all of its range. */
	advise(workload, HOTLIFT_HINT_PIN, all_of(workload));
	begin(workload, 1, all_of(workload), 0);
	at = append_hints(datagram, copies,
			  (struct hint){ .op = HOTLIFT_HINT_UNPIN,
					 .pid = workload->pid,
					 RANGE(0, HOTLIFT_MAX_HINT_BYTES) });
	at = append_hints(at, 1, (struct hint){ .op = HOTLIFT_HINT_END, 1, .pid = workload->pid });
	ASSERT_EQ(0, setsockopt(sock, SOL_SOCKET, SO_SNDBUFFORCE, &room, sizeof(room)));
	ASSERT_EQ(0, setsockopt(sock, SOL_NETLINK, NETLINK_NO_ENOBUFS, &yes, sizeof(yes)));
	ASSERT_EQ(at - datagram, send(sock, datagram, at - datagram, 0));
	ASSERT_EQ(sizeof(verdict), recv(sock, &verdict, sizeof(verdict), MSG_DONTWAIT));
	EXPECT_EQ(-ETIME, verdict.error);
	EXPECT_REFUSED(ENOENT, "neither ready nor running", HOTLIFT_HINT_END, 1,
		       .pid = workload->pid);
	close(sock);
	free(datagram);
}

/* Never returns, and does not mind refusals: the module comes and goes. */
static void send_at_random(const struct workload *workload, int sender)
{
	static const enum hotlift_hint_op ops[] = {
		HOTLIFT_HINT_READY, HOTLIFT_HINT_BEGIN, HOTLIFT_HINT_BEGIN, HOTLIFT_HINT_END,
		HOTLIFT_HINT_END,   HOTLIFT_HINT_END,	HOTLIFT_HINT_HOT,   HOTLIFT_HINT_COLD,
		HOTLIFT_HINT_PIN,   HOTLIFT_HINT_UNPIN, HOTLIFT_HINT_HELP,
	};

	srand48(test_seed() + sender);
	for (;;) {
		long count = 1 + lrand48() % (3 * PAGES_PER_HUGE / 2);
		struct page_set set =
			contiguous(lrand48() % (workload->buffer.pages - count), count);
		struct hint hint = { .op = ops[lrand48() % COUNT_OF(ops)],
				     lrand48() % 3,
				     lrand48() & HOTLIFT_HINT_F_ALL,
				     workload->pid };
		struct hotlift_hint_range range;

		if (hint.op == HOTLIFT_HINT_UNPIN)
			set = all_of(workload);
		range = range_of(&workload->buffer, set,
				 lrand48() & lrand48() & HOTLIFT_RANGE_F_ALL);
		hint.ranges = &range;
		hint.count = 1;
		if (genl_family() > 0)
			hint_send(hint);
	}
}

GUEST_TEST(limits, racing_senders_kills_and_unloads_lose_no_store)
{
	static const enum backing backings[] = { BACKING_ANON, BACKING_HUGE, BACKING_SHMEM };
	pid_t senders[SENDERS];

	for (size_t round = 0; round < COUNT_OF(backings); round++) {
		struct workload *workload = workload_start(24, backings[round], SLOW_NODE);

		module_load(EAGER " manage=enrolled hint_lease_ms=100");
		module_limit(workload, 8);
		workload_run(workload,
			     skewed(contiguous(0, PAGES_PER_MIB), workload->buffer.pages));
		for (int i = 0; i < SENDERS; i++) {
			senders[i] = fork();
			if (!senders[i])
				send_at_random(workload, i);
		}
		EXPECT_TRUE(EVENTUALLY(STATUS(HINTS, EVICTED_CLEAN_BYTES) +
					       STATUS(HINTS, EVICTED_DIRTY_BYTES) >
				       48 * MIB));
		for (int i = 0; i < SENDERS; i++) {
			if (i == SENDERS - 1)
				module_unload();
			kill(senders[i], SIGKILL);
			waitpid(senders[i], NULL, 0);
		}
		EXPECT_EQ(0, workload_wrong_pages(workload));
		workload_stop(workload);
	}
}

TEST_HARNESS_MAIN
