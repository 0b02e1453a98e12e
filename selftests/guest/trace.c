// SPDX-License-Identifier: GPL-2.0
/* hotlift trace, held against where the kernel says that the pages went. */
#include "hinting.h"
#include "views.h"

GUEST_FIXTURE(trace)

/* Nothing moves until a workload is enrolled, so the tracers miss nothing. */
#define WAITING EAGER " manage=enrolled"
#define TRACEPOINTS 2

static long module_references(void)
{
	return atol(file_read("/sys/module/hotlift/refcnt"));
}

static pid_t tracer_start(const char *name, const char *options)
{
	long attached = module_references() + TRACEPOINTS;
	char arguments[128];
	pid_t pid;

	snprintf(arguments, sizeof(arguments), "trace %s", options);
	pid = view_start(name, arguments);
	if (!EVENTUALLY(module_references() == attached))
		die("\"hotlift %s\" did not attach", arguments);
	return pid;
}

/* As DKMS builds it where the headers come without vmlinux, or pahole is missing. */
static void load_without_btf(void)
{
	shell_must("objcopy -R .BTF -R .BTF.base \"$HOTLIFT_KO\" /tmp/hotlift.ko");
	setenv("HOTLIFT_KO", "/tmp/hotlift.ko", true);
	module_load(WAITING);
	must(access("/sys/kernel/btf/hotlift", F_OK), "the module still has BTF");
}

static long locked_skips(void)
{
	return module_figure(HOTLIFT_STATUS_A_SKIPS, HOTLIFT_SKIP_A_LOCKED);
}

static void stop_moves(void)
{
	module_set("dry_run", "on");
}

/* Of the buffer's pages, how many /tmp/pages says were promoted, each counted once. */
static long traced_promotions(const struct workload *workload)
{
	return JQ_NUMBER("/tmp/pages",
			 "map(select(.move == \"promote\" and .reason == \"hot\" and "
			 ".result == \"moved\" and .from_node == 1 and .to_node == 0 and "
			 ".latency_ns > 0) | (.address - %lu) / 4096 | select(. >= 0 and . < %ld)) "
			 "| unique | length",
			 (unsigned long)workload->buffer.base, workload->buffer.pages);
}

GUEST_TEST(trace, streams_the_moves_of_a_process_without_the_modules_btf)
{
	struct workload *parent = workload_spawn(), *child = workload_fork(parent);
	struct workload *stranger = workload_start_hot(2, BACKING_ANON);
	pid_t pages, batches;
	char options[64];

	workload_allocate(child, 2, BACKING_ANON, SLOW_NODE);
	workload_call(child, take_awkward_name, 0);
	workload_read_all(child);
	load_without_btf();
	snprintf(options, sizeof(options), "--pid %d --pages --json", parent->pid);
	pages = tracer_start("pages", options);
	batches = tracer_start("batches", "");
	module_enrol(parent);
	module_enrol(stranger);
	ASSERT_TRUE(promoted(child) && promoted(stranger));
	stop_moves();
	/* Lines come while it runs, and not only at its end. */
	EXPECT_TRUE(EVENTUALLY(!shell("grep -q promote /tmp/batches")->exit_code));
	EXPECT_EQ(0, view_finish(pages, SIGINT));
	EXPECT_EQ(0, view_finish(batches, SIGTERM));

	EXPECT_EQ(fast_pages(child), traced_promotions(child));
	EXPECT_EQ(0, JQ_NUMBER("/tmp/pages", "map(select(.pid != %d and .pid != %d)) | length",
			       parent->pid, child->pid));
	EXPECT_STREQ(AWKWARD_NAME, JQ("/tmp/pages", "map(select(.pid == %d))[0].name", child->pid));
	shell_must("grep -E '^ +[0-9.]+ +%d .* promote .* hot .* 1>0$' /tmp/batches",
		   stranger->pid);
	shell_must("grep -F '%s' /tmp/batches", AWKWARD_NAME_SHOWN);
	EXPECT_STREQ("", shell("grep -P '.{81}|\\x1b' /tmp/batches")->out);
}

/* The summary in /tmp/@name as "label number" lines, with one run of jq. The caller frees it. */
static char *read_summary(const char *name)
{
	return strdup(
		JQ("/tmp/%s",
		   ".[0] | {hot: .promoted_pages.hot, advice: .promoted_pages.advice, "
		   "limit: .demoted_pages.limit, locked: .skipped_pages.locked, "
		   "promoted: .promoted_pages | add, timed: .latency | map(.pages) | add, "
		   "bounced: .bounced_pages} | to_entries[] | \"\\(.key) \\(.value // 0)\\n\"",
		   name));
}

GUEST_TEST(trace, sums_up_a_cgroups_moves_failures_and_bounces)
{
	struct workload *bouncer = workload_start_hot(4, BACKING_ANON);
	struct workload *locked = workload_start_hot(1, BACKING_ANON);
	struct workload *stranger = workload_start(2, BACKING_ANON, SLOW_NODE);
	long pages = bouncer->buffer.pages;
	char *summary;
	pid_t ours, all;

	cgroup_create("/traced");
	cgroup_create("/traced/below");
	cgroup_enter("/traced/below", bouncer->pid);
	cgroup_enter("/traced", locked->pid);
	ASSERT_EQ(0, workload_call(locked, lock_buffer, 0));
	module_load(WAITING);
	ours = tracer_start("ours", "--summary --json --cgroup /traced --bounce 3600");
	all = tracer_start("all", "--summary --json --bounce 0.05");
	module_enrol(bouncer);
	module_enrol(locked);
	module_enrol(stranger);
	ASSERT_TRUE(promoted(bouncer) && EVENTUALLY(locked_skips()));
	advise(stranger, HOTLIFT_HINT_HOT, all_of(stranger));
	ASSERT_TRUE(promoted(stranger));
	workload_idle(bouncer);
	module_limit(bouncer, 0);
	ASSERT_TRUE(demoted(bouncer));
	stop_moves();
	EXPECT_EQ(0, view_finish(ours, SIGINT));
	EXPECT_EQ(0, view_finish(all, SIGINT));

	summary = read_summary("ours");
	EXPECT_GE(number_after(summary, "hot"), pages * 9 / 10);
	EXPECT_GE(number_after(summary, "limit"), pages * 9 / 10);
	EXPECT_GE(number_after(summary, "bounced"), pages * 9 / 10);
	EXPECT_EQ(locked_skips(), number_after(summary, "locked"));
	EXPECT_EQ(0, number_after(summary, "advice"));
	free(summary);

	summary = read_summary("all");
	EXPECT_EQ(fast_pages(stranger), number_after(summary, "advice"));
	EXPECT_EQ(STATUS(MOVES, PROMOTED_PAGES), number_after(summary, "promoted"));
	EXPECT_EQ(STATUS(MOVES, PROMOTED_PAGES) + STATUS(MOVES, DEMOTED_PAGES),
		  number_after(summary, "timed"));
	EXPECT_LT(number_after(summary, "bounced"), pages / 10);
	free(summary);
}

GUEST_TEST(trace, says_why_it_cannot_start_and_lets_the_module_go)
{
	EXPECT_FAILURE("not loaded", "hotlift trace");
	module_load(WAITING);
	EXPECT_FAILURE("no such process", "hotlift trace --pid 4000000");
	EXPECT_FAILURE("no cgroup '/absent'", "hotlift trace --cgroup /absent");
	EXPECT_FAILURE("needs root", AS_NOBODY "hotlift trace");
	EXPECT_CONTAINS(shell_must("hotlift trace --summary --duration 0.1")->out, "Promoted");
	EXPECT_TRUE(EVENTUALLY(!module_references()));
}

TEST_HARNESS_MAIN
