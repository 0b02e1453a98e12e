// SPDX-License-Identifier: GPL-2.0
/* hotlift heatmap, held against a known pattern and the kernel's word on where pages are. */
#include "views.h"

GUEST_FIXTURE(heatmap)

struct sums {
	long fast_pages, slow_pages, sampled_pages, heat;
};

/* Sums the cells that start in the buffer: those before page @boundary, and the others. */
static void take_sample(const struct workload *workload, long boundary, struct sums *before,
			struct sums *after)
{
	const struct buffer *buffer = &workload->buffer;
	const char *figures;

	shell_must("hotlift heatmap --pid %d --count 1 --json >/tmp/cells", workload->pid);
	figures = JQ(
		"/tmp/cells",
		".[0].cells | map(.page = (.start - %lu) / 4096 | select(.page >= 0 and .page < %ld)) "
		"| group_by(.page >= %ld)[] | map([.fast_pages, .slow_pages, .sampled_pages, "
		".fast_heat + .slow_heat]) | transpose[] | \"\\(add) \"",
		(unsigned long)buffer->base, buffer->pages, boundary);
	if (sscanf(figures, "%ld %ld %ld %ld %ld %ld %ld %ld", &before->fast_pages,
		   &before->slow_pages, &before->sampled_pages, &before->heat, &after->fast_pages,
		   &after->slow_pages, &after->sampled_pages, &after->heat) != 8)
		die("the cells do not cover the buffer: %s", figures);
}

FIXTURE(quarter) {
	struct workload *workload;
	struct page_set hot, cold;
};

FIXTURE_VARIANT(quarter) {
	enum backing backing;
};

FIXTURE_VARIANT_ADD(quarter, base) {
	BACKING_ANON
};

FIXTURE_VARIANT_ADD(quarter, huge) {
	BACKING_HUGE
};

FIXTURE_SETUP(quarter)
{
	long pages = 16 * PAGES_PER_MIB;

	guest_begin_test();
	self->workload = workload_start(16, variant->backing, SLOW_NODE);
	self->hot = contiguous(0, pages / 4);
	self->cold = contiguous(pages / 4, pages - pages / 4);
	workload_run(self->workload, reading(self->hot));
	module_load(EAGER " manage=enrolled");
}

GUEST_TEARDOWN(quarter)

GUEST_TEST(quarter, cells_show_what_is_hot_and_where_it_is)
{
	const struct workload *workload = self->workload;
	struct sums hot, cold;

	take_sample(workload, self->hot.count, &hot, &cold);
	EXPECT_EQ(workload->buffer.pages, hot.slow_pages + cold.slow_pages);
	EXPECT_EQ(0, hot.sampled_pages + cold.sampled_pages);

	module_enrol(workload);
	ASSERT_TRUE(reaches(workload, self->hot, FAST_NODE, 100));
	module_set("dry_run", "on");
	module_await_slots(2);
	take_sample(workload, self->hot.count, &hot, &cold);
	EXPECT_EQ(self->hot.count, hot.fast_pages);
	EXPECT_EQ(self->cold.count, cold.sampled_pages);
	EXPECT_EQ(pages_on(workload, self->cold, SLOW_NODE), cold.slow_pages);
	EXPECT_GT(hot.heat, 4 * cold.heat);
}

GUEST_TEST(heatmap, draws_a_cgroups_largest_process_until_it_ends)
{
	struct workload *small = workload_spawn(),
			*large = workload_start(32, BACKING_ANON, SLOW_NODE);
	pid_t viewer;

	cgroup_create("/drawn");
	cgroup_create("/drawn/below");
	cgroup_enter("/drawn", small->pid);
	cgroup_enter("/drawn/below", large->pid);
	workload_call(large, take_awkward_name, 0);
	workload_run(large, reading(contiguous(0, large->buffer.pages / 4)));
	module_load(EAGER " manage=enrolled");
	viewer = view_start("grid", "heatmap --cgroup /drawn --interval 0.3 --count 1000 "
				    "--svg /run/job/heatmap.svg");
	ASSERT_TRUE(EVENTUALLY(!shell("grep -q TIME /tmp/grid")->exit_code));
	module_enrol(large);
	/* A run of heat among the cold, and beside it a run of fast memory among the slow. */
	EXPECT_TRUE(EVENTUALLY(
		!shell("grep -qE '[*#%%@]{4}.*[.:]{12}.* .*F{4}.*[.]{12}' /tmp/grid")->exit_code))
	TH_LOG("%s", shell("tail /tmp/grid")->out);
	workload_stop(large);
	EXPECT_EQ(0, view_finish(viewer, 0));

	EXPECT_CONTAINS(shell_must("head -1 /tmp/grid")->out, AWKWARD_NAME_SHOWN);
	EXPECT_STREQ("", shell("grep -P '.{81}|\\x1b' /tmp/grid")->out);
	EXPECT_CONTAINS(shell_must("xmllint --xpath 'string(/)' /run/job/heatmap.svg")->out,
			AWKWARD_NAME_SHOWN);
}

GUEST_TEST(heatmap, users_see_only_their_own_processes)
{
	struct workload *roots = workload_spawn(), *own = workload_spawn();

	workload_become_user(own, NOBODY);
	cgroup_create("/empty");
	module_load("manage=enrolled");
	shell_must(AS_NOBODY "hotlift heatmap --count 1 --pid %d", own->pid);
	EXPECT_FAILURE("only root", AS_NOBODY "hotlift heatmap --pid %d", roots->pid);
	EXPECT_FAILURE("no such process", "hotlift heatmap --pid 4000000");
	EXPECT_FAILURE("no memory of its own", "hotlift heatmap --pid 2");
	EXPECT_FAILURE("has no process", "hotlift heatmap --cgroup /empty");
}

TEST_HARNESS_MAIN
