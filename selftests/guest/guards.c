// SPDX-License-Identifier: GPL-2.0
/* What must not move, in either direction, while an unguarded twin does. */
#include <linux/io_uring.h>
#include <numaif.h>
#include <sys/syscall.h>
#include <sys/uio.h>

#include "support/test.h"

#define BUFFER_MIB 4
#define BOTH_NODES (1UL << FAST_NODE | 1UL << SLOW_NODE)

static long set_policy(struct buffer *buffer, int mode, unsigned long mask)
{
	return mbind(buffer->base, buffer_bytes(buffer), mode, &mask, 8 * sizeof(mask), 0);
}

static long bind_buffer(struct buffer *buffer, long node)
{
	return set_policy(buffer, MPOL_BIND, 1UL << node);
}

static long prefer_node(struct buffer *buffer, long node)
{
	return set_policy(buffer, MPOL_PREFERRED, 1UL << node);
}

static long span_both_nodes(struct buffer *buffer, long mode)
{
	return set_policy(buffer, mode, BOTH_NODES);
}

static long bind_to_both(struct buffer *buffer, long node)
{
	return span_both_nodes(buffer, MPOL_BIND);
}

static long interleave_task(struct buffer *buffer, long node)
{
	return set_mempolicy(MPOL_INTERLEAVE, &(unsigned long){ BOTH_NODES }, 8 * sizeof(long));
}

static long bind_task(struct buffer *buffer, long node)
{
	node_bind_task(node);
	return 0;
}

static long lock_buffer(struct buffer *buffer, long node)
{
	return mlock(buffer->base, buffer_bytes(buffer));
}

static long pin_buffer(struct buffer *buffer, long node)
{
	struct iovec range = { buffer->base, buffer_bytes(buffer) };
	struct io_uring_params parameters = {};
	int ring = syscall(SYS_io_uring_setup, 1, &parameters);

	return syscall(SYS_io_uring_register, ring, IORING_REGISTER_BUFFERS, &range, 1);
}

static void confine(struct workload *workload, int node)
{
	const char *group = node == FAST_NODE ? "/fast" : "/slow";

	cgroup_create(group);
	file_write(node == FAST_NODE ? "0" : "1", CGROUP_ROOT "%s/cpuset.mems", group);
	cgroup_enter(group, workload->pid);
}

/* An orphan, so that enrolling the owner does not bring it along. */
static struct workload *start_sharer(struct workload *owner)
{
	struct workload *sharer = workload_double_fork(owner);

	/* Shared memory is mapped in the child only once it is touched. */
	workload_wrong_pages(sharer);
	return sharer;
}

static void share_with_confined(struct workload *workload, int node)
{
	struct workload *sharer = start_sharer(workload);

	confine(sharer, node);
	module_enrol(sharer);
}

static void share_with_bound(struct workload *workload, int node)
{
	struct workload *sharer = start_sharer(workload);

	workload_call(sharer, bind_task, node);
	module_enrol(sharer);
}

typedef void(guard_fn)(struct workload *workload, int node);

FIXTURE(guard) {
};

FIXTURE_VARIANT(guard) {
	enum hotlift_skip_attr reason;
	enum backing backing;
	workload_fn *from_inside;
	guard_fn *from_outside;
};

FIXTURE_VARIANT_ADD(guard, cpuset) {
	HOTLIFT_SKIP_A_CPUSET, .from_outside = confine
};

FIXTURE_VARIANT_ADD(guard, mbind) {
	HOTLIFT_SKIP_A_MEMPOLICY, .from_inside = bind_buffer
};

FIXTURE_VARIANT_ADD(guard, mbind_shared_memory) {
	HOTLIFT_SKIP_A_MEMPOLICY, BACKING_SHMEM, .from_inside = bind_buffer
};

FIXTURE_VARIANT_ADD(guard, set_mempolicy) {
	HOTLIFT_SKIP_A_MEMPOLICY, .from_inside = bind_task
};

FIXTURE_VARIANT_ADD(guard, bound_to_both_nodes) {
	HOTLIFT_SKIP_A_MEMPOLICY, .from_inside = bind_to_both
};

FIXTURE_VARIANT_ADD(guard, interleaved) {
	HOTLIFT_SKIP_A_MEMPOLICY, .from_inside = interleave_task
};

FIXTURE_VARIANT_ADD(guard, preferred_huge_pages) {
	HOTLIFT_SKIP_A_MEMPOLICY, BACKING_HUGE, .from_inside = prefer_node
};

FIXTURE_VARIANT_ADD(guard, mlock) {
	HOTLIFT_SKIP_A_LOCKED, .from_inside = lock_buffer
};

FIXTURE_VARIANT_ADD(guard, pin) {
	HOTLIFT_SKIP_A_PINNED, .from_inside = pin_buffer
};

FIXTURE_VARIANT_ADD(guard, pin_huge_pages) {
	HOTLIFT_SKIP_A_PINNED, BACKING_HUGE, .from_inside = pin_buffer
};

FIXTURE_VARIANT_ADD(guard, cpuset_of_a_sharer) {
	HOTLIFT_SKIP_A_CPUSET, BACKING_SHMEM, .from_outside = share_with_confined
};

FIXTURE_VARIANT_ADD(guard, mempolicy_of_a_sharer) {
	HOTLIFT_SKIP_A_MEMPOLICY, BACKING_ANON, .from_outside = share_with_bound
};

FIXTURE_SETUP(guard)
{
	guest_begin_test();
	module_load("manage=enrolled " EAGER);
}

GUEST_TEARDOWN(guard)

static struct workload *start_guarded(const FIXTURE_VARIANT(guard) * guard, int node)
{
	struct workload *workload = workload_start(BUFFER_MIB, guard->backing, node);

	if (guard->from_outside)
		guard->from_outside(workload, node);
	else if (workload_call(workload, guard->from_inside, node))
		die("the guard could not be put in place");
	return workload;
}

GUEST_TEST(guard, keeps_pages_in_place_and_is_counted)
{
	struct workload *hot = start_guarded(variant, SLOW_NODE);
	struct workload *cold = start_guarded(variant, FAST_NODE);
	struct workload *cold_twin = workload_start(BUFFER_MIB, variant->backing, FAST_NODE);
	struct workload *hot_twin = workload_start_hot(BUFFER_MIB, variant->backing);

	workload_read_all(hot);
	module_enrol(hot);
	module_limit(cold, 0);
	module_enrol(hot_twin);
	module_limit(cold_twin, 0);

	ASSERT_TRUE(promoted(hot_twin));
	ASSERT_TRUE(demoted(cold_twin));
	EXPECT_TRUE(EVENTUALLY(module_figure(HOTLIFT_STATUS_A_SKIPS, variant->reason) >=
			       hot->buffer.pages / 2));
	module_await_slots(2);
	EXPECT_EQ(0, fast_pages(hot));
	EXPECT_EQ(0, pages_on(cold, all_of(cold), SLOW_NODE));
}

GUEST_FIXTURE(mempolicy)

static struct workload *start_hot_with(workload_fn *policy, long argument)
{
	struct workload *workload = workload_start_hot(BUFFER_MIB, BACKING_ANON);

	must(!workload_call(workload, policy, argument), "setting a policy");
	return workload;
}

GUEST_TEST(mempolicy, consent_and_a_preference_for_the_other_node_let_pages_move)
{
	struct workload *consenting =
		start_hot_with(span_both_nodes, MPOL_BIND | MPOL_F_NUMA_BALANCING);
	struct workload *spilled = start_hot_with(prefer_node, FAST_NODE);

	module_load(EAGER);
	EXPECT_TRUE(promoted(consenting));
	EXPECT_TRUE(promoted(spilled));
}

GUEST_TEST(mempolicy, doctor_says_what_is_held_back_and_an_override_frees_all_but_bound_pages)
{
	struct workload *interleaved = start_hot_with(span_both_nodes, MPOL_INTERLEAVE);
	struct workload *preferring = start_hot_with(prefer_node, SLOW_NODE);
	struct workload *bound = start_hot_with(bind_buffer, SLOW_NODE);

	module_load(EAGER);
	EXPECT_TRUE(EVENTUALLY(STATUS(SCAN, MEMPOLICY_BYTES) == 3 * BUFFER_MIB * MIB));
	EXPECT_CONTAINS(shell("hotlift doctor --json")->out, "placed cannot be moved: 12M");
	module_set("mempolicy", "override");
	EXPECT_TRUE(promoted(interleaved));
	EXPECT_TRUE(promoted(preferring));
	EXPECT_TRUE(EVENTUALLY(STATUS(SCAN, MEMPOLICY_BYTES) == BUFFER_MIB * MIB));
	EXPECT_EQ(0, fast_pages(bound));
}

GUEST_FIXTURE(cpuset)

GUEST_TEST(cpuset, a_change_in_mid_run_is_heeded_both_ways)
{
	struct workload *workload = workload_start_hot(8 * BUFFER_MIB, BACKING_ANON);
	long promoted_pages;

	cgroup_create("/changing");
	cgroup_enter("/changing", workload->pid);
	module_load("manage=enrolled rate_limit_mib=2 " EAGER);
	module_enrol(workload);
	ASSERT_TRUE(EVENTUALLY(fast_pages(workload) > 0));

	/* The kernel takes the fast pages back, but misses those of the batch under way. */
	file_write("1", CGROUP_ROOT "/changing/cpuset.mems");
	module_set("rate_limit_mib", "512");
	ASSERT_TRUE(demoted(workload));
	promoted_pages = STATUS(MOVES, PROMOTED_PAGES);
	module_await_slots(AMPLE_SLOTS);
	EXPECT_GE(percent_on(workload, all_of(workload), SLOW_NODE), 95);
	EXPECT_EQ(promoted_pages, STATUS(MOVES, PROMOTED_PAGES));

	file_write("0-1", CGROUP_ROOT "/changing/cpuset.mems");
	EXPECT_TRUE(promoted(workload));
}

GUEST_FIXTURE(stranger)

/* Its accesses go uncounted, so the pages may be hot though they look cold. */
GUEST_TEST(stranger, pages_that_an_unmanaged_process_maps_are_not_demoted)
{
	struct workload *shared = workload_start(BUFFER_MIB, BACKING_SHMEM, FAST_NODE);
	struct workload *twin = workload_start(BUFFER_MIB, BACKING_SHMEM, FAST_NODE);

	start_sharer(shared);
	module_load("manage=enrolled " EAGER);
	module_limit(shared, 0);
	module_limit(twin, 0);
	ASSERT_TRUE(demoted(twin));
	EXPECT_TRUE(EVENTUALLY(module_figure(HOTLIFT_STATUS_A_SKIPS, HOTLIFT_SKIP_A_UNMANAGED) >=
			       shared->buffer.pages / 2));
	module_await_slots(2);
	EXPECT_EQ(0, pages_on(shared, all_of(shared), SLOW_NODE));
}

TEST_HARNESS_MAIN
